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

export class Profile {
  durationS = 0;
  /** The instant that `sample` describes. */
  elapsedS = 0;
  private endMm = 0;
  /** Only when the target lies behind a moving axis. */
  private readonly turning = new Ramp();
  private readonly reachingSpeed = new Ramp();
  private readonly slowingDown = new Ramp();

  /** Where a reversal turns; otherwise the start. */
  get turnMm(): number {
    return this.reachingSpeed.startMm;
  }

  get peakMmS2(): number {
    return Math.max(this.turning.peakMmS2, this.reachingSpeed.peakMmS2, this.slowingDown.peakMmS2);
  }

  /** Both ends count from the sensor's zero. */
  plan(startMm: number, endMm: number, rates: Rates, limits: ProfileLimits, startMmS = 0): void {
    const { turning, reachingSpeed, slowingDown } = this;
    const reverses = (endMm - startMm) * startMmS <= 0;
    turning.startMm = startMm;
    turning.plan(startMmS, reverses ? 0 : startMmS, rates.decelMmS2, rates.shape, limits);
    reachingSpeed.follow(turning, 0);
    const lengthMm = endMm - reachingSpeed.startMm;
    this.endMm = endMm;
    this.elapsedS = 0;
    this.durationS = turning.durationS;
    if (Math.abs(lengthMm) < 1e-6 && reverses) {
      reachingSpeed.plan(0, 0, rates.accelMmS2, rates.shape, limits);
      slowingDown.follow(reachingSpeed, Number.MAX_VALUE);
      return;
    }

    this.fitRamps(lengthMm, rates, limits);
    const cruiseMm = lengthMm - reachingSpeed.lengthMm - slowingDown.lengthMm;
    slowingDown.follow(reachingSpeed, cruiseMm / reachingSpeed.toMmS);
    this.durationS = slowingDown.startS + slowingDown.durationS;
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

  /** Finds the highest cruising speed whose two ramps fit the (signed) length. */
  private fitRamps(lengthMm: number, rates: Rates, limits: ProfileLimits): void {
    const { reachingSpeed, slowingDown } = this;
    const fromMmS = this.turning.toMmS;
    const fits = (speedMmS: number): boolean => {
      const cruiseMmS = Math.sign(lengthMm) * speedMmS;
      const rateMmS2 = speedMmS < Math.abs(fromMmS) ? rates.decelMmS2 : rates.accelMmS2;
      reachingSpeed.plan(fromMmS, cruiseMmS, rateMmS2, rates.shape, limits);
      slowingDown.plan(cruiseMmS, 0, rates.decelMmS2, rates.shape, limits);
      return Math.abs(reachingSpeed.lengthMm + slowingDown.lengthMm) <= Math.abs(lengthMm);
    };
    let tooFastMmS = Math.min(Math.max(rates.speedMmS, LEAST_RATE), limits.speedLimitMmS);
    let fittingMmS = Math.abs(fromMmS);
    if (fits(tooFastMmS)) return;
    if (!fits(fittingMmS) || fittingMmS > tooFastMmS) {
      // Only a stop is left, and it may have to be harder than the axis's usual cap.
      slowingDown.stopWithin(lengthMm);
      return;
    }
    for (let round = 0; round < BISECTIONS; round++) {
      const speedMmS = (fittingMmS + tooFastMmS) / 2;
      if (fits(speedMmS)) fittingMmS = speedMmS;
      else tooFastMmS = speedMmS;
    }
    fits(fittingMmS);
  }
}
