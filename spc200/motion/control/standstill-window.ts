// Decides when an axis stands near enough to its target to be left to its friction.

import type { Sample } from "../conditioning/sample.ts";
import type { Estimate } from "../estimation/estimate.ts";
import type { Reference } from "../trajectory/reference.ts";
import type { Tuning } from "../tuning.ts";

/** A wide tolerance lets a move be done sooner. It is no reason to stop further from the target. */
const WIDEST_WINDOW_MM = 0.2;
/** But a noisy sensor or a slow loop would hunt in a window that it cannot hit. */
const REACHABLE_NOISES = 12;
const REACHABLE_MM_PER_DELAY_S = 40;
const NARROWEST_NOISES = 2;

export class StandstillWindow {
  resting = false;
  /** For how long it has been. */
  restedS = 0;

  private readonly toleranceMm: number;
  private readonly tuning: Tuning;

  constructor(toleranceMm: number, tuning: Tuning) {
    this.toleranceMm = toleranceMm;
    this.tuning = tuning;
  }

  /** Each correction risks a jump, so it takes more to wake the axis than to let it rest. */
  update(reference: Reference, estimate: Estimate, { noiseMm }: Sample): void {
    const { tuning, resting } = this;
    const { positionMm, speedMmS } = estimate.ahead;
    const reachableMm = Math.max(
      REACHABLE_NOISES * noiseMm,
      REACHABLE_MM_PER_DELAY_S * (estimate.delayS + estimate.cycleS / 2),
    );
    const windowMm = Math.max(
      Math.min(this.toleranceMm, Math.max(WIDEST_WINDOW_MM, reachableMm)),
      NARROWEST_NOISES * noiseMm,
    );
    const wakeMm = Math.max(tuning.wakeShare * windowMm - estimate.doubtMm, windowMm * tuning.restShare);
    const near =
      Math.abs(reference.positionMm - positionMm) < (resting ? wakeMm : windowMm * tuning.restShare);
    const slow = resting
      ? Math.abs(speedMmS) < tuning.wakeMmS || (estimate.slippedMm === 0 && this.restedS > tuning.unloadingS)
      : Math.min(Math.abs(speedMmS), Math.abs(estimate.filteredMmS)) < tuning.restMmS;
    this.resting = reference.standing && near && slow;
    this.restedS = this.resting ? this.restedS + estimate.cycleS : 0;
  }
}
