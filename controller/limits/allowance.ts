// A token bucket: allows a burst, and then a steady rate.

export class Allowance {
  private readonly burst: number;
  private readonly perSecond: number;
  private left: number;
  private lastMs = 0;

  constructor(burst: number, perSecond: number) {
    this.burst = burst;
    this.perSecond = perSecond;
    this.left = burst;
  }

  /** 0 if `amount` can be taken now. */
  waitMs(nowMs: number, amount = 1): number {
    this.left = Math.min(this.burst, this.left + ((nowMs - this.lastMs) / 1000) * this.perSecond);
    this.lastMs = nowMs;
    return Math.max(0, ((amount - this.left) / this.perSecond) * 1000);
  }

  take(nowMs: number, amount = 1): boolean {
    if (this.waitMs(nowMs, amount) > 0) return false;
    this.left -= amount;
    return true;
  }
}
