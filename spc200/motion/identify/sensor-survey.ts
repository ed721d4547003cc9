// Gathers what a run shows of the sensor and its link.
import type { AxisChannel } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import type { Measurements } from "../measurements.ts";

type Surveyed =
  "noiseMm" | "humMm" | "humHz" | "spikesPerS" | "sensorStepMm" | "sampleCycleS" | "jitterS" | "linkDelayS";

export class SensorSurvey {
  /** As conditioning had them at the end of the latest rest. */
  noiseMm = 0;
  humMm = 0;
  humHz = 50;
  private linkDelayS = 0;
  private stepMm = Number.POSITIVE_INFINITY;
  private spikesBefore = 0;
  private spikes = 0;
  private watchedS = 0;
  private runningSamples = 0;
  private runningS = 0;
  private sumJitterS = 0;

  get findings(): Required<Pick<Measurements, Surveyed>> {
    const { noiseMm, humMm, humHz, linkDelayS } = this;
    const samples = Math.max(this.runningSamples, 1);
    return {
      noiseMm,
      humMm,
      humHz,
      spikesPerS: this.spikes / this.watchedS,
      sensorStepMm: Number.isFinite(this.stepMm) ? this.stepMm : 0,
      sampleCycleS: this.runningS / samples,
      jitterS: this.sumJitterS / samples,
      linkDelayS,
    };
  }

  /** Each scan. Spikes are counted only while `counting`. */
  watch({ stepS }: AxisChannel, sample: Sample, counting: boolean): void {
    if (counting) {
      this.spikes += sample.spikes - this.spikesBefore;
      this.watchedS += stepS;
    }
    this.spikesBefore = sample.spikes;
    if (sample.isNew && Math.abs(sample.changeMm) > 0)
      this.stepMm = Math.min(this.stepMm, Math.abs(sample.changeMm));
  }

  /** While the piston stands. */
  listen(channel: AxisChannel, sample: Sample): void {
    this.noiseMm = sample.noiseMm;
    this.humMm = sample.humMm;
    this.humHz = sample.humHz;
    this.linkDelayS = channel.linkDelayS;
  }

  /** While it runs. A coarse sensor that only waited for its next step is not a slow one. */
  time(sample: Sample): void {
    if (!sample.isNew || !(Math.abs(sample.changeMm) > 1.5 * this.stepMm)) return;
    this.runningSamples++;
    this.runningS += sample.stepS;
    this.sumJitterS += sample.jitterS;
  }
}
