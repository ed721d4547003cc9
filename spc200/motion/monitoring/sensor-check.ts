// Judges the sensor by its readings alone: a step that no piston could make, or noise that has died.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import { HARDEST_MM_S2 } from "../conditioning/sample-gate.ts";

const LEAST_JUMP_MM = 2;
const JUMP_NOISES = 15;
/** A sample that came over a link can be this much older than it seems. */
const LINK_JITTER_S = 0.04;
const SPEED_MEMORY_S = 0.05;

const RESTING_MM_S = 5;
const NOISE_MEMORY_SAMPLES = 200;
/** Flicker between two codes changes at most every other sample, and ends a hair further on. */
const LIVELY_CHANGE_SHARE = 0.65;
/** Nor does it ever skip a code. */
const LIVELY_SKIP_SHARE = 0.025;
/** A wider skip is a hunting piston on a coarse sensor. */
const WIDEST_NOISE_MM = 0.07;
const LIVELY_TURN_SHARE = 0.3;
/** Hum turns less often than noise. From this many codes on it is as good a sign of life. */
const LIVELY_HUM_CODES = 3;
const HUMMING_TURN_SHARE = 0.08;
const FROZEN_SAMPLES = 100;
const SUSPECT_SAMPLES = 16;
/** A sensor may clip its noise at either end. */
const CLIPPING_MM = 0.5;

export class SensorCheck {
  /** The step of this scan, if it was impossible; else 0. */
  jumpMm = 0;
  /** New samples in a row with the very same value. */
  sameSamples = 0;
  /** The latest sample, from the axis zero. */
  lastMm = Number.NaN;
  /** The highest speed of late, as it was when the reading last changed. */
  speedMmS = 0;

  private readonly strokeMm: number;
  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private gapS = 0;
  private suspectMm = 0;
  private direction = 0;
  private restingSamples = 0;
  private changeShare = 0;
  private turnShare = 0;
  private skipShare = 0;
  private codeMm = Infinity;
  private hums = false;

  constructor(settings: AxisSettings, channel: AxisChannel, sample: Sample) {
    this.sample = sample;
    this.strokeMm = settings.strokeMm;
    this.channel = channel;
  }

  /** It has been seen to flicker at rest, so a constant reading is suspect. */
  get noisy(): boolean {
    return this.restingSamples >= 30 && this.turnShare > 0.15;
  }

  /** It may have frozen, and no opening may be based on it. */
  get suspect(): boolean {
    return this.sameSamples >= SUSPECT_SAMPLES && this.lively;
  }

  get frozen(): boolean {
    return this.sameSamples >= FROZEN_SAMPLES && this.lively;
  }

  /** Its noise always spanned several codes, so a constant reading is proof. */
  private get lively(): boolean {
    return (
      this.restingSamples >= NOISE_MEMORY_SAMPLES &&
      (this.changeShare > LIVELY_CHANGE_SHARE || this.skipShare > LIVELY_SKIP_SHARE) &&
      this.turnShare > (this.hums ? HUMMING_TURN_SHARE : LIVELY_TURN_SHARE) &&
      Math.min(this.lastMm, this.strokeMm - this.lastMm) > CLIPPING_MM
    );
  }

  update(): void {
    const { sample } = this;
    this.jumpMm = 0;
    this.gapS += this.channel.stepS;
    if (!sample.arrived) return;
    if (this.gapS > 0) this.checkStep();
    if (sample.isNew) this.lastMm = sample.mm;
    if (sample.changeMm === 0) this.sameSamples++;
    else this.sameSamples = 0;
    this.gapS = 0;
  }

  /** An impossible step counts once it has lasted too long for a spike. */
  private checkStep(): void {
    const { sample, gapS } = this;
    const stepMm = Math.abs(sample.changeMm);
    const spanS = gapS + (this.channel.linkCycleS > 0 ? LINK_JITTER_S : 0);
    const sinceChangeS = gapS * (this.sameSamples + 1);
    const possibleMm =
      Math.max(LEAST_JUMP_MM, JUMP_NOISES * sample.noiseMm) +
      1.5 * this.speedMmS * spanS +
      (HARDEST_MM_S2 * gapS * spanS) / 2;
    if (stepMm > possibleMm && this.suspectMm === 0) this.suspectMm = sample.changeMm;
    if (!sample.isNew) return;
    if (sample.lasted) this.jumpMm = this.suspectMm;
    // Taken for a speed, a jump would hide the next one.
    else if (stepMm > 0 && stepMm <= possibleMm) {
      const rememberedMmS = (this.speedMmS * SPEED_MEMORY_S) / (SPEED_MEMORY_S + sinceChangeS);
      this.speedMmS = Math.max(
        Math.abs(sample.mm - this.lastMm) / Math.min(sample.stepS, 2 * gapS),
        rememberedMmS,
      );
      this.countFlicker();
    }
    this.suspectMm = 0;
  }

  /** A run of equal readings is counted only once it ends, so that a freeze does not erase the evidence. */
  private countFlicker(): void {
    const stepMm = Math.abs(this.sample.changeMm);
    const direction = this.sample.changeMm < 0 ? -1 : 1;
    const turned = direction !== this.direction;
    this.codeMm = Math.min(this.codeMm, stepMm);
    this.hums = this.sample.humMm > LIVELY_HUM_CODES * this.codeMm;
    if (turned || stepMm < Math.max(RESTING_MM_S * this.gapS, 0.05)) {
      const samples = Math.min(this.sameSamples + 1, NOISE_MEMORY_SAMPLES);
      this.restingSamples = Math.min(this.restingSamples + samples, NOISE_MEMORY_SAMPLES);
      this.changeShare += (1 - samples * this.changeShare) / this.restingSamples;
      const skipped = turned && stepMm > 1.5 * this.codeMm && stepMm < WIDEST_NOISE_MM;
      this.skipShare += ((skipped ? 1 : 0) - samples * this.skipShare) / this.restingSamples;
      this.turnShare += ((turned ? 1 : 0) - samples * this.turnShare) / this.restingSamples;
    }
    this.direction = direction;
  }
}
