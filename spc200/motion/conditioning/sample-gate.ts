// Leaves out repeated readings and spikes, and tells when the latest samples agree well enough to start from.
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "./sample.ts";

const LEAST_DOUBT_MM = 0.2;
/** Two and a half steps of a 12-bit sensor. */
const DOUBT_SHARE_OF_STROKE = 1 / 1600;
const DOUBT_NOISES = 9;
/** More than full pressure gives the lightest load. */
export const HARDEST_MM_S2 = 150_000;
/** A load that falls, or swings on the trapped air. */
const COASTING_MM_S2 = 40_000;
/** A piston that slips under a shut valve begins more gently than this. */
const LEAST_STIR_MM = 0.06;
const STIRRING_MM_S2 = 10_000;
/** Within this of 5 V, the valve does nothing sudden. */
const SHUT_VOLTS = 0.4;
/** A sample's true instant may be off by this much, or by this many times the usual; over a link, by a cycle. */
const LEAST_MISTIMING_S = 0.0006;
const MISTIMING_JITTERS = 4;
const SPEED_LAG_S = 0.002;
/** One reading is always withheld. Further ones are, within this time. */
const LONGEST_SPIKE_S = 0.013;
export const LONGEST_SPIKE_SAMPLES = 3;
/** A sensor with a clock of its own repeats itself for up to this long. */
const LONGEST_REPEAT_S = 0.0045;
const OWN_CLOCK_SHARE = 0.1;
const REPEAT_MEMORY_SAMPLES = 200;
const LONGEST_STEADY_GAP_S = 0.02;
const AGREEING_SAMPLES = 5;
/** A lasting step of this size is no motion that the estimator could follow. */
const STEP_MM = 2;

export class SampleGate {
  /** Since a sample was last missing, late or out of line. */
  steadyS = 0;

  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private readonly leastDoubtMm: number;
  /** This scan's reading, less the hum. */
  private mm = 0;
  private doubtMm = 0;
  private gapS = 0;
  /** How many readings in a row were withheld, how far off the first was, and its gap. */
  private withheld = 0;
  private spikeMm = 0;
  private spikeS = 0;
  /** The side on which the first lay, or 0 once another has lain on the other side. */
  private spikeSide = 0;
  /** The latest samples that each lay where those before it pointed. */
  private runSamples = 0;
  private runStartMm = 0;
  private runS = 0;

  constructor(strokeMm: number, channel: AxisChannel, sample: Sample) {
    this.channel = channel;
    this.sample = sample;
    this.leastDoubtMm = Math.max(LEAST_DOUBT_MM, DOUBT_SHARE_OF_STROKE * strokeMm);
  }

  get agrees(): boolean {
    return this.sample.arrived && this.runSamples >= AGREEING_SAMPLES;
  }

  /** Over the agreeing samples. What noise or a step of the sensor could explain is no motion. */
  get agreedSpeedMmS(): number {
    const goneMm = this.sample.mm - this.runStartMm;
    return Math.abs(goneMm) < this.doubtMm / 2 || this.runS === 0 ? 0 : goneMm / this.runS;
  }

  /** Only samples from now on count toward `agrees`. */
  forgetRun(): void {
    this.runSamples = 0;
  }

  update(): void {
    const { sample, channel } = this;
    this.gapS += channel.stepS;
    sample.isNew = false;
    sample.stepped = false;
    if (!sample.arrived) {
      if (channel.sampleIsNew) this.distrust();
      return;
    }
    const { gapS } = this;
    const { speedMmS, noiseMm } = sample;
    const mm = sample.readingMm - sample.humNowMm;
    this.doubtMm = Math.max(this.leastDoubtMm, DOUBT_NOISES * noiseMm);
    this.mm = mm;
    const stands = this.stands();
    // A piston stops too, and a fine sensor repeats itself by chance. So it has to have shown a clock of its own.
    const repeats = stands && sample.repeatShare > OWN_CLOCK_SHARE;
    if (repeats && gapS < LONGEST_REPEAT_S) {
      if (this.runSamples > 0) this.runSamples++;
      return;
    }

    const aheadMm = mm - sample.mm - speedMmS * gapS;
    const offMm = Math.abs(aheadMm);
    const mistimingS = Math.max(LEAST_MISTIMING_S, MISTIMING_JITTERS * sample.jitterS, channel.linkCycleS);
    const allowedMm = this.doubtMm + Math.abs(speedMmS) * mistimingS;
    const bendS2 = gapS * ((gapS + sample.stepS) / 2 + SPEED_LAG_S);
    const shut = Math.abs(channel.valveVolts - SAFE_VALVE_VOLTS) < SHUT_VOLTS;
    const standing = shut && Math.abs(speedMmS) * sample.stepS < this.doubtMm;
    const stirMm =
      Math.max(LEAST_STIR_MM, DOUBT_NOISES * noiseMm, Math.abs(speedMmS) * gapS) + STIRRING_MM_S2 * bendS2;
    const possibleMm = standing ? Math.min(allowedMm, stirMm) : allowedMm + HARDEST_MM_S2 * bendS2;
    // Time alone does not make a spike plausible: the reading has to come most of the way back.
    const mostMm =
      this.withheld > 0 ? Math.min(possibleMm, Math.max(allowedMm, this.spikeMm / 2)) : possibleMm;
    // NaN, before the first sample, is no doubt.
    const doubtful = !stands && offMm > mostMm;
    this.steadyS = doubtful || gapS > LONGEST_STEADY_GAP_S ? 0 : this.steadyS + gapS;
    if (doubtful && this.withheld === 0) {
      this.spikeMm = offMm;
      this.spikeS = gapS;
      this.spikeSide = aheadMm < 0 ? -1 : 1;
    } else if (doubtful && aheadMm * this.spikeSide < 0 && offMm + this.spikeMm > STEP_MM) this.spikeSide = 0;
    // Two spikes may follow each other. A step this large would only be a fault, which can wait for them.
    const isLarge = Math.min(offMm, this.spikeMm) > STEP_MM || this.spikeSide === 0;
    const mostWithheld = (isLarge ? 2 : 1) * LONGEST_SPIKE_SAMPLES;
    if (doubtful && this.withheld < mostWithheld && gapS - this.spikeS < LONGEST_SPIKE_S) {
      this.withheld++;
      this.runSamples = 0;
      return;
    }

    const unexplainedMm = offMm - allowedMm - COASTING_MM_S2 * bendS2;
    if (unexplainedMm > 0) this.runSamples = 0;
    if (this.withheld > 0 && !doubtful) sample.spikes++;
    sample.lasted = doubtful;
    sample.stepped = doubtful && shut && unexplainedMm > STEP_MM - this.leastDoubtMm;
    if (sample.stepped || repeats || gapS === 0 || Number.isNaN(offMm)) sample.speedMmS = 0;
    // After a step, only the last change shows the speed.
    else if (doubtful) sample.speedMmS = sample.changeMm / Math.max(channel.stepS, channel.linkCycleS) || 0;
    else sample.speedMmS = (speedMmS * SPEED_LAG_S + mm - sample.mm) / (SPEED_LAG_S + gapS);
    this.pass();
  }

  /** The reading is where the last sample was. At speed, that is counted against the sensor. */
  private stands(): boolean {
    const { sample, gapS } = this;
    const dueMm = Math.abs(sample.speedMmS) * gapS;
    const same = sample.changeMm === 0 && this.withheld === 0;
    if (dueMm < (same ? DOUBT_NOISES / 2 : DOUBT_NOISES) * sample.noiseMm) return same;
    const nearMm = Math.min(dueMm / 3, this.doubtMm);
    // A spike that points backward moves on with the piston, and may pass that place.
    const passes = this.withheld > 0 && Math.abs(sample.changeMm) > nearMm;
    const stands = !passes && Math.abs(this.mm - sample.mm) < nearMm;
    if (gapS < LONGEST_REPEAT_S)
      sample.repeatShare += ((stands ? 1 : 0) - sample.repeatShare) / REPEAT_MEMORY_SAMPLES;
    return stands;
  }

  private pass(): void {
    const { sample, gapS, mm } = this;
    this.runS += gapS;
    if (this.runSamples++ === 0) {
      this.runStartMm = mm;
      this.runS = 0;
    }
    this.runSamples = Math.min(this.runSamples, AGREEING_SAMPLES);
    sample.isNew = true;
    sample.mm = mm;
    sample.stepS = gapS;
    this.gapS = 0;
    this.withheld = 0;
  }

  private distrust(): void {
    this.runSamples = 0;
    this.steadyS = 0;
  }
}
