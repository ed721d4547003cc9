// Percentiles of durations, in fixed memory and with no allocation.

/** Each bin is 4.4 % wider than the one before. */
const BINS_PER_DOUBLING = 16;
const BIN_COUNT = 24 * BINS_PER_DOUBLING;

export class Histogram {
  count = 0;
  longestUs = 0;
  private readonly bins = new Float64Array(BIN_COUNT);

  add(durationUs: number): void {
    const bin = Math.floor(BINS_PER_DOUBLING * Math.log2(Math.max(durationUs, 1)));
    this.bins[Math.min(bin, BIN_COUNT - 1)]++;
    this.count++;
    this.longestUs = Math.max(this.longestUs, durationUs);
  }

  /** The upper edge of its bin, to the nearest whole; 0 while empty. */
  percentileUs(percent: number): number {
    let left = (this.count * percent) / 100;
    let bin = 0;
    while (bin < BIN_COUNT - 1 && left > this.bins[bin]) left -= this.bins[bin++];
    return Math.round(Math.min(2 ** ((bin + 1) / BINS_PER_DOUBLING), this.longestUs));
  }
}
