// Reads a log's voltage at times that only rise.
import type { Log } from "../log.ts";

/** The spool rounds a step off over about twice this. */
const SPOOL_BLUR_S = 0.0015;

export class VoltsReader {
  /** Set it, then `read`: a fraction that passes through a call may allocate. */
  atS = 0;
  /** Beyond 5 V, as the spool has rounded it off. */
  volts = 0;
  private readonly log: Log;
  private readonly cursors = new Int32Array(2);

  constructor(log: Log) {
    this.log = log;
  }

  rewindTo(timeS: number): void {
    const { scanS, scans } = this.log;
    let scan = 0;
    for (let leap = 1 << 20; leap > 0; leap >>= 1)
      if (scan + leap < scans - 1 && scanS[scan + leap] < timeS - SPOOL_BLUR_S) scan += leap;
    this.cursors.fill(scan);
  }

  read(): void {
    const { scanS, sumVoltS, scans } = this.log;
    const { cursors } = this;
    let voltS = 0;
    for (let side = 0; side < 2; side++) {
      const sign = 2 * side - 1;
      const endS = this.atS + sign * SPOOL_BLUR_S;
      while (cursors[side] < scans - 2 && scanS[cursors[side] + 1] <= endS) cursors[side]++;
      const scan = cursors[side];
      const share = (endS - scanS[scan]) / (scanS[scan + 1] - scanS[scan] || 1);
      voltS += sign * (sumVoltS[scan] + share * (sumVoltS[scan + 1] - sumVoltS[scan]));
    }
    this.volts = voltS / (2 * SPOOL_BLUR_S);
  }
}
