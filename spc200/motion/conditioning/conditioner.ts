// Turns the sensor's voltage into samples that can be trusted, without delaying them.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../channel.ts";
import { HumCanceller } from "./hum-canceller.ts";
import { NoiseGauge } from "./noise-gauge.ts";
import { Sample } from "./sample.ts";
import { SampleGate } from "./sample-gate.ts";

/** reading → less the hum → gate → sample. The hum and the noise are learnt from the samples that pass. */
export class Conditioner {
  readonly sample = new Sample();
  readonly gate: SampleGate;

  private readonly channel: AxisChannel;
  private readonly mmPerVolt: number;
  private readonly hum: HumCanceller;
  private readonly gauge: NoiseGauge;

  constructor(strokeMm: number, channel: AxisChannel) {
    this.channel = channel;
    this.mmPerVolt = strokeMm / FULL_SCALE_VOLTS;
    this.hum = new HumCanceller(strokeMm, channel, this.sample);
    this.gate = new SampleGate(strokeMm, channel, this.sample);
    this.gauge = new NoiseGauge(channel, this.sample);
  }

  /** Once a scan. */
  update(): void {
    const { sample, channel } = this;
    sample.arrived = channel.sampleIsNew && Number.isFinite(channel.sensorVolts);
    if (sample.arrived) {
      const readingMm = channel.sensorVolts * this.mmPerVolt;
      sample.changeMm = readingMm - sample.readingMm;
      sample.readingMm = readingMm;
    }
    this.hum.predict();
    this.gate.update();
    this.gauge.update();
    this.hum.learn();
  }
}
