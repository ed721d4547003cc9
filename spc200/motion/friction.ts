// Keeps account of the force that the seals hold, to start and stop against it and to learn its drift.

import type { Observer } from "./estimation/observer.ts";
import type { AxisModel } from "./model.ts";
import type { Tuning } from "./tuning.ts";

// For a fine sensor; a coarse one widens them.
const STUCK_BELOW_MM_S = 3;
const CREEPING_BELOW_MM_S = 4.5;
const SLIDING_ABOVE_MM_S = 15;

/** A start is helped up to this share of sliding friction; the rest is left to feedback. */
const PRELOAD_SHARE = 0.52;
const PRELOAD_S = 0.007;
/** Force left on the seals at rest is let off to this share, or a leak would soon add enough to slip.
 * That is done blind, so it needs a measured dead zone. */
const UNLOADED_SHARE = 0.6;
const UNLOADING_PER_S = 5.9;
/** Friction drops at breakaway. Waiting for the sensor to show that lets a light load jump across its window. */
const BREAKAWAY_EMPHASIS = 1.65;
const STUCK_S = 0.02;

/** Over a longer stop, leaks and cooling change the force more than the valve did. */
const LONGEST_REVERSAL_S = 3;
/** Two, and a third for the breakaway and the valve's margin of gain. */
const SWALLOWED_FRICTIONS = 3;
const LEARNED_PER_REVERSAL = 0.05;
const LEAST_FACTOR = 0.5;
const GREATEST_FACTOR = 2;

export type Duty = "moving" | "correcting" | "resting";

/** Forces are over the moving mass. */
export class Friction {
  /** Set before each update: the way that the piston should go, or 0; and the flow since the last one. */
  way = 0;
  flowMmS = 0;
  /** The change of force that the seals will swallow. The observer is not told of it. */
  preloadMmS3 = 0;
  /** Of the model's friction, as learned since the start or the identification. */
  factor = 1;

  private readonly model: AxisModel;
  private readonly observer: Observer;
  private readonly tuning: Tuning;
  private heldMmS2 = 0;
  private stuckS = 0;
  private slidWay = 0;
  /** Since the piston last slid: its acceleration then, and the force that the valve has added. */
  private pushedMmS2 = 0;
  private stoppedS = 0;

  constructor(model: AxisModel, observer: Observer, tuning: Tuning) {
    this.model = model;
    this.observer = observer;
    this.tuning = tuning;
  }

  update(duty: Duty): void {
    const { calmSpeedMmS, sampleStepS, state, chambers } = this.observer;
    const { fineness, promptness } = this.tuning;
    const slidingMmS2 = this.factor * this.model.frictionMmS2;
    const breakawayMmS2 = this.factor * this.model.breakawayMmS2;
    const addedMmS2 = chambers.springPerS2 * (this.flowMmS - calmSpeedMmS) * sampleStepS;
    const sureMmS = Math.abs(calmSpeedMmS) * Math.sqrt(fineness);
    this.pushedMmS2 += addedMmS2;
    this.stoppedS += sampleStepS;
    if (sureMmS > SLIDING_ABOVE_MM_S) this.learn();

    if (sureMmS >= STUCK_BELOW_MM_S && this.stuckS > STUCK_S && duty !== "moving") {
      const emphasis = BREAKAWAY_EMPHASIS * Math.cbrt(fineness / promptness);
      state.accelMmS2 +=
        emphasis * Math.sign(calmSpeedMmS) * (this.model.breakawayMmS2 - this.model.frictionMmS2);
    }
    this.stuckS = sureMmS < STUCK_BELOW_MM_S ? this.stuckS + sampleStepS : 0;

    this.preloadMmS3 = 0;
    if (sureMmS > CREEPING_BELOW_MM_S) {
      this.heldMmS2 = Math.sign(calmSpeedMmS) * slidingMmS2;
      return;
    }
    this.heldMmS2 = Math.min(Math.max(this.heldMmS2 + addedMmS2, -breakawayMmS2), breakawayMmS2);
    if (duty !== "resting") {
      const share = duty === "moving" ? PRELOAD_SHARE : PRELOAD_SHARE * promptness * promptness;
      const missingMmS2 = Math.max(share * slidingMmS2 - this.way * this.heldMmS2, 0);
      this.preloadMmS3 = (this.way * missingMmS2) / (PRELOAD_S + sampleStepS);
    } else if (this.tuning.identified && Math.abs(this.heldMmS2) > UNLOADED_SHARE * slidingMmS2) {
      this.preloadMmS3 = -UNLOADING_PER_S * this.heldMmS2;
    }
  }

  /** After a time in which someone else had the valve, nothing is known of the force. */
  loseCount(): void {
    this.heldMmS2 = 0;
    this.slidWay = 0;
    this.stuckS = 0;
    this.preloadMmS3 = 0;
  }

  /** From sliding one way to sliding the other, the seals swallow force in proportion to their friction. */
  private learn(): void {
    const { calmSpeedMmS, state } = this.observer;
    const way = calmSpeedMmS > 0 ? 1 : -1;
    if (way === -this.slidWay && this.stoppedS < LONGEST_REVERSAL_S) {
      const seen =
        (way * (this.pushedMmS2 - state.accelMmS2)) / (SWALLOWED_FRICTIONS * this.model.frictionMmS2);
      const bounded = Math.min(Math.max(seen, LEAST_FACTOR), GREATEST_FACTOR);
      this.factor += LEARNED_PER_REVERSAL * (bounded - this.factor);
    }
    this.slidWay = way;
    this.pushedMmS2 = state.accelMmS2;
    this.stoppedS = 0;
  }
}
