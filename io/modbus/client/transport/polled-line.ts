// A serial device that is read and written on the calling thread alone.
// serialport's stream cannot serve a valve: it queues each read and write behind the disk work in libuv's
// pool, and waits on the I/O thread's event loop whichever thread opened it. Only its opening is used.
import { readSync, writeSync } from "node:fs";
import { loadOptional } from "../../../optional-package.ts";
import { MAX_FRAME_BYTES } from "../../protocol/rtu-frame.ts";
import { cannotOpen, type SerialLineSettings } from "../../protocol/serial-line.ts";

interface Bindings {
  asyncOpen(path: string, options: object): Promise<number>;
  asyncClose(fd: number): Promise<void>;
}

const RAW_BYTES = { dataBits: 8, vmin: 1, vtime: 0, hupcl: true };
const NO_FLOW_CONTROL = { rtscts: false, xon: false, xoff: false, xany: false };
const NOTHING: Buffer = Buffer.alloc(0);

export class PolledLine {
  private readonly fd: number;
  private readonly bindings: Bindings;
  private readonly chunk = Buffer.alloc(2 * MAX_FRAME_BYTES);

  static async open(settings: SerialLineSettings, lock: boolean): Promise<PolledLine> {
    if (process.platform === "win32") throw new Error("A Modbus RTU client needs Linux or macOS.");
    const bindings = loadOptional<Bindings>(
      "@serialport/bindings-cpp",
      "Modbus RTU",
      "/dist/load-bindings.js",
    );
    const fd = await bindings
      .asyncOpen(settings.path, { ...settings, ...RAW_BYTES, ...NO_FLOW_CONTROL, lock })
      .catch((cause: Error) => Promise.reject(cannotOpen(settings.path, cause)));
    return new PolledLine(fd, bindings);
  }

  private constructor(fd: number, bindings: Bindings) {
    this.fd = fd;
    this.bindings = bindings;
  }

  /** What has arrived, valid until the next call. Throws if the device is gone. */
  read(): Buffer {
    try {
      const count = readSync(this.fd, this.chunk);
      if (count > 0) return this.chunk.subarray(0, count);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EAGAIN") return NOTHING;
    }
    throw new Error("the serial device is gone. Check the adapter");
  }

  /** Throws if the device is gone, or has stopped sending. */
  write(frame: Buffer): void {
    try {
      if (writeSync(this.fd, frame) === frame.length) return;
    } catch {
      // The remedy is the same.
    }
    throw new Error("the serial device is gone, or sends nothing. Check the adapter");
  }

  /** Never rejects. */
  close(): Promise<void> {
    return this.bindings.asyncClose(this.fd).catch(() => {});
  }
}
