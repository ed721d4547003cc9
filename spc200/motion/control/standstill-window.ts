// Decides when an axis stands near enough to its target for the valve to close.
import type { Observer } from "../estimation/observer.ts";
import type { Reference } from "../trajectory/reference.ts";
import type { Tuning } from "../tuning.ts";

/** A wide tolerance lets a move be done sooner. It is no reason to stop further from the target. */
const WIDEST_WINDOW_MM = 0.2;
// Each correction risks a jump, so an axis that stands inside the window is left alone.
const REST_SHARE_OF_WINDOW = 0.45;
const WAKE_SHARE_OF_WINDOW = 0.7;

// In multiples of the sensor's noise. A slip has to be caught as it starts, so these are barely clear of it.
const REST_BELOW_PER_S = 340;
const WAKE_ABOVE_PER_S = 220;
const CALM_WINDOW = 12;
const NARROWEST_WINDOW = 4;
const STUCK_BELOW_PER_S = 250;
const SLIP = 5;

const LEAST_AWAKE_S = 0.005;
/** In loop delays. A ringing axis only passes through rest. */
const LEAST_STUCK = 3;

export class StandstillWindow {
  resting = false;
  /** From the smoothed position to the reference. */
  errorMm = 0;
  restMm = 0;
  wakeMm = 0;

  private readonly toleranceMm: number;
  private readonly observer: Observer;
  private readonly tuning: Tuning;
  private restedAtMm = 0;
  private awakeS = 0;
  private stuckS = 0;
  private stuckSide = 0;

  constructor(toleranceMm: number, observer: Observer, tuning: Tuning) {
    this.toleranceMm = toleranceMm;
    this.observer = observer;
    this.tuning = tuning;
  }

  update(reference: Reference): void {
    const { calmPositionMm, calmSpeedMmS, sampleStepS } = this.observer;
    const { noiseMm, promptness } = this.tuning;
    // A coarse sensor or a slow loop would hunt in a window that it cannot hit.
    const widestMm = Math.max(WIDEST_WINDOW_MM / promptness, CALM_WINDOW * noiseMm);
    const windowMm = Math.max(Math.min(this.toleranceMm, widestMm), NARROWEST_WINDOW * noiseMm);
    this.restMm = REST_SHARE_OF_WINDOW * windowMm;
    this.wakeMm = WAKE_SHARE_OF_WINDOW * windowMm;
    this.errorMm = reference.positionMm - calmPositionMm;
    const offMm = Math.abs(this.errorMm);
    const speedMmS = Math.abs(calmSpeedMmS);
    if (this.resting) {
      this.awakeS = 0;
      this.resting =
        offMm < Math.min(this.wakeMm, this.restedAtMm + SLIP * noiseMm) &&
        speedMmS < WAKE_ABOVE_PER_S * noiseMm;
    } else {
      this.awakeS += sampleStepS;
      this.restedAtMm = offMm;
      this.resting =
        offMm < this.restMm && speedMmS < REST_BELOW_PER_S * noiseMm && this.awakeS > LEAST_AWAKE_S;
    }
    this.resting &&= reference.standing;

    if (!reference.standing || this.resting) this.stuckSide = 0;
    else if (offMm > this.restMm && speedMmS < STUCK_BELOW_PER_S * noiseMm) {
      this.stuckS += sampleStepS;
      if (this.stuckS > LEAST_STUCK * this.tuning.loopDelayS) {
        if (this.errorMm * this.stuckSide < 0) this.observer.guard.jumped();
        this.stuckSide = this.errorMm < 0 ? -1 : 1;
      }
    } else this.stuckS = 0;
  }
}
