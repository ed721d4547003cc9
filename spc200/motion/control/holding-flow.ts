// The valve's opening while the piston is left to its friction: what keeps the force on it from drifting.
import type { Estimate } from "../estimation/estimate.ts";
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";

/** More than any leak needs. */
const WIDEST_OPENING = 0.02;
/** A shorter rest ends for other reasons than a drift. */
const SHORTEST_REST_S = 0.15;
const QUICKEST_DRIFT_S = 0.6;

/**
 * Leaks, and a centre that is off, build up force on a stuck piston unseen, until it slips. How long that took tells
 * the flow that was missing. So this is an integrator that steps once a slip.
 */
export class HoldingFlow {
  /** Set before each update: for how long the piston has rested. */
  restedS = 0;

  opening = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private learnt = 0;

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
  }

  forget(): void {
    this.learnt = 0;
  }

  /** The drift depends on the place, in part. */
  movedOn(): void {
    this.learnt *= this.tuning.keptHoldingShare;
  }

  /** This way (±1). */
  slipped(way: number): void {
    const { model, restedS } = this;
    if (restedS < SHORTEST_REST_S) return;
    const flowMmS = model.breakawayMmS2 / (this.estimate.springPerS2 * (restedS + QUICKEST_DRIFT_S));
    const learnt = this.learnt - (way * this.tuning.slipLesson * flowMmS) / model.flowSpeedMmS;
    this.learnt = Math.min(Math.max(learnt, -WIDEST_OPENING), WIDEST_OPENING);
  }

  /** At first the force on the seals is still known, and is let off. */
  update(): void {
    const { estimate, tuning, model } = this;
    const { forceMmS2 } = estimate.ahead;
    const excessMmS2 = Math.max(Math.abs(forceMmS2) - tuning.unloadedShare * model.frictionMmS2, 0);
    const unloadingMmS3 =
      this.restedS < tuning.unloadingS ? -Math.sign(forceMmS2) * tuning.unloadingPerS * excessMmS2 : 0;
    const flowMmS = unloadingMmS3 / estimate.springPerS2;
    this.opening =
      this.learnt + flowMmS / (flowMmS > 0 ? estimate.flowSpeedUpMmS : estimate.flowSpeedDownMmS);
  }
}
