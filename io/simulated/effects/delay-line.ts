// A pure delay of any length, for steps of any length.

const SLOTS = 256;

export class DelayLine {
  /** Set both, then `step`. */
  input: number;
  stepS = 0;
  output: number;

  private readonly delayS: number;
  private readonly timesS = new Float64Array(SLOTS);
  private readonly values = new Float64Array(SLOTS);
  private timeS = 0;
  private oldest = 0;
  private newest = 1;

  constructor(delayS: number, initial: number) {
    this.delayS = delayS;
    this.input = initial;
    this.output = initial;
    this.values.fill(initial);
    this.timesS[0] = -delayS;
  }

  step(): void {
    const { timesS, values, delayS } = this;
    this.timeS += this.stepS;
    // Very short steps share a slot, so that the ring always spans the delay.
    if (timesS[this.newest] - timesS[(this.newest + SLOTS - 1) % SLOTS] > (2 * delayS) / SLOTS)
      this.newest = (this.newest + 1) % SLOTS;
    timesS[this.newest] = this.timeS;
    values[this.newest] = this.input;

    const thenS = this.timeS - delayS;
    let next = (this.oldest + 1) % SLOTS;
    while (next !== this.newest && timesS[next] <= thenS) {
      this.oldest = next;
      next = (next + 1) % SLOTS;
    }
    const share = (thenS - timesS[this.oldest]) / (timesS[next] - timesS[this.oldest]);
    this.output = values[this.oldest] + share * (values[next] - values[this.oldest]);
  }
}
