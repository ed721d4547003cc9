// Keeps a stray sample from the observer, and tells when the latest samples agree well enough to start from.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../channel.ts";

const LEAST_DOUBT_MM = 0.2;
/** Two and a half steps of a 12-bit sensor. */
const DOUBT_SHARE_OF_STROKE = 1 / 1600;
/** More than full pressure gives the lightest load. */
export const HARDEST_MM_S2 = 150_000;
/** A load that falls, or swings on the trapped air. */
const COASTING_MM_S2 = 40_000;
/** A sample's true instant may be off by this share of the cycle; over a link, by a whole one. */
const SCAN_JITTER = 0.25;
/** One sample is always withheld. At low speed, further ones are, within this time. */
const LONGEST_WITHHELD_S = 0.007;
const MOST_WITHHELD = 3;
const LONGEST_STEADY_GAP_S = 0.02;
const AGREEING_SAMPLES = 5;
/** A lasting step of this size is no motion that the observer could follow. */
const STEP_MM = 2;

/** Positions count from the sensor's zero. */
export class SampleGate {
  /** Set before each update: the valve is shut, so nothing sudden is to be expected. */
  valveShut = true;

  /** This scan has a sample for the observer. */
  passes = false;
  /** That sample has nothing to do with those before it. */
  stepped = false;
  /** The latest sample that passed, and the latest of all. */
  sampleMm = Number.NaN;
  readingMm = 0;
  /** Since a sample was last missing, late or out of line. */
  steadyS = 0;

  private readonly channel: AxisChannel;
  private readonly mmPerVolt: number;
  private readonly doubtMm: number;
  private speedMmS = 0;
  private gapS = 0;
  private lastGapS = 0;
  private withheld = 0;
  /** The latest samples that each lay where the two before it pointed. */
  private runSamples = 0;
  private runStartMm = 0;
  private runS = 0;

  constructor(strokeMm: number, channel: AxisChannel) {
    this.channel = channel;
    this.mmPerVolt = strokeMm / FULL_SCALE_VOLTS;
    this.doubtMm = Math.max(LEAST_DOUBT_MM, DOUBT_SHARE_OF_STROKE * strokeMm);
  }

  get agrees(): boolean {
    return this.passes && this.runSamples >= AGREEING_SAMPLES;
  }

  /** Over the agreeing samples. What a step of the sensor could explain is no motion. */
  get agreedSpeedMmS(): number {
    const goneMm = this.sampleMm - this.runStartMm;
    return Math.abs(goneMm) < this.doubtMm / 2 ? 0 : goneMm / this.runS;
  }

  /** Only samples from now on count toward `agrees`. */
  forgetRun(): void {
    this.runSamples = 0;
  }

  update(): void {
    const { stepS, sensorVolts, sampleIsNew, linkCycleS } = this.channel;
    this.gapS += stepS;
    this.passes = false;
    this.stepped = false;
    if (!sampleIsNew) return;
    if (!Number.isFinite(sensorVolts)) {
      this.runSamples = 0;
      this.steadyS = 0;
      return;
    }
    const { gapS, valveShut } = this;
    const sampleMm = sensorVolts * this.mmPerVolt;
    this.readingMm = sampleMm;
    const offMm = Math.abs(sampleMm - this.sampleMm - this.speedMmS * gapS);
    const jitterS = linkCycleS > 0 ? linkCycleS : SCAN_JITTER * gapS;
    const allowedMm = this.doubtMm + Math.abs(this.speedMmS) * jitterS;
    const bendS2 = (gapS * (gapS + this.lastGapS)) / 2;
    const slow = Math.abs(this.speedMmS) * this.lastGapS < this.doubtMm;
    // NaN, before the first sample, is no doubt.
    const doubtful = offMm > allowedMm + (slow && valveShut ? 0 : HARDEST_MM_S2 * bendS2);
    this.steadyS = doubtful || gapS > LONGEST_STEADY_GAP_S ? 0 : this.steadyS + gapS;
    if (
      doubtful &&
      (this.withheld === 0 || (slow && this.withheld < MOST_WITHHELD && gapS < LONGEST_WITHHELD_S))
    ) {
      this.withheld++;
      this.runSamples = 0;
      return;
    }

    this.passes = true;
    this.stepped = doubtful && valveShut && offMm > STEP_MM + COASTING_MM_S2 * bendS2;
    if (offMm > allowedMm + COASTING_MM_S2 * bendS2) this.runSamples = 0;
    this.runS += gapS;
    if (this.runSamples++ === 0) {
      this.runStartMm = sampleMm;
      this.runS = 0;
    }
    this.runSamples = Math.min(this.runSamples, AGREEING_SAMPLES);
    const known = gapS > 0 && !this.stepped && !Number.isNaN(offMm);
    this.speedMmS = known ? (sampleMm - this.sampleMm) / gapS : 0;
    this.sampleMm = sampleMm;
    this.lastGapS = gapS;
    this.gapS = 0;
    this.withheld = 0;
  }
}
