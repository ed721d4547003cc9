// Reads an axis's sensor as a meter on its wire would, and remembers the voltages at the end stops.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";

const SMOOTHING_S = 0.05;
/** It stands once the smoothed reading has stayed this near, for this long. */
const STILL_MM = 0.4;
const STILL_S = 0.5;

export class SensorMeter {
  /** Smoothed, without hum and spikes; on the scale that the project file gives now. NaN without a reading. */
  mm = Number.NaN;
  /** On the same scale. NaN until taught. */
  readonly endsMm = { lower: Number.NaN, upper: Number.NaN };
  private readonly strokeMm: number;
  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private stoodAtMm = Number.NaN;
  private stillS = 0;

  constructor(strokeMm: number, channel: AxisChannel, sample: Sample) {
    this.strokeMm = strokeMm;
    this.channel = channel;
    this.sample = sample;
  }

  get still(): boolean {
    return this.stillS >= STILL_S;
  }

  /** Negative for a reversed sensor. */
  get voltsPerMm(): number {
    const { wireVolts } = this.channel;
    return (wireVolts[1] - wireVolts[0]) / this.strokeMm;
  }

  voltsAt(mm: number): number {
    return this.channel.wireVolts[0] + this.voltsPerMm * mm;
  }

  /** After a time without `update`. */
  restart(): void {
    this.mm = Number.NaN;
    this.stillS = 0;
  }

  /** Once a scan. */
  update(): void {
    const { stepS, sensorVolts } = this.channel;
    if (!Number.isFinite(sensorVolts)) this.mm = Number.NaN;
    else if (Number.isNaN(this.mm)) this.mm = (sensorVolts * this.strokeMm) / FULL_SCALE_VOLTS;
    else this.mm += ((this.sample.mm - this.mm) * stepS) / (SMOOTHING_S + stepS);
    if (Math.abs(this.mm - this.stoodAtMm) <= STILL_MM) this.stillS += stepS;
    else {
      this.stoodAtMm = this.mm;
      this.stillS = 0;
    }
  }
}
