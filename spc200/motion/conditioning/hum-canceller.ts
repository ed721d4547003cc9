// Learns the mains hum on the sensor, so that it can be subtracted: a notch too narrow to cost the loop any phase.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../channel.ts";
import type { Sample } from "./sample.ts";

const MAINS_HZ = [50, 60];
const STRONGEST_VOLTS = 0.03;
const WIDEST_OFFSET_RAD_S = 2 * Math.PI;
/** Slower sampling folds the hum down among the frequencies of real motion. */
const LONGEST_CYCLE_S = 0.0065;
/** The notch's half-width, in rad/s: this much, and this much more for each noise of amplitude, up to the widest. */
const SEARCHING_RAD_S = 1.5;
const RAD_S_PER_NOISE = 3;
const WIDEST_RAD_S = 12;
/** Of the noise. A weaker tone has no phase worth following. */
const LOCKING_SHARE = 0.3;
/** Motion is taken out by a triple pole here. It lets this share of the hum's power through. */
const TREND_RAD_S = 200;
const PASSED_POWER = 0.55;
const TREND_SETTLING_S = 0.04;
/** The trend rings on after a sudden stop, so the speed is remembered. */
const SPEED_MEMORY_S = 0.02;

/** One tone: cosineMm · cos(phase) + sineMm · sin(phase). */
class Tone {
  readonly nominalRadS: number;
  offsetRadS = 0;
  phase = 0;
  cosineMm = 0;
  sineMm = 0;

  constructor(hz: number) {
    this.nominalRadS = 2 * Math.PI * hz;
  }
}

/** Least mean squares with filtered references, and a frequency-locked loop for each tone. */
export class HumCanceller {
  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private readonly mostMm: number;
  private readonly tones = MAINS_HZ.map((hz) => new Tone(hz));
  /** Each tone's cosine and sine, then the reading. All pass through the same filter, whatever the timing. */
  private readonly signals = new Float64Array(2 * MAINS_HZ.length + 1);
  private readonly residuals = new Float64Array(this.signals.length);
  private readonly trends = new Float64Array(3 * this.signals.length);
  private unsettledS = Number.POSITIVE_INFINITY;
  private speedMmS = 0;

  constructor(strokeMm: number, channel: AxisChannel, sample: Sample) {
    this.channel = channel;
    this.sample = sample;
    this.mostMm = (strokeMm * STRONGEST_VOLTS) / FULL_SCALE_VOLTS;
  }

  predict(): void {
    const { tones, signals } = this;
    let humMm = 0;
    for (let index = 0; index < tones.length; index++) {
      const tone = tones[index];
      tone.phase += (tone.nominalRadS + tone.offsetRadS) * this.channel.stepS;
      tone.phase -= 2 * Math.PI * Math.round(tone.phase / (2 * Math.PI));
      signals[2 * index] = Math.cos(tone.phase);
      signals[2 * index + 1] = Math.sin(tone.phase);
      humMm += tone.cosineMm * signals[2 * index] + tone.sineMm * signals[2 * index + 1];
    }
    this.sample.humNowMm = humMm;
  }

  learn(): void {
    const { sample, tones, residuals } = this;
    const { stepS, noiseMm } = sample;
    if (!sample.isNew) return;
    this.removeTrends();
    this.speedMmS = Math.max(Math.abs(sample.speedMmS), this.speedMmS / (1 + stepS / SPEED_MEMORY_S));
    if (this.unsettledS > 0 || stepS > LONGEST_CYCLE_S) return;

    let errorMm = residuals[residuals.length - 1];
    for (let index = 0; index < tones.length; index++)
      errorMm -=
        tones[index].cosineMm * residuals[2 * index] + tones[index].sineMm * residuals[2 * index + 1];
    // A knock or a ringing loop is no hum.
    errorMm = Math.min(Math.max(errorMm, -this.mostMm), this.mostMm);
    const doubtMm = Math.sqrt(noiseMm * noiseMm + (this.speedMmS * sample.jitterS) ** 2);
    sample.humMm = 0;
    for (let index = 0; index < tones.length; index++) {
      const tone = tones[index];
      const { cosineMm, sineMm } = tone;
      const amplitudeMm = Math.sqrt(cosineMm * cosineMm + sineMm * sineMm);
      const radS = Math.min(
        (SEARCHING_RAD_S * noiseMm + RAD_S_PER_NOISE * amplitudeMm) / doubtMm,
        WIDEST_RAD_S,
      );
      // After a gap the trend is far off, and its residuals are large.
      const power = residuals[2 * index] ** 2 + residuals[2 * index + 1] ** 2;
      const stepMm = (2 * radS * stepS * errorMm) / Math.max(power, PASSED_POWER);
      const kept = amplitudeMm > this.mostMm ? this.mostMm / amplitudeMm : 1;
      tone.cosineMm = kept * cosineMm + stepMm * residuals[2 * index];
      tone.sineMm = kept * sineMm + stepMm * residuals[2 * index + 1];
      // Weights that keep turning show a frequency that is off.
      const turnedRad =
        (sineMm * tone.cosineMm - cosineMm * tone.sineMm) /
        (amplitudeMm * amplitudeMm + noiseMm * noiseMm * 0.1);
      const offsetRadS =
        amplitudeMm > LOCKING_SHARE * noiseMm
          ? tone.offsetRadS + (radS / 4) * turnedRad
          : tone.offsetRadS / (1 + SEARCHING_RAD_S * stepS);
      tone.offsetRadS = Math.min(Math.max(offsetRadS, -WIDEST_OFFSET_RAD_S), WIDEST_OFFSET_RAD_S);
      if (amplitudeMm < sample.humMm) continue;
      sample.humMm = amplitudeMm;
      sample.humHz = (tone.nominalRadS + tone.offsetRadS) / (2 * Math.PI);
    }
  }

  /** An α-β-γ filter on each signal; what it fails to predict is the residual. */
  private removeTrends(): void {
    const { signals, residuals, trends } = this;
    const { stepS, stepped, readingMm } = this.sample;
    signals[signals.length - 1] = readingMm;
    if (stepped || stepS === 0 || stepS > TREND_SETTLING_S || this.unsettledS > TREND_SETTLING_S) {
      trends.fill(0);
      trends[trends.length - 3] = readingMm;
      this.unsettledS = TREND_SETTLING_S;
      return;
    }
    this.unsettledS = Math.max(this.unsettledS - stepS, 0);
    const kept = Math.exp(-TREND_RAD_S * stepS);
    const taken = 1 - kept;
    const alpha = 1 - kept * kept * kept;
    const betaPerS = (1.5 * taken * taken * (1 + kept)) / stepS;
    const gammaPerS2 = (taken * taken * taken) / (stepS * stepS);
    for (let index = 0; index < signals.length; index++) {
      const at = 3 * index;
      const expected = trends[at] + (trends[at + 1] + (trends[at + 2] * stepS) / 2) * stepS;
      const residual = signals[index] - expected;
      residuals[index] = residual;
      trends[at] = expected + alpha * residual;
      trends[at + 1] += trends[at + 2] * stepS + betaPerS * residual;
      trends[at + 2] += gammaPerS2 * residual;
    }
  }
}
