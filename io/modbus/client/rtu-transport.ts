// Carries modbus-serial's frames over a serial line. Its own RTU port keeps no gap between frames, and old bytes.
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import Modbus from "modbus-serial";
import type { SerialPort } from "serialport";
import {
  closeSerialLine,
  frameGapMs,
  openSerialLine,
  type SerialLineSettings,
} from "../protocol/serial-line.ts";
import type { ServerAddress } from "../protocol/server-address.ts";
import type { Transport } from "./transport.ts";

const BITS_PER_CHARACTER = 11;
/** A usual request and its answer. */
const USUAL_EXCHANGE_BYTES = 32;
const EXCEPTION_FLAG = 0x80;
const EXCEPTION_BYTES = 5;
const WRITE_ANSWER_BYTES = 8;
/** Unit, function, byte count and CRC. */
const READ_OVERHEAD_BYTES = 5;
const LAST_READ_FUNCTION = 4;

export class RtuTransport implements Transport {
  readonly modbus: Modbus.default;
  readonly allowanceMs: number;
  private readonly settings: SerialLineSettings;
  private readonly onEnd: (reason: string) => void;
  /** What modbus-serial takes for a port. */
  private readonly frames = Object.assign(new EventEmitter(), {
    isOpen: true,
    open: (done: () => void): void => done(),
    write: (frame: Buffer): void => void this.send(frame),
  });
  private line: Promise<SerialPort> | undefined;
  private request: Buffer | undefined;
  private received = Buffer.alloc(0);
  private heardAtMs = -Infinity;

  constructor(path: string, address: ServerAddress, onEnd: (reason: string) => void) {
    const { baudRate = 19_200, parity = "even", stopBits = 1 } = address;
    this.settings = { path, baudRate, parity, stopBits };
    this.onEnd = onEnd;
    this.allowanceMs = (1000 * USUAL_EXCHANGE_BYTES * BITS_PER_CHARACTER) / baudRate;
    this.modbus = new Modbus.default(this.frames);
  }

  async open(): Promise<void> {
    this.line = openSerialLine(this.settings);
    const line = await this.line;
    line.on("data", (bytes: Buffer) => this.receive(bytes));
    for (const event of ["close", "error"])
      line.on(event, () => this.onEnd("the serial device is gone. Check the adapter"));
    this.modbus.open();
  }

  async destroy(): Promise<void> {
    await this.line?.then(closeSerialLine, () => {});
  }

  private async send(frame: Buffer): Promise<void> {
    this.request = undefined;
    const quietAtMs = this.heardAtMs + frameGapMs(this.settings);
    while (performance.now() < quietAtMs) await sleep(1);
    const line = await this.line;
    this.received = Buffer.alloc(0);
    this.request = frame;
    if (line?.isOpen) line.write(frame);
  }

  private receive(bytes: Buffer): void {
    const { request } = this;
    this.heardAtMs = performance.now();
    if (!request) return;
    const received = Buffer.concat([this.received, bytes]);
    // A transceiver that switches over may put a stray byte in front.
    const start = received.findIndex(
      (unit, at) => unit === request[0] && (received[at + 1] & ~EXCEPTION_FLAG) === request[1],
    );
    this.received = received.subarray(start < 0 ? -1 : start);
    if (this.received.length < EXCEPTION_BYTES) return;
    const length = answerBytes(this.received);
    if (this.received.length < length) return;
    this.request = undefined;
    // modbus-serial checks the CRC and the length.
    this.frames.emit("data", this.received.subarray(0, length));
  }
}

function answerBytes([, functionCode, byteCount]: Buffer): number {
  if (functionCode & EXCEPTION_FLAG) return EXCEPTION_BYTES;
  return functionCode <= LAST_READ_FUNCTION ? READ_OVERHEAD_BYTES + byteCount : WRITE_ANSWER_BYTES;
}
