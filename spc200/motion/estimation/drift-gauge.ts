// Learns the flow that a valve at rest passes beyond the model's leak, from how long the piston stays stuck.
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";
import type { Estimate } from "./estimate.ts";

/** What the regulator did in the scan before. */
export type Duty = "off" | "moving" | "correcting" | "resting";

/** More than any leak needs. */
const WIDEST_OPENING = 0.02;
const REPEATED_SLIP_GROWTH = 2;

/**
 * Such a flow builds up force on a stuck piston unseen, until it slips. So a rest measures it:
 *
 *     opening = (breakaway − force at the start) / ∫ spring · flow speed · dt
 *
 * A rest without a slip reads as 0. A Kalman filter of one state weighs these, and a short rest counts for little.
 */
export class DriftGauge {
  /** Set before each update. */
  stepS = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private variance = 0;
  private lastWay = 0;
  // Of the present rest, from the end of its unloading.
  private restedS = 0;
  private startMm = 0;
  private startMmS2 = 0;
  /** The force that a full opening would have built up. */
  private fullMmS2 = 0;

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
    this.forget();
  }

  forget(): void {
    this.estimate.driftOpening = 0;
    this.variance = this.tuning.driftDoubt ** 2;
    this.lastWay = 0;
    this.fullMmS2 = 0;
  }

  update(duty: Duty): void {
    const { estimate, tuning, stepS } = this;
    // The next load may be another.
    if (duty === "off") this.forget();
    this.learn(duty);
    this.restedS = duty === "resting" ? this.restedS + stepS : 0;
    if (this.restedS < tuning.unloadingS) {
      this.startMm = estimate.positionMm;
      this.startMmS2 = estimate.now.forceMmS2;
    } else this.fullMmS2 += estimate.springPerS2 * this.model.flowSpeedMmS * stepS;
    const movedMm = estimate.positionMm - this.startMm;
    // The model alone may see a slip coming that never does.
    estimate.slippedMm = Math.abs(movedMm) > tuning.slipDoubts * estimate.doubtMm ? movedMm : 0;
  }

  /** Runs in every scan, and changes nothing unless a rest has just ended: code that seldom runs would allocate. */
  private learn(duty: Duty): void {
    const { estimate, tuning } = this;
    const ended = duty !== "resting" && this.fullMmS2 > 0;
    const fullMmS2 = ended ? this.fullMmS2 : 0;
    const way = ended && duty === "correcting" ? Math.sign(estimate.slippedMm) : 0;
    // Slips that keep going one way show that the doubt was too small.
    const growth = way !== 0 && way === this.lastWay ? REPEATED_SLIP_GROWTH : 1;
    const variance = Math.min(growth * this.variance, (WIDEST_OPENING / 4) ** 2);
    const breakawayMmS2 = estimate.frictionFactor * this.model.breakawayMmS2;
    const builtMmS2 = way * breakawayMmS2 - Math.abs(way) * this.startMmS2;
    const doubtMmS2 = (way === 0 ? 1 : tuning.slipForceDoubt) * breakawayMmS2;
    const gain = (variance * fullMmS2) / (variance * fullMmS2 ** 2 + doubtMmS2 ** 2);
    const opening = estimate.driftOpening + gain * builtMmS2;
    estimate.driftOpening = Math.min(Math.max(opening, -WIDEST_OPENING), WIDEST_OPENING);
    this.variance = variance * (1 - gain * fullMmS2) + Number(ended) * tuning.driftWander ** 2;
    if (way !== 0) this.lastWay = way;
    this.fullMmS2 -= fullMmS2;
  }
}
