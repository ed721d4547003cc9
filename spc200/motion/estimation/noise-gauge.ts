// Measures the sensor's noise and resolution in passing.

const MEMORY_SAMPLES = 400;
/** A knock or a jump counts as no more than this many standard deviations. */
const WIDEST_DEVIATIONS = 4;
/** That of 12 bits over 2 m. */
const COARSEST_ROUNDING_MM = 0.15;

/** From the samples' third difference, in which smooth motion all but vanishes. */
export class NoiseGauge {
  noiseMm = 0;
  /** The smallest change seen, as noise. A coarse sensor shows none at rest, and all of it in motion. */
  roundingMm = 0;
  /** Set before each update. */
  sampleMm = 0;
  smooth = false;

  private readonly earlierMm = new Float64Array(3);
  private smoothSamples = 0;

  constructor(expectedMm: number) {
    this.noiseMm = expectedMm;
  }

  update(): void {
    const { earlierMm, sampleMm, noiseMm } = this;
    const differenceMm = sampleMm - earlierMm[2] + 3 * (earlierMm[1] - earlierMm[0]);
    const roundingMm = Math.abs(sampleMm - earlierMm[0]) / Math.sqrt(12);
    const plausible = roundingMm > 0 && roundingMm < COARSEST_ROUNDING_MM && this.smoothSamples > 0;
    if (plausible && (this.roundingMm === 0 || roundingMm < this.roundingMm)) this.roundingMm = roundingMm;
    earlierMm[2] = earlierMm[1];
    earlierMm[1] = earlierMm[0];
    earlierMm[0] = sampleMm;
    this.smoothSamples = this.smooth ? Math.min(this.smoothSamples + 1, 4) : 0;
    // A coarse sensor at rest repeats itself, which says nothing of its steps.
    if (this.smoothSamples < 4 || Math.abs(differenceMm) < 1e-9) return;
    const squareMm2 = Math.min((differenceMm * differenceMm) / 20, (WIDEST_DEVIATIONS * noiseMm) ** 2);
    this.noiseMm = Math.sqrt(noiseMm * noiseMm + (squareMm2 - noiseMm * noiseMm) / MEMORY_SAMPLES);
  }
}
