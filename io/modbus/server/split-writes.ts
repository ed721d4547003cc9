// For masters that write one register at a time: the first word of a 32-bit value waits here for its second.

/** A word from an attempt that was given up must not complete a much later value. */
export const HALF_WAITS_MS = 10_000;
/** More than the map has 32-bit values to write, so that only a crowd of clients can reach it. */
const MOST_HALVES = 1024;

export class WaitingHalves {
  private readonly halves = new Map<string, { readonly word: number; readonly timer: NodeJS.Timeout }>();
  private readonly warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.warn = warn;
  }

  /** `client`: not a connection, since some tools open one for each word. */
  at(client: string, address: number): number | undefined {
    return this.halves.get(`${address} from ${client}`)?.word;
  }

  hold(client: string, address: number, word: number): void {
    const key = `${address} from ${client}`;
    this.forget(client, address);
    if (this.halves.size >= MOST_HALVES) this.clear();
    const timer = setTimeout(() => {
      this.halves.delete(key);
      this.warn(
        `Modbus: holding register ${key} is dropped, since the second word of its value did not follow within ${HALF_WAITS_MS / 1000} s. Write both words, also if one has not changed.`,
      );
    }, HALF_WAITS_MS);
    this.halves.set(key, { word, timer });
  }

  forget(client: string, address: number): void {
    const key = `${address} from ${client}`;
    clearTimeout(this.halves.get(key)?.timer);
    this.halves.delete(key);
  }

  clear(): void {
    for (const { timer } of this.halves.values()) clearTimeout(timer);
    this.halves.clear();
  }
}
