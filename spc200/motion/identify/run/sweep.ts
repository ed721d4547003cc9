// A small flow of rising frequency, laid over a steady one, which sets a sprung load ringing.
import type { Sample } from "../../conditioning/sample.ts";
import { LOWEST_HZ } from "../fit/response.ts";
import type { Excitation, Slide } from "./excitation.ts";

/** The frequency grows by a factor of e in this time: slowly enough for a resonance to build up. */
const GROWTH_S = 2.2;
const LONGEST_S = 8;
/** The slide's swing, in noises: below the first not even a resonance would show, and the second is plenty. */
const [LEAST_SWING, MOST_SWING] = [0.015, 1.5];
const WIDEST_OPENING = 0.75;
/** A resonance multiplies the swing of the speed by up to this, and the piston must not stop. */
const RESONANT_GAIN = 14;
/** After a turn, and before the next. */
const CLEAR_S = 0.07;

export class Sweep implements Excitation {
  readonly heldVolts = Number.NaN;
  flowMmS = 0;
  private readonly highestHz: number;
  private readonly sample: Sample;
  private drowned = false;
  private hz = 0.93 * LOWEST_HZ;
  private phase = 0;
  private slidingS = 0;
  private leftS = LONGEST_S;

  constructor(highestHz: number, sample: Sample) {
    this.sample = sample;
    this.highestHz = highestHz;
  }

  get done(): boolean {
    return this.hz > this.highestHz || this.drowned || this.leftS <= 0;
  }

  advance({ stepS, way, speedMmS, steadyMmS, swingRadS, aheadMm, clear, widestMmS }: Slide): void {
    const radS = 2 * Math.PI * this.hz;
    this.leftS -= stepS;
    this.slidingS = clear && way * speedMmS > 0 ? this.slidingS + stepS : 0;
    // The frequency waits while the piston turns, since nothing can be learnt then.
    if (this.slidingS > CLEAR_S && aheadMm > steadyMmS * CLEAR_S) this.hz *= 1 + stepS / GROWTH_S;
    this.phase += radS * stepS;
    const noiseMm = this.sample.noiseMm + steadyMmS * this.sample.jitterS;
    const heightMmS = Math.min(
      (MOST_SWING * noiseMm * radS ** 3) / swingRadS ** 2,
      ((steadyMmS / RESONANT_GAIN) * radS ** 2) / swingRadS ** 2,
      WIDEST_OPENING * widestMmS,
    );
    this.drowned = (heightMmS * swingRadS ** 2) / radS ** 3 < LEAST_SWING * noiseMm;
    this.flowMmS = clear ? heightMmS * Math.cos(this.phase) : 0;
  }

  cancel(): void {
    this.flowMmS = 0;
  }
}
