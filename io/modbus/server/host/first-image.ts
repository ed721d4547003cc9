// A host that is back may send its inputs in several requests. A 1 in any of them is no more an edge than in the first.

export class FirstImage {
  private readonly cycleMs: number;
  /** Pins of module 0. */
  private unwritten = 0;
  private highAtLoss = 0;
  private returnedMs: number | undefined;

  /** `cycleMs`: time enough for a polling host to have written every pin. */
  constructor(cycleMs: number) {
    this.cycleMs = cycleMs;
  }

  lose(levels: number): void {
    this.highAtLoss = levels | (this.highAtLoss & this.unwritten);
    this.unwritten = 0xffff;
    this.returnedMs = undefined;
  }

  /** Those of these pins that are only now being found. Later, a host that writes what changes means its 1. */
  among(pins: number, nowMs: number): number {
    const isOver = this.returnedMs !== undefined && nowMs - this.returnedMs > this.cycleMs;
    return pins & this.unwritten & (isOver ? this.highAtLoss : 0xffff);
  }

  written(pins: number, nowMs: number): void {
    this.returnedMs ??= nowMs;
    this.unwritten &= ~pins;
  }
}
