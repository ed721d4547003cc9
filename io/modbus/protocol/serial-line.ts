// Opens a serial device for Modbus RTU, and puts its failures into plain words.
import type { SerialPort } from "serialport";
import { loadOptional } from "../../optional-package.ts";

export const BITS_PER_CHARACTER = 11;

export interface SerialLineSettings {
  readonly path: string;
  readonly baudRate: number;
  readonly parity: "even" | "odd" | "none";
  readonly stopBits: 1 | 2;
}

/** On the I/O thread only. The open port emits "close" when its device vanishes. Its "error" events never throw. */
export async function openSerialLine(settings: SerialLineSettings): Promise<SerialPort> {
  const { path, baudRate, parity, stopBits } = settings;
  const serial = loadOptional<{ SerialPort: typeof SerialPort }>("serialport", "Modbus RTU");
  const line = new serial.SerialPort({ path, baudRate, parity, stopBits, dataBits: 8, autoOpen: false });
  line.on("error", () => {});
  const cause = await new Promise<Error | null>((resolve) => line.open(resolve));
  if (cause) throw cannotOpen(path, cause);
  return line;
}

export function cannotOpen(path: string, cause: Error): Error {
  return new Error(`Cannot open the serial device ${path}: ${explain(cause.message)}`, { cause });
}

/** Also for a line that has closed by itself. Never rejects. */
export function closeSerialLine(line: SerialPort): Promise<void> {
  return new Promise((resolve) => line.close(() => resolve()));
}

/** "/dev/ttyUSB0 (19200 8E1)" */
export function serialLineLabel({ path, baudRate, parity, stopBits }: SerialLineSettings): string {
  return `${path} (${baudRate} 8${parity[0].toUpperCase()}${stopBits})`;
}

/** The silence between two frames: 3.5 characters of 11 bits, and no less than 1.75 ms. */
export function frameGapMs({ baudRate }: SerialLineSettings): number {
  return Math.max((3.5 * BITS_PER_CHARACTER * 1000) / baudRate, 1.75);
}

/** serialport's errors carry no code. */
function explain(message: string): string {
  if (/no such (file|device)/i.test(message))
    return "it does not exist. Plug the adapter in, or correct path; ls /dev/serial/by-id lists the USB adapters.";
  if (/permission denied|not permitted|access denied/i.test(message))
    return "this user may not use it. Add the user to its group (sudo usermod -aG dialout USER), and log in again.";
  if (/cannot lock|busy/i.test(message))
    return "it is in use. Stop the program that holds it: another spc200, ModemManager or a serial console.";
  return `${message.replace(/^Error:? /, "")}. Check that path is a serial device, and that it supports this baudRate.`;
}
