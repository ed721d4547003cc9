// Where the piston is and how fast it goes, from the samples alone: the servo's model is what is in question.
import type { Sample } from "../../conditioning/sample.ts";

/** The speed is 8 ms late at this rate. A noisy sensor gets a lower one, which leaves the speed this much noise. */
const FASTEST_RAD_S = 250;
const SPEED_NOISE_MM_S = 4;
/** Between slow samples, a spike can pass for motion. So an innovation counts only as far as it could have grown. */
const PLAIN_MM = 0.1;
const PLAIN_NOISES = 4;
const GROWTH_PER_S = 150;

/** A critically damped α-β filter. */
export class Piston {
  /** From the project zero. */
  positionMm = Number.NaN;
  speedMmS = 0;
  private lastInnovationMm = 0;
  private readonly sample: Sample;
  private readonly zeroMm: number;

  constructor(sample: Sample, zeroMm: number) {
    this.sample = sample;
    this.zeroMm = zeroMm;
  }

  /** Each scan. */
  update(): void {
    const { isNew, mm, stepS, noiseMm, jitterS } = this.sample;
    if (Number.isNaN(this.positionMm)) this.positionMm = mm - this.zeroMm;
    if (!isNew || !(stepS > 0)) return;
    const radS = Math.min(Math.cbrt((4 * (SPEED_NOISE_MM_S / noiseMm) ** 2) / stepS), FASTEST_RAD_S);
    const kept = Math.exp(-radS * stepS);
    const plainMm = PLAIN_MM + PLAIN_NOISES * (noiseMm + Math.abs(this.speedMmS) * jitterS);
    const mostMm = (plainMm + Math.abs(this.lastInnovationMm)) * Math.max(GROWTH_PER_S * stepS, 1);
    const offMm = mm - this.zeroMm - this.positionMm - this.speedMmS * stepS;
    const innovationMm = Math.min(Math.max(offMm, -mostMm), mostMm);
    this.lastInnovationMm = innovationMm;
    this.positionMm += this.speedMmS * stepS + (1 - kept * kept) * innovationMm;
    this.speedMmS += ((1 - kept) ** 2 * innovationMm) / stepS;
  }
}
