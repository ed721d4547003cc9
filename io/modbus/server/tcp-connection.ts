// One client of the Modbus TCP server: cuts its byte stream into requests, at a bounded cost.
import type { Socket } from "node:net";
import { endpointLabel } from "../protocol/endpoint.ts";
import { HEADER_BYTES, LENGTH_OFFSET, PROTOCOL_OFFSET, UNIT_OFFSET } from "../protocol/tcp-header.ts";
import type { Peer } from "./host/watchdog.ts";
import type { RequestHandler } from "./request-handler.ts";

const MAX_PDU_BYTES = 253;

/** A request left unfinished must not be completed by the bytes of a later one. */
const UNFINISHED_REQUEST_MS = 2000;

export class TcpConnection implements Peer {
  readonly name: string;
  readonly address: string;
  readonly mayWrite: boolean;
  lastActiveMs = performance.now();
  private readonly socket: Socket;
  private readonly handler: RequestHandler;
  private readonly onClose: () => void;
  private received: Buffer = Buffer.alloc(0);
  private paused = false;
  private clientEnded = false;
  private unfinishedTimer: NodeJS.Timeout | undefined;

  /** `onClose` may be called more than once. */
  constructor(socket: Socket, mayWrite: boolean, handler: RequestHandler, onClose: () => void) {
    this.address = socket.remoteAddress ?? "unknown";
    this.name = endpointLabel(this.address, socket.remotePort ?? 0);
    this.mayWrite = mayWrite;
    this.socket = socket;
    this.handler = handler;
    this.onClose = onClose;
    socket.on("data", (chunk: Buffer) => {
      this.received = this.received.length > 0 ? Buffer.concat([this.received, chunk]) : chunk;
      this.serve();
    });
    socket.on("end", () => {
      this.clientEnded = true;
      this.serve();
    });
    socket.on("error", () => this.close());
    socket.on("close", () => this.close());
  }

  close(): void {
    clearTimeout(this.unfinishedTimer);
    this.socket.destroy();
    this.handler.watchdog.release(this);
    this.onClose();
  }

  drop(reason: string): void {
    this.handler.log.warn(`Modbus: closed the connection from ${this.name}: ${reason}`);
    this.close();
  }

  private serve(): void {
    clearTimeout(this.unfinishedTimer);
    while (!this.paused && !this.socket.destroyed) {
      const frame = this.takeFrame();
      if (!frame) {
        if (!this.socket.destroyed) this.awaitBytes();
        return;
      }
      this.answer(frame);
      // A paused socket stops reading, so TCP itself holds back a client that floods or never reads.
      if (this.socket.writableNeedDrain) this.pauseUntil((resume) => this.socket.once("drain", resume));
      // One request a turn: the PLC and the GPIO poll then wait for no more than one of each other client.
      else if (this.received.length > 0) this.pauseUntil(setImmediate);
    }
  }

  private takeFrame(): Buffer | undefined {
    if (this.received.length < UNIT_OFFSET) return undefined;
    const pduBytes = this.received.readUInt16BE(LENGTH_OFFSET) - 1;
    if (this.received.readUInt16BE(PROTOCOL_OFFSET) !== 0 || pduBytes < 1 || pduBytes > MAX_PDU_BYTES) {
      // Nothing marks the start of the next request, so the stream cannot be trusted again.
      this.drop("its bytes are not a Modbus TCP header; it may be sending RTU frames or a wrong length");
      return undefined;
    }
    const frameBytes = HEADER_BYTES + pduBytes;
    if (this.received.length < frameBytes) return undefined;
    const frame = this.received.subarray(0, frameBytes);
    this.received = this.received.subarray(frameBytes);
    return frame;
  }

  private answer(frame: Buffer): void {
    this.lastActiveMs = performance.now();
    const pdu = this.handler.handle(frame.subarray(HEADER_BYTES), this);
    const response = Buffer.concat([frame.subarray(0, HEADER_BYTES), pdu]);
    response.writeUInt16BE(1 + pdu.length, LENGTH_OFFSET);
    this.socket.write(response);
  }

  private awaitBytes(): void {
    if (this.clientEnded) {
      // Not left to "close": a one-shot tool's next connection may write before that event.
      this.handler.watchdog.release(this);
      this.socket.end();
    } else if (this.received.length > 0) {
      this.unfinishedTimer = setTimeout(
        () => this.drop(`a request stayed shorter than its length field for ${UNFINISHED_REQUEST_MS} ms`),
        UNFINISHED_REQUEST_MS,
      );
    }
  }

  private pauseUntil(schedule: (resume: () => void) => void): void {
    this.paused = true;
    this.socket.pause();
    schedule(() => {
      this.paused = false;
      this.serve();
      if (!this.paused) this.socket.resume();
    });
  }
}
