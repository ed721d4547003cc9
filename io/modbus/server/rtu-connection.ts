// One open serial line of the Modbus RTU server: times its pauses, answers, and notices when it vanishes.
import type { SerialPort } from "serialport";
import { MAX_FRAME_BYTES, rtuFrame } from "../protocol/rtu-frame.ts";
import { RtuFramer } from "../protocol/rtu-framer.ts";
import {
  BITS_PER_CHARACTER,
  closeSerialLine,
  frameGapMs,
  type SerialLineSettings,
} from "../protocol/serial-line.ts";
import type { Peer } from "./host/watchdog.ts";
import type { RequestHandler } from "./request-handler.ts";

export interface RtuLineSettings extends SerialLineSettings {
  readonly unitId: number;
}

/** A USB adapter holds bytes back for 16 ms by default, and a UART until its FIFO fills. */
const ADAPTER_DELAY_MS = 50;
const FIFO_BYTES = 16;
const PROBE_MS = 100;

export class RtuConnection {
  private readonly line: SerialPort;
  private readonly settings: RtuLineSettings;
  private readonly handler: RequestHandler;
  private readonly master: Peer;
  private readonly framer: RtuFramer;
  private readonly probe: NodeJS.Timeout;
  private pause: NodeJS.Timeout | undefined;
  private closed = false;

  /** `onVanish` is called at most once, and never after `close`. */
  constructor(line: SerialPort, settings: RtuLineSettings, handler: RequestHandler, onVanish: () => void) {
    this.line = line;
    this.settings = settings;
    this.handler = handler;
    this.master = { name: `on ${settings.path}`, mayWrite: true };
    this.framer = new RtuFramer(settings.unitId);
    const vanish = (): void => {
      if (this.closed) return;
      void this.close();
      onVanish();
    };
    line.on("data", (chunk: Buffer) => this.receive(chunk));
    line.on("close", vanish);
    line.on("error", vanish);
    // A hung-up device may read as empty, which serialport retries for ever without an event.
    this.probe = setInterval(() => line.port?.getBaudRate().catch(vanish), PROBE_MS);
    // Only Linux can be asked.
    if (process.platform !== "linux") clearInterval(this.probe);
  }

  close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.pause);
    clearInterval(this.probe);
    return closeSerialLine(this.line);
  }

  private receive(chunk: Buffer): void {
    if (this.closed) return;
    this.framer.push(chunk);
    // Timers count whole milliseconds, and may be early by one.
    this.after(Math.ceil(frameGapMs(this.settings)) + 1, () => {
      const request = this.framer.afterGap();
      if (request) this.answer(request);
      else this.awaitSilence(0);
    });
  }

  private awaitSilence(sendingBytes: number): void {
    const silenceMs =
      ADAPTER_DELAY_MS + ((FIFO_BYTES + sendingBytes) * BITS_PER_CHARACTER * 1000) / this.settings.baudRate;
    // In two halves: after a stall of our own, one timer would fire before the waiting bytes are read.
    this.after(silenceMs / 2, () => this.after(silenceMs / 2, () => this.endSilence()));
  }

  private endSilence(): void {
    const request = this.framer.afterSilence();
    if (request) this.answer(request);
    if (this.framer.sawDamage)
      this.handler.log.warn(
        `Modbus: ignored a damaged frame on ${this.settings.path}. If this repeats, check baudRate, parity, the polarity of A and B, and the termination.`,
      );
  }

  private answer(request: Buffer): void {
    // A line that takes no more bytes is not served, so its master runs into the watchdog.
    if (this.line.writableLength > MAX_FRAME_BYTES) return;
    const answer = rtuFrame(this.settings.unitId, this.handler.handle(request.subarray(1, -2), this.master));
    this.framer.sent(answer);
    this.line.write(answer);
    this.awaitSilence(answer.length);
  }

  private after(ms: number, action: () => void): void {
    clearTimeout(this.pause);
    this.pause = setTimeout(action, ms);
  }
}
