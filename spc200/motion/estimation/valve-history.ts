// The openings that the valve was given, to be read back once they have had time to reach the piston.

/** Covers the longest delay that identification accepts, at the shortest scan. */
const REMEMBERED = 256;

export class ValveHistory {
  nowS = 0;
  /** Set before `record`: the opening that was held until now, and for how long. */
  heldOpening = 0;
  heldS = 0;
  /** Set before `read`, which moves `fromS` on by `spanS`. */
  fromS = 0;
  spanS = 0;
  meanOpening = 0;

  private readonly endsS = new Float64Array(REMEMBERED);
  private readonly openings = new Float64Array(REMEMBERED);
  private newest = 0;

  record(): void {
    this.nowS += this.heldS;
    this.newest = (this.newest + 1) % REMEMBERED;
    this.endsS[this.newest] = this.nowS;
    this.openings[this.newest] = this.heldOpening;
  }

  read(): void {
    const { endsS, openings, fromS, spanS } = this;
    let untilS = fromS + spanS;
    let sumS = 0;
    for (let age = 0, entry = this.newest; age < REMEMBERED - 1 && untilS > fromS; age++) {
      const before = (entry + REMEMBERED - 1) % REMEMBERED;
      if (endsS[before] < untilS) {
        sumS += openings[entry] * (untilS - Math.max(endsS[before], fromS));
        untilS = endsS[before];
      }
      entry = before;
    }
    this.meanOpening = sumS / spanS;
    this.fromS += spanS;
  }
}
