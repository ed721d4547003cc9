// Linux's spidev, called through koffi. The SPI packages on npm allocate in every transfer, and the scan must not.
import { closeSync, constants, openSync } from "node:fs";
import { loadOptional } from "../optional-package.ts";
import { type SpiDevice, type SpiFrame, type SpiMessage, type SpiOptions, throwIfFailed } from "./device.ts";

interface Koffi {
  load(library: null): { func(signature: string): Kernel["ioctl"] };
  address(memory: ArrayBuffer): bigint;
  errno(): number;
}

interface Kernel {
  readonly koffi: Koffi;
  ioctl(file: number, request: number, argument: Uint8Array): number;
}

/** struct spi_ioc_transfer of <linux/spi/spidev.h>, which is the same on 32 and 64 bits. */
const TRANSFER_BYTES = 32;
const OFFSETS = { txBuf: 0, rxBuf: 8, len: 16, speedHz: 20, delayUsecs: 24, bitsPerWord: 26, csChange: 27 };
const LITTLE_ENDIAN = true;

/** _IOW('k', number, bytes), as ARM and x86 encode it. */
const writeRequest = (number: number, bytes: number): number => 0x4000_6b00 + (bytes << 16) + number;
const SPI_IOC_WR_MODE = writeRequest(1, 1);

let kernel: Kernel | undefined;

/** Once a thread. Throws if koffi is missing. */
export function loadSpidev(): Kernel {
  if (kernel) return kernel;
  const koffi = loadOptional<Koffi>("koffi", "An spi drive");
  // The process's own symbol, as a C program would get it, whichever library provides it.
  kernel = { koffi, ioctl: koffi.load(null).func("int ioctl(int, unsigned long, void *)") };
  return kernel;
}

export function openSpidev(path: string, options: SpiOptions): SpiDevice {
  return new Spidev(loadSpidev(), path, options);
}

class Spidev implements SpiDevice {
  private readonly kernel: Kernel;
  private readonly speedHz: number;
  private file: number;

  constructor(kernel: Kernel, path: string, { mode, speedHz }: SpiOptions) {
    this.kernel = kernel;
    this.speedHz = speedHz;
    this.file = openSync(path, constants.O_RDWR);
    const errno = this.call(SPI_IOC_WR_MODE, Uint8Array.of(mode));
    if (errno !== 0) this.close();
    throwIfFailed(errno);
  }

  prepare(frames: readonly SpiFrame[], pausesUs: Readonly<Record<number, number>> = {}): SpiMessage {
    // One block for the transfers and the bytes they point to. An ArrayBuffer's memory never moves.
    const transfersBytes = frames.length * TRANSFER_BYTES;
    const memory = new ArrayBuffer(transfersBytes + 2 * frames.flat().length);
    const address = this.kernel.koffi.address(memory);
    let usedBytes = 0;
    const take = (bytes: number): Uint8Array => {
      usedBytes += bytes;
      return new Uint8Array(memory, usedBytes - bytes, bytes);
    };
    const transfers = take(transfersBytes);
    const sent = frames.map(({ length }) => take(length));
    const received = frames.map(({ length }) => take(length));
    for (const [index, frame] of frames.entries()) {
      sent[index].set(frame);
      const fields = new DataView(memory, index * TRANSFER_BYTES, TRANSFER_BYTES);
      fields.setBigUint64(OFFSETS.txBuf, address + BigInt(sent[index].byteOffset), LITTLE_ENDIAN);
      fields.setBigUint64(OFFSETS.rxBuf, address + BigInt(received[index].byteOffset), LITTLE_ENDIAN);
      fields.setUint32(OFFSETS.len, frame.length, LITTLE_ENDIAN);
      // In every transfer, since the device's own speed falls back to the bus's highest at its last close.
      fields.setUint32(OFFSETS.speedHz, this.speedHz, LITTLE_ENDIAN);
      fields.setUint16(OFFSETS.delayUsecs, pausesUs[index] ?? 0, LITTLE_ENDIAN);
      fields.setUint8(OFFSETS.bitsPerWord, 8);
      // Releases the chip select before the next frame. On the last it would keep the chip selected.
      fields.setUint8(OFFSETS.csChange, index < frames.length - 1 ? 1 : 0);
    }
    // Bound, since on 32 bits the request is no small integer, and V8 would box it for each call.
    return { sent, received, transfer: this.call.bind(this, writeRequest(0, transfersBytes), transfers) };
  }

  close(): void {
    closeSync(this.file);
    // The number will be reused, and a late transfer must not reach another file.
    this.file = -1;
  }

  private call(request: number, argument: Uint8Array): number {
    return this.kernel.ioctl(this.file, request, argument) < 0 ? this.kernel.koffi.errno() : 0;
  }
}
