// The force that friction will take from a move, and the dither that gets a stuck piston going without a leap.
import type { Estimate } from "../estimation/estimate.ts";
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";

/** A slow loop needs about five commands for one swing. */
const MOST_RAD_PER_CYCLE = 1.2;
const MOST_PUSH = 3;

/**
 * A force that creeps up to breakaway is then too large by the drop to sliding friction, for as long as the loop takes
 * to notice. With dither, its peaks break away while its mean is still below sliding friction: the piston inches on.
 */
export class FrictionCompensation {
  /** Set before each update: how far the piston is behind the reference, and that's speed. */
  errorMm = 0;
  referenceMmS = 0;

  forceMmS2 = 0;
  changeMmS3 = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private phase = 0;
  /** In frictions. */
  private push = 0;

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
  }

  /** The next dither begins with a push. */
  rest(): void {
    this.phase = 0;
    this.push = 0;
  }

  update(): void {
    const { model, tuning, estimate } = this;
    const wantedMmS = this.referenceMmS + (this.errorMm * tuning.turningMmS) / tuning.turningMm;
    const { ahead, frictionFactor, cycleS } = estimate;
    const way = wantedMmS / Math.sqrt(wantedMmS * wantedMmS + tuning.turningMmS ** 2);
    const radS = Math.min(tuning.ditherRadS, MOST_RAD_PER_CYCLE / cycleS);
    const fullMmS2 = Math.min(
      tuning.ditherShare * frictionFactor * (model.breakawayMmS2 - model.frictionMmS2) +
        tuning.pushedDither * Math.abs(this.push) * model.frictionMmS2,
      (tuning.ditherOpening * estimate.springPerS2 * model.flowSpeedMmS) / radS,
    );
    const motion = (estimate.filteredMmS ** 2 + this.referenceMmS ** 2) / tuning.ditherBelowMmS ** 2;
    const ditherMmS2 = (way * fullMmS2) / (1 + motion * motion);
    // A true integrator would hunt. This one fades as the piston moves, and is dropped when the error changes sign.
    const push = this.push * way > 0 ? this.push : 0;
    const faded = 1 + (Math.abs(estimate.filteredMmS) * cycleS) / tuning.pushFadeMm;
    this.push = Math.min(
      Math.max((push + (way * tuning.pushPerS * cycleS) / (1 + motion * motion)) / faded, -MOST_PUSH),
      MOST_PUSH,
    );
    this.phase += radS * cycleS - (this.phase > Math.PI ? 2 * Math.PI : 0);
    this.forceMmS2 =
      (tuning.frictionShare * way + this.push) * frictionFactor * model.frictionMmS2 +
      tuning.sealShare * ahead.sealMmS2 +
      model.viscousPerS * ahead.speedMmS +
      ditherMmS2 * Math.sin(this.phase);
    this.changeMmS3 = ditherMmS2 * radS * Math.cos(this.phase);
  }
}
