// Tells the spikes that the gate has to let pass: between slow samples, a piston could get as far.
import { LONGEST_SPIKE_SAMPLES } from "../conditioning/sample-gate.ts";

const LEAST_JUMP_MM = 0.3;
const JUMP_DEVIATIONS = 4;

/** A wrong force makes the innovation grow. A spike makes it jump, and stay level until it ends. */
export class OutlierTest {
  // Set before each update.
  innovationMm = 0;
  /** What the filter expects of it. */
  varianceMm2 = 0;
  /** The gate has waited for this one already. */
  lasted = false;

  /** This sample is to be left out. */
  isOutlier = false;

  private lastMm = 0;
  private jumpMm = 0;
  private leftOut = 0;

  forget(): void {
    this.lastMm = 0;
    this.leftOut = 0;
  }

  update(): void {
    const { innovationMm, leftOut } = this;
    const changeMm = Math.abs(innovationMm - this.lastMm);
    const jumps = changeMm > LEAST_JUMP_MM + JUMP_DEVIATIONS * Math.sqrt(this.varianceMm2);
    if (leftOut === 0) this.jumpMm = changeMm;
    const begins = leftOut === 0 && jumps && Math.abs(innovationMm) > Math.abs(this.lastMm);
    const goesOn = leftOut > 0 && leftOut < LONGEST_SPIKE_SAMPLES && changeMm < this.jumpMm / 2;
    this.isOutlier = !this.lasted && (begins || goesOn);
    this.leftOut = this.isOutlier ? leftOut + 1 : 0;
    this.lastMm = innovationMm;
  }
}
