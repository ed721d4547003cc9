// The feedback's gains, from the loop's delay, the sensor's noise and the user's factors.

import type { Sample } from "../conditioning/sample.ts";
import type { Estimate } from "../estimation/estimate.ts";
import type { AxisModel } from "../model.ts";
import type { Factors, Tuning } from "../tuning.ts";

/** The valve's full jerk, over the noise's density, of the axis that `noiseRadS` is stated for. */
const STATED_JERK_PER_NOISE = 1e6 / (0.01 * Math.sqrt(0.001));

/** State feedback written as three nested loops, so that each demand can be limited. */
export class Gains {
  positionPerS = 0;
  speedPerS = 0;
  forcePerS = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly factors: Factors;

  constructor(model: AxisModel, tuning: Tuning, factors: Factors) {
    this.model = model;
    this.tuning = tuning;
    this.factors = factors;
  }

  /**
   * The delay allows a bandwidth in inverse proportion to it. Noise moves the valve by
   * density · bandwidth^(7/2) / full jerk, so the same movement allows the 2/7th power of jerk over density.
   */
  update(estimate: Estimate, sample: Sample): void {
    const { tuning, factors } = this;
    const { cycleS } = estimate;
    const fullJerkMmS3 = (estimate.springPerS2 * this.model.flowSpeedMmS) / estimate.loadFactor;
    const jerkPerNoise =
      fullJerkMmS3 / (sample.noiseMm * factors.filter * estimate.noiseFactor * Math.sqrt(cycleS));
    const byNoiseS = (STATED_JERK_PER_NOISE / jerkPerNoise) ** (2 / 7) / tuning.noiseRadS;
    const byDelayS = (estimate.delayS + cycleS / 2) / tuning.delayProduct;
    const radS = Math.cbrt(factors.gain) / Math.sqrt(byNoiseS * byNoiseS + byDelayS * byDelayS);

    // The poles of (s + share · ω)(s² + 2·ζ·ω·s + ω²).
    const singleRadS = tuning.singleShare * radS;
    const pairRadS = 2 * tuning.pairDamping * radS;
    // Damping raises the feedback of speed by its root, and leaves that of position as it is.
    const damped = Math.sqrt(factors.damping);
    const onForce = (singleRadS + pairRadS) * Math.sqrt(damped);
    const onSpeed = (radS * radS + singleRadS * pairRadS) * damped;
    this.positionPerS = (singleRadS * radS * radS) / onSpeed;
    this.speedPerS = onSpeed / onForce;
    // A command is held for a cycle.
    this.forcePerS = onForce / (1 + (onForce * cycleS) / 2);
  }
}
