// A record of the valve's voltage and the conditioned samples: all that the fit knows of a run.
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import { SensorSurvey } from "./sensor-survey.ts";

export const LONGEST_RUN_S = 150;

/** What was being done to the axis. In "none" the regulator may have the valve, so nothing there is fitted. */
export const PARTS = [
  "none",
  "listening",
  "probing",
  "trying",
  "ends",
  "middle",
  "sweep",
  "wide",
  "creep",
  "pauses",
  "breakaway",
] as const;
export type Part = (typeof PARTS)[number];

/** Samples in a row that belong to one part: from `first` up to `end`. */
export interface Stretch {
  readonly part: Part;
  readonly first: number;
  end: number;
}

export class Log {
  private timeS = 0;
  scans = 0;
  readonly scanS: Float64Array;
  /** The integral of the voltage beyond 5 V up to each scan: any stretch's mean is a difference of two. */
  readonly sumVoltS: Float64Array;
  samples = 0;
  readonly sampleS: Float64Array;
  /** From the axis zero. */
  readonly sampleMm: Float64Array;
  readonly stretches: Stretch[] = [];
  readonly sensor = new SensorSurvey();
  private heldVolts = 0;

  constructor(capacity: number) {
    this.scanS = new Float64Array(capacity);
    this.sumVoltS = new Float64Array(capacity);
    this.sampleS = new Float64Array(capacity);
    this.sampleMm = new Float64Array(capacity);
  }

  /** At the end of a scan, once its voltage is settled. */
  record(channel: AxisChannel, sample: Sample, part: Part): void {
    if (this.scans === this.scanS.length) return;
    const scan = this.scans++;
    this.timeS += channel.stepS;
    this.scanS[scan] = this.timeS;
    this.sumVoltS[scan] = scan === 0 ? 0 : this.sumVoltS[scan - 1] + this.heldVolts * channel.stepS;
    this.heldVolts = channel.valveVolts - SAFE_VALVE_VOLTS;
    this.sensor.watch(channel, sample, part !== "none");
    if (part === "listening") this.sensor.listen(channel, sample);
    else if (part === "middle" || part === "sweep") this.sensor.time(sample);
    if (!sample.isNew || !(channel.stepS > 0)) return;
    if (this.stretches.at(-1)?.part !== part) this.stretches.push({ part, first: this.samples, end: 0 });
    this.sampleS[this.samples] = this.timeS;
    this.sampleMm[this.samples++] = sample.mm;
    this.stretches[this.stretches.length - 1].end = this.samples;
  }

  /** Copies, which do not grow with the log. `since` is a count of samples. */
  stretchesOf(parts: readonly Part[], since = 0): Stretch[] {
    return this.stretches
      .filter(({ part, end }) => parts.includes(part) && end > since + 1)
      .map(({ part, first, end }) => ({ part, first: Math.max(first, since), end }));
  }

  /** The mean time from one sample to the next. */
  sampleStepS({ first, end }: Stretch): number {
    return (this.sampleS[end - 1] - this.sampleS[first]) / Math.max(end - 1 - first, 1);
  }
}
