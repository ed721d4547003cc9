// Tells from the valve when the loop rings, as with a resonance that identification did not find.
import type { Estimate } from "./estimate.ts";

const MEAN_S = 0.012;
const SWING_S = 0.04;
const WIDE_OPENING = 0.25;
/** Noise moves the valve less than this, and a profile's ramps are over sooner. */
const LASTING_OPENING = 0.15;
const LASTING_S = 0.2;
const RISE_PER_S = 2;
const FALL_PER_S = 0.01;
const MOST_NOISE_FACTOR = 3;

/** A loop that rings on is slowed as `filter` would slow it. A dither is no ringing, so only a piston at speed counts. */
export class RingGauge {
  // Set before each update.
  stepS = 0;
  opening = 0;
  atSpeed = false;

  swingsWidely = false;

  private readonly estimate: Estimate;
  private meanOpening = 0;
  private swingOpening = 0;
  private lastedS = 0;

  constructor(estimate: Estimate) {
    this.estimate = estimate;
  }

  update(): void {
    const { estimate, stepS, opening, atSpeed } = this;
    this.meanOpening += (stepS / (stepS + MEAN_S)) * (opening - this.meanOpening);
    this.swingOpening +=
      (stepS / (stepS + SWING_S)) * (Math.abs(opening - this.meanOpening) - this.swingOpening);
    this.swingsWidely = this.swingOpening > WIDE_OPENING;
    this.lastedS = atSpeed && this.swingOpening > LASTING_OPENING ? this.lastedS + stepS : 0;
    const perS = this.lastedS > LASTING_S ? RISE_PER_S : atSpeed ? -FALL_PER_S : 0;
    estimate.noiseFactor = Math.min(
      Math.max(estimate.noiseFactor * (1 + perS * stepS), 1),
      MOST_NOISE_FACTOR,
    );
  }
}
