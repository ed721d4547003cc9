// A small flow of rising frequency, laid over a steady one, which sets a sprung load ringing.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import { LOWEST_HZ } from "../fit/response.ts";
import type { Excitation, Slide } from "./excitation.ts";

/** The frequency grows by a factor of e in this time: slowly enough for a resonance to build up. */
const GROWTH_S = 2.2;
const LONGEST_S = 8;
/** Of the noise: where the slide swings less than this, not even a resonance would show. */
const LEAST_SWING = 0.04;
const WIDEST_OPENING = 0.75;
/** A resonance multiplies the swing of the speed by up to this, and the piston must not stop. */
const RESONANT_GAIN = 14;
/** After a turn, and before the next. */
const CLEAR_S = 0.07;

export class Sweep implements Excitation {
  readonly heldVolts = Number.NaN;
  flowMmS = 0;
  private readonly highestHz: number;
  private readonly noiseMm: number;
  private drowned = false;
  private hz = 0.93 * LOWEST_HZ;
  private phase = 0;
  private slidingS = 0;
  private leftS = LONGEST_S;

  constructor(highestHz: number, noiseMm: number) {
    this.noiseMm = noiseMm;
    this.highestHz = highestHz;
  }

  get done(): boolean {
    return this.hz > this.highestHz || this.drowned || this.leftS <= 0;
  }

  advance({ stepS, way, speedMmS, steadyMmS, swingRadS, aheadMm, clear, curve }: Slide): void {
    const radS = 2 * Math.PI * this.hz;
    this.leftS -= stepS;
    this.slidingS = clear && way * speedMmS > 0 ? this.slidingS + stepS : 0;
    // The frequency waits while the piston turns, since nothing can be learnt then.
    if (this.slidingS > CLEAR_S && aheadMm > steadyMmS * CLEAR_S) this.hz *= 1 + stepS / GROWTH_S;
    this.phase += radS * stepS;
    const heightMmS = Math.min(
      ((steadyMmS / RESONANT_GAIN) * radS ** 2) / swingRadS ** 2,
      WIDEST_OPENING * curve.flowAtMmS(SAFE_VALVE_VOLTS),
    );
    this.drowned = (heightMmS * swingRadS ** 2) / radS ** 3 < LEAST_SWING * this.noiseMm;
    this.flowMmS = clear ? heightMmS * Math.cos(this.phase) : 0;
  }

  cancel(): void {
    this.flowMmS = 0;
  }
}
