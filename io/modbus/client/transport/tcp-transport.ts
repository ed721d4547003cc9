// Carries a client's requests over Modbus TCP. modbus-serial's own port reports no reset, and insists on the unit id.
import { lookup } from "node:dns";
import { once } from "node:events";
import { type LookupFunction, Socket } from "node:net";
import { DEFAULT_PORT, type ServerAddress } from "../../protocol/server-address.ts";
import { HEADER_BYTES, LENGTH_OFFSET, UNIT_OFFSET } from "../../protocol/tcp-header.ts";
import { describeFailure } from "../client-errors.ts";
import type { Transport } from "./transport.ts";

const lastLookups = new Map<string, Parameters<Parameters<LookupFunction>[2]>>();

/** A look-up queues behind disk work, and a valve may be waiting: the last answer serves while a new one is fetched. */
const lookUpAhead: LookupFunction = (host, options, answer) => {
  const last = lastLookups.get(host);
  if (last) queueMicrotask(() => answer(...last));
  lookup(host, options, (...result) => {
    if (!result[0]) lastLookups.set(host, result);
    if (!last) answer(...result);
  });
};

export class TcpTransport implements Transport {
  readonly allowanceMs = 0;
  private readonly address: ServerAddress;
  private readonly onEnd: (reason: string) => void;
  private readonly socket = new Socket();
  private transactionId = 0;
  private received: Buffer = Buffer.alloc(0);
  private onAnswer: ((answer: Buffer) => void) | undefined;

  constructor(address: ServerAddress, onEnd: (reason: string) => void) {
    this.address = address;
    this.onEnd = onEnd;
    this.socket.on("data", (bytes: Buffer) => this.receive(bytes));
    this.socket.on("error", (error) => onEnd(describeFailure(error)));
    this.socket.on("close", () => onEnd("the server closed the connection"));
  }

  async open(): Promise<void> {
    const { host, port = DEFAULT_PORT } = this.address;
    await once(this.socket.connect({ host, port, noDelay: true, lookup: lookUpAhead }), "connect");
  }

  async ready(): Promise<void> {}

  exchange(unitId: number, request: Buffer): Promise<Buffer> {
    const frame = Buffer.concat([Buffer.alloc(HEADER_BYTES), request]);
    this.transactionId = (this.transactionId + 1) & 0xffff;
    frame.writeUInt16BE(this.transactionId);
    frame.writeUInt16BE(1 + request.length, LENGTH_OFFSET);
    frame[UNIT_OFFSET] = unitId;
    this.socket.write(frame);
    return new Promise((resolve) => {
      this.onAnswer = resolve;
    });
  }

  /** The connection ends with it. */
  abandon(): void {}

  async destroy(): Promise<void> {
    // After a plain close the kernel goes on sending an unanswered write, which would undo a later 5 V.
    if (this.onAnswer && !this.socket.destroyed) this.socket.resetAndDestroy();
    else this.socket.destroy();
  }

  /** The answer's unit id is disregarded: a server that is no gateway may put anything there. */
  private receive(bytes: Buffer): void {
    const received = this.received.length > 0 ? Buffer.concat([this.received, bytes]) : bytes;
    this.received = received;
    if (received.length < HEADER_BYTES) return;
    const { onAnswer } = this;
    if (!onAnswer || received.readUInt16BE(0) !== this.transactionId) {
      // Not skipped: a server that babbles would keep a real-time thread busy.
      this.onEnd("the server sent an answer to no request");
      return;
    }
    const frameBytes = UNIT_OFFSET + received.readUInt16BE(LENGTH_OFFSET);
    if (received.length < frameBytes) return;
    this.received = received.subarray(frameBytes);
    this.onAnswer = undefined;
    onAnswer(received.subarray(HEADER_BYTES, frameBytes));
  }
}
