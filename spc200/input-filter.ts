// The input filter. It works on the time at which a port saw each change, so a late scan loses no pulse.
import { MODULE_COUNT, PIN_COUNT } from "./signals.ts";
import { EPSILON_MS } from "./timing.ts";

export class InputFilter {
  /** The bits that the last `step` changed. */
  readonly changed = new Uint16Array(MODULE_COUNT);
  /** Of those, the true rising edges. */
  readonly rising = new Uint16Array(MODULE_COUNT);
  /** Of those, the bits that fell because their port died. */
  readonly lost = new Uint16Array(MODULE_COUNT);
  /** As filtered, but an input keeps its level when its port dies. */
  readonly lastKnown = new Uint16Array(MODULE_COUNT);
  /** When the next change will have been stable for long enough. */
  dueMs = Number.POSITIVE_INFINITY;

  private readonly raw: Uint16Array;
  private readonly filtered: Uint16Array;
  private readonly filterMs: number;
  private readonly stableAtMs = new Float64Array(PIN_COUNT);
  /** Bits that were found at 1 rather than seen to rise. */
  private readonly foundHigh = new Uint16Array(MODULE_COUNT);

  private readonly dropped = new Uint16Array(MODULE_COUNT);

  constructor(raw: Uint16Array, filtered: Uint16Array, filterMs: number) {
    this.raw = raw;
    this.filtered = filtered;
    this.filterMs = filterMs;
  }

  /** Call `step` for everything due by `atMs` first. */
  set(module: number, mask: number, levels: number, atMs: number): void {
    const flipped = (this.raw[module] ^ levels) & mask;
    this.raw[module] ^= flipped;
    this.lastKnown[module] &= ~mask | levels | this.filtered[module];
    for (let bit = 0; flipped >> bit !== 0; bit++) {
      if (!(flipped & (1 << bit))) continue;
      const pin = 16 * module + bit;
      const wasSteadyLow = levels & (1 << bit) && this.stableAtMs[pin] <= atMs + EPSILON_MS;
      if (wasSteadyLow) this.foundHigh[module] &= ~(1 << bit);
      this.stableAtMs[pin] = atMs + this.filterMs - EPSILON_MS;
    }
    this.findNextDue();
  }

  /** Bits of the mask that are 1 now will pass the filter as a level, but not as an edge. */
  denyEdges(module: number, mask: number): void {
    this.foundHigh[module] |= this.raw[module] & mask;
  }

  /** For a port that died: its bits read 0 with no wait. */
  drop(module: number, mask: number, atMs: number): void {
    this.raw[module] &= ~mask;
    this.dropped[module] |= mask & this.filtered[module];
    for (let bit = 0; bit < 16; bit++) if (mask & (1 << bit)) this.stableAtMs[16 * module + bit] = atMs;
    this.findNextDue();
  }

  /** Lets through the changes that fall due at `dueMs`. */
  step(): void {
    for (let module = 0; module < MODULE_COUNT; module++) {
      const pending = this.raw[module] ^ this.filtered[module];
      let changed = 0;
      for (let bit = 0; pending >> bit !== 0; bit++) {
        if (pending & (1 << bit) && this.stableAtMs[16 * module + bit] <= this.dueMs) changed |= 1 << bit;
      }
      this.filtered[module] ^= changed;
      this.changed[module] = changed;
      this.lost[module] = changed & this.dropped[module];
      this.dropped[module] &= ~changed;
      const known = changed & ~this.lost[module];
      this.lastKnown[module] = (this.lastKnown[module] & ~known) | (this.filtered[module] & known);
      this.rising[module] = changed & this.filtered[module] & ~this.foundHigh[module];
    }
    this.findNextDue();
  }

  private findNextDue(): void {
    this.dueMs = Number.POSITIVE_INFINITY;
    for (let module = 0; module < MODULE_COUNT; module++) {
      const pending = this.raw[module] ^ this.filtered[module];
      for (let bit = 0; pending >> bit !== 0; bit++) {
        if (pending & (1 << bit)) this.dueMs = Math.min(this.dueMs, this.stableAtMs[16 * module + bit]);
      }
    }
  }
}
