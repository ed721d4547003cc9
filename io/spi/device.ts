// What a chip's driver needs of the bus, and the bus's failures in plain words.
import { getSystemErrorName } from "node:util";

/** The bytes that go out under one chip select. */
export type SpiFrame = readonly number[];

/** Frames that go out in one system call. Built once and sent many times, which allocates nothing. */
export interface SpiMessage {
  /** By frame. They may be changed between transfers. */
  readonly sent: readonly Uint8Array[];
  readonly received: readonly Uint8Array[];
  /** 0, or the errno of a failure, after which `received` holds nothing new. */
  transfer(): number;
}

export interface SpiDevice {
  /** `pausesUs`, by frame: the wait between its last bit and the release of the chip select. */
  prepare(frames: readonly SpiFrame[], pausesUs?: Readonly<Record<number, number>>): SpiMessage;
  close(): void;
}

export interface SpiOptions {
  readonly mode: number;
  readonly speedHz: number;
}

export type OpenSpiDevice = (path: string, options: SpiOptions) => SpiDevice;

export function throwIfFailed(errno: number): void {
  if (errno === 0) return;
  const code = getSystemErrorName(-errno);
  throw Object.assign(new Error(`the kernel answered ${code}`), { code });
}

export function explainSpiError(path: string, cause: unknown): Error {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === undefined) return cause as Error;
  return new Error(
    `Cannot use the SPI device ${path}: ${REMEDIES[code] ?? `${message}. Check its path, and speedHz.`}`,
    { cause },
  );
}

const REMEDIES: Readonly<Record<string, string | undefined>> = {
  ENOENT:
    "it does not exist. Enable SPI (dtparam=spi=on in /boot/firmware/config.txt) and reboot, or correct adc and dac.",
  EACCES:
    "this user may not use it. Add the user to its group (sudo usermod -aG spi USER), and log in again.",
  EINVAL: "its bus refuses the SPI mode or speedHz. Use SPI0, since the Pi's auxiliary buses lack mode 1.",
};
