// Measures the sensor's noise, its step, and the doubt about a sample's instant, all the time.
import type { AxisChannel } from "../channel.ts";
import { BandNoise } from "./band-noise.ts";
import type { Sample } from "./sample.ts";

const MEMORY_SAMPLES = 300;
const FIRST_SAMPLES = 12;
/** A knock counts as no more than this many standard deviations. */
const WIDEST_DEVIATIONS = 4;
/** No cable is quieter, and no sensor more punctual, for long. */
const QUIETEST_MM = 0.006;
const LEAST_JITTER_S = 0.00008;
const POSSIBLE_JITTER_S = 0.0005;
/** Less, over three samples, is no speed to learn the jitter from. */
const MOVED_NOISES = 6;
const MOST_JITTER_S = 0.005;
/** That of 12 bits over 2 m. */
const COARSEST_STEP_MM = 0.52;
/** Between samples that lie far apart, a moving piston's own jerk would pass for noise. */
const USUAL_JERK_MM_S3 = 300_000;
/** The band's figure scatters more, and should count only where it is clearly the larger. */
const BAND_SHARE = 0.85;
const MOVING_MM_S = 20;

/**
 * From the third difference, in which motion all but vanishes: ringing at 30 Hz shows with 0.15 % of its size.
 *
 *     variance = noise² + (speed · jitter)²
 */
export class NoiseGauge {
  private readonly sample: Sample;
  /** The last three samples, newest first, and the times between them. */
  private readonly earlierMm = new Float64Array(3);
  private readonly gapsS = new Float64Array(2);
  private readonly band: BandNoise;
  private whiteMm: number;
  private known = 0;
  private samples = FIRST_SAMPLES;
  /** The smallest change seen. A coarse sensor shows no noise at rest, and all of its step in motion. */
  private stepMm = Number.POSITIVE_INFINITY;

  constructor(channel: AxisChannel, sample: Sample) {
    this.band = new BandNoise(channel, sample);
    this.whiteMm = sample.noiseMm;
    this.sample = sample;
  }

  update(): void {
    const { sample, earlierMm, gapsS } = this;
    const changeMm = Math.abs(sample.changeMm);
    if (changeMm > 0 && changeMm < COARSEST_STEP_MM && sample.isNew)
      this.stepMm = Math.min(this.stepMm, changeMm);
    if (!sample.isNew) return;
    if (sample.stepped || sample.stepS === 0) this.known = 0;
    if (this.known === 3) this.learn();
    else this.known++;
    this.band.update();
    sample.noiseMm = Math.max(this.whiteMm, BAND_SHARE * this.band.noiseMm);
    earlierMm[2] = earlierMm[1];
    earlierMm[1] = earlierMm[0];
    earlierMm[0] = sample.mm;
    gapsS[1] = gapsS[0];
    gapsS[0] = sample.stepS;
  }

  private learn(): void {
    const { sample, earlierMm, gapsS } = this;
    const { jitterS } = sample;
    const noiseMm = this.whiteMm;
    // The parabola through the last three samples, carried on to this one.
    const nearS = sample.stepS;
    const middleS = nearS + gapsS[0];
    const farS = middleS + gapsS[1];
    const near = (middleS * farS) / (gapsS[0] * (farS - nearS));
    const far = (nearS * middleS) / (gapsS[1] * (farS - nearS));
    const middle = 1 - near - far;
    const missMm = sample.mm - near * earlierMm[0] - middle * earlierMm[1] - far * earlierMm[2];
    const spread = 1 + near * near + middle * middle + far * far;

    const speedMmS = Math.abs(sample.speedMmS);
    const bentMm = (USUAL_JERK_MM_S3 * Math.min(speedMmS / MOVING_MM_S, 1) * nearS * middleS * farS) / 6;
    const timingMm2 = (speedMmS * jitterS) ** 2;
    const expectedMm2 = noiseMm * noiseMm + timingMm2 + (bentMm * bentMm) / spread;
    const excess = Math.min((missMm * missMm) / spread / expectedMm2, WIDEST_DEVIATIONS ** 2) - 1;
    this.samples = Math.min(this.samples + 1, MEMORY_SAMPLES);
    // Each cause takes the blame by its share of what it could explain.
    const possibleMm2 = (speedMmS * Math.max(jitterS, POSSIBLE_JITTER_S)) ** 2;
    const allMm2 = expectedMm2 - timingMm2 + possibleMm2;
    const noiseShare = (noiseMm * noiseMm) / allMm2;
    const roundingMm = this.stepMm < COARSEST_STEP_MM ? this.stepMm / Math.sqrt(12) : 0;
    this.whiteMm = Math.max(
      noiseMm * Math.sqrt(1 + (noiseShare * noiseShare * excess) / this.samples),
      roundingMm,
      QUIETEST_MM,
    );
    if (Math.abs(sample.mm - earlierMm[2]) < MOVED_NOISES * sample.noiseMm) return;
    const learntS = jitterS * Math.sqrt(1 + ((possibleMm2 / allMm2) * excess) / MEMORY_SAMPLES);
    sample.jitterS = Math.min(Math.max(learntS, LEAST_JITTER_S), MOST_JITTER_S);
  }
}
