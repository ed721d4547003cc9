// Measures the noise near the loop's own frequencies, where a filtered, held or humming sensor has most of it.
import type { AxisChannel } from "../channel.ts";
import type { Sample } from "./sample.ts";

const BLOCK_SAMPLES = 4;
const MEMORY_BLOCKS = 100;
const FIRST_BLOCKS = 4;
/** A slip counts as no more than this many standard deviations. */
const WIDEST_DEVIATIONS = 3;
const STEADY_VOLTS = 0.05;
/** Over three blocks, a piston that stands moves by less than this, and than this many noises. */
const STANDING_MM = 0.1;
const STANDING_NOISES = 4;

/** From the third difference of the means of four samples. Ringing would show in that, so the valve has to stand still. */
export class BandNoise {
  /** The white noise that would be as strong there. */
  noiseMm = 0;

  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  /** The last three means, newest first. */
  private readonly meansMm = new Float64Array(3);
  private sumMm = 0;
  private steadySamples = 0;
  private steadyVolts = 0;
  private blocks = FIRST_BLOCKS;

  constructor(channel: AxisChannel, sample: Sample) {
    this.channel = channel;
    this.sample = sample;
  }

  /** With each new sample. */
  update(): void {
    const { sample, meansMm } = this;
    if (sample.lasted || Math.abs(this.channel.valveVolts - this.steadyVolts) > STEADY_VOLTS) {
      this.steadyVolts = this.channel.valveVolts;
      this.steadySamples = 0;
      this.sumMm = 0;
    }
    this.sumMm += sample.mm;
    if (++this.steadySamples % BLOCK_SAMPLES > 0) return;
    const meanMm = this.sumMm / BLOCK_SAMPLES;
    const stands = Math.abs(meanMm - meansMm[2]) < STANDING_MM + STANDING_NOISES * sample.noiseMm;
    if (this.steadySamples > 4 * BLOCK_SAMPLES && stands) {
      const differenceMm = meanMm - meansMm[2] + 3 * (meansMm[1] - meansMm[0]);
      const squareMm2 = Math.min(
        (BLOCK_SAMPLES * differenceMm ** 2) / 20,
        (WIDEST_DEVIATIONS * sample.noiseMm) ** 2,
      );
      this.blocks = Math.min(this.blocks + 1, MEMORY_BLOCKS);
      this.noiseMm = Math.sqrt(this.noiseMm ** 2 + (squareMm2 - this.noiseMm ** 2) / this.blocks);
    }
    this.steadySamples = Math.min(this.steadySamples, 5 * BLOCK_SAMPLES);
    meansMm[2] = meansMm[1];
    meansMm[1] = meansMm[0];
    meansMm[0] = meanMm;
    this.sumMm = 0;
  }
}
