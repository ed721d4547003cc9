// For masters that write one register at a time: the first word of a 32-bit value waits here for its second.

/** A word from an attempt that was given up must not complete a much later value. */
const HALF_WAITS_MS = 10_000;
/** A first word that comes this soon after a lone second one is probably its partner, in the wrong order. */
const PAIR_MS = 500;
/** More than the map has 32-bit values to write, so that only a crowd of clients can reach it. */
const MOST_HALVES = 1024;

export class WaitingHalves {
  private readonly halves = new Map<string, { readonly word: number; readonly timer: NodeJS.Timeout }>();
  private lone = { key: "", atMs: 0 };
  private readonly warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.warn = warn;
  }

  /** For a second word. `client` is not a connection, since some tools open one for each word. */
  firstWord(client: string, address: number): number | undefined {
    const key = `${address} from ${client}`;
    if (!this.halves.has(key)) this.lone = { key, atMs: performance.now() };
    return this.halves.get(key)?.word;
  }

  hold(client: string, address: number, word: number): void {
    const key = `${address} from ${client}`;
    this.forget(client, address);
    if (this.halves.size >= MOST_HALVES) this.clear();
    const isSuspect = this.lone.key === key && performance.now() - this.lone.atMs < PAIR_MS;
    const waitsMs = isSuspect ? PAIR_MS : HALF_WAITS_MS;
    const timer = setTimeout(() => {
      this.halves.delete(key);
      this.warn(
        `Modbus: holding register ${key} is dropped, since the second word of its value did not follow within ${waitsMs / 1000} s. Write both words, the lower address first, also if one has not changed.`,
      );
    }, waitsMs);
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
