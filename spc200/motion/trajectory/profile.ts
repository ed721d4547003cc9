// Plans a move to rest, from rest or from a present speed, and gives its reference at any instant.
import type { MoveShape } from "../../language/instruction.ts";
import { LEAST_RATE, type ProfileLimits, Ramp } from "./ramp.ts";
import type { Reference } from "./reference.ts";

export interface MoveOrder {
  readonly targetMm: number;
  readonly shape: MoveShape;
  readonly speedMmS: number;
  readonly accelMmS2: number;
  readonly decelMmS2: number;
}

export type Rates = Omit<MoveOrder, "targetMm">;

const BISECTIONS = 40;

/** The shortest stop that the programmed deceleration allows. A sine ramp peaks at twice its mean. */
export function brakingDistanceMm(speedMmS: number, { decelMmS2, shape }: Rates): number {
  return (speedMmS * speedMmS) / (2 * decelMmS2 * (shape === "sine" ? 2 : 1));
}

export class MotionProfile {
  // Set before `plan`. Both ends count from the axis zero.
  startMm = 0;
  startMmS = 0;
  endMm = 0;

  durationS = 0;
  peakMmS2 = 0;
  /** The instant that `sample` describes. */
  elapsedS = 0;
  /** Signed, from the turn to the end. */
  private lengthMm = 0;
  /** The speed that `fits` tries. */
  private cruiseMmS = 0;
  /** Only when the target lies behind a moving axis. */
  private readonly turning = new Ramp();
  private readonly reachingSpeed = new Ramp();
  private readonly slowingDown = new Ramp();

  /** Where a reversal turns; otherwise the start. */
  get turnMm(): number {
    return this.reachingSpeed.startMm;
  }

  plan(rates: Rates, limits: ProfileLimits): void {
    const { turning, reachingSpeed, slowingDown } = this;
    turning.startMm = this.startMm;
    turning.fromMmS = this.startMmS;
    const reverses = (this.endMm - turning.startMm) * turning.fromMmS <= 0;
    turning.toMmS = reverses ? 0 : turning.fromMmS;
    turning.wantedMmS2 = rates.decelMmS2;
    turning.plan(rates.shape, limits);
    reachingSpeed.follow(turning);
    reachingSpeed.fromMmS = turning.toMmS;
    this.lengthMm = this.endMm - reachingSpeed.startMm;
    this.elapsedS = 0;
    this.durationS = turning.durationS;
    if (Math.abs(this.lengthMm) < 1e-6 && reverses) {
      reachingSpeed.toMmS = 0;
      reachingSpeed.plan(rates.shape, limits);
      reachingSpeed.steadyS = Number.MAX_VALUE;
      slowingDown.follow(reachingSpeed);
    } else {
      this.fitRamps(rates, limits);
      const cruiseMm = this.lengthMm - reachingSpeed.lengthMm - slowingDown.lengthMm;
      reachingSpeed.steadyS = cruiseMm / reachingSpeed.toMmS;
      slowingDown.follow(reachingSpeed);
      this.durationS = slowingDown.startS + slowingDown.durationS;
    }
    this.peakMmS2 = Math.max(turning.peakMmS2, reachingSpeed.peakMmS2, slowingDown.peakMmS2);
  }

  sample(reference: Reference): void {
    const { elapsedS, turning, reachingSpeed, slowingDown } = this;
    if (elapsedS >= this.durationS) {
      reference.positionMm = this.endMm;
      reference.standStill();
      return;
    }
    const ramp =
      elapsedS >= slowingDown.startS
        ? slowingDown
        : elapsedS >= reachingSpeed.startS
          ? reachingSpeed
          : turning;
    ramp.atS = elapsedS;
    ramp.sample(reference);
  }

  /** Finds the highest cruising speed whose two ramps fit the length. */
  private fitRamps(rates: Rates, limits: ProfileLimits): void {
    let tooFastMmS = Math.min(Math.max(rates.speedMmS, LEAST_RATE), limits.speedLimitMmS);
    let fittingMmS = Math.abs(this.reachingSpeed.fromMmS);
    this.cruiseMmS = tooFastMmS;
    if (this.fits(rates, limits)) return;
    this.cruiseMmS = fittingMmS;
    if (!this.fits(rates, limits) || fittingMmS > tooFastMmS) {
      // Only a stop is left, and it may have to be harder than the axis's usual cap.
      this.slowingDown.stopWithin(this.lengthMm);
      return;
    }
    for (let round = 0; round < BISECTIONS; round++) {
      this.cruiseMmS = (fittingMmS + tooFastMmS) / 2;
      if (this.fits(rates, limits)) fittingMmS = this.cruiseMmS;
      else tooFastMmS = this.cruiseMmS;
    }
    this.cruiseMmS = fittingMmS;
    this.fits(rates, limits);
  }

  private fits(rates: Rates, limits: ProfileLimits): boolean {
    const { reachingSpeed, slowingDown, cruiseMmS, lengthMm } = this;
    reachingSpeed.toMmS = Math.sign(lengthMm) * cruiseMmS;
    reachingSpeed.wantedMmS2 =
      cruiseMmS < Math.abs(reachingSpeed.fromMmS) ? rates.decelMmS2 : rates.accelMmS2;
    reachingSpeed.plan(rates.shape, limits);
    slowingDown.fromMmS = reachingSpeed.toMmS;
    slowingDown.wantedMmS2 = rates.decelMmS2;
    slowingDown.plan(rates.shape, limits);
    return Math.abs(reachingSpeed.lengthMm + slowingDown.lengthMm) <= Math.abs(lengthMm);
  }
}
