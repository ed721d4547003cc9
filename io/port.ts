// The contract of a digital port: a way for a host to reach the signals. Ports run on the I/O thread,
// but for those that share a drive's connection, which run on the link thread.
import type { MemoryWrite } from "../spc200/memory.ts";
import { ProcessImage, STATUS } from "../spc200/process-image.ts";

/** The controller, as one port sees it. No call waits. */
export interface PortLink {
  /** While true, `read` shows every output at 0, and a port must keep any signal of its own at 0 too. */
  readonly outputsBarred?: boolean;
  /** One word a module: the inputs that this port owns. Left out: all. */
  readonly inputMasks?: readonly number[];
  /** One scan's values, with every write accepted since laid over them. Valid until the next call. */
  read(): ProcessImage;
  /**
   * Hands over this port's whole input image; bits that another port owns are ignored.
   * A 1 in the first image, and in the first after `lose`, is no edge. False: the queue is full.
   * `memory` is applied in the same scan, before the inputs. `foundPins`: more of module 0 whose 1 is no edge.
   */
  writeInputs(words: ArrayLike<number>, memory?: readonly MemoryWrite[], foundPins?: number): boolean;
  /** All in one scan. False: the queue is full, and none is applied. */
  writeMemory(writes: readonly MemoryWrite[]): boolean;
  /**
   * The host is gone: a fault, and this port's inputs read 0, except ENABLE.
   * `lasting`: the fault cannot be acknowledged until the next `writeInputs`. For ports that poll.
   * `clearsOnReturn`: after that `writeInputs` the fault clears by itself, once all axes stand.
   */
  lose(reason: string, lasting?: boolean, clearsOnReturn?: boolean): void;
  log(level: "info" | "warning", message: string): void;
}

export interface DigitalPort {
  /** Resolves to a line for the user, such as where it listens. Rejects with the cause and the remedy. */
  open(link: PortLink): Promise<string>;
  /** Leaves every output that it drives at 0. Safe to call after a failed `open`, and waits for nothing for long. */
  close(): Promise<void>;
}

/** For the output that holds the valves' relay. A valve that is out of reach may be wide open, so it must have no air. */
export function mayPowerValves({ outputsBarred }: PortLink, { status }: ProcessImage): boolean {
  return !outputsBarred && status[STATUS.scanCount] !== 0 && status[STATUS.valveLost] === 0;
}

const IDLE_IMAGE = new ProcessImage();

/** For a port with no controller behind it: every output is 0, and inputs go nowhere. */
export const IDLE_LINK: PortLink = {
  outputsBarred: true,
  read: () => IDLE_IMAGE,
  writeInputs: () => true,
  writeMemory: () => true,
  lose: () => {},
  log: () => {},
};
