// What the cable adds between the sensor and the converter: white noise, mains hum and spikes.
import type { CylinderParameters } from "../cylinder-parameters.ts";
import { Scatter } from "../scatter.ts";

/** The mains swing by this much about `humHz`, once in some tens of seconds. */
export const HUM_DRIFT_HZ = 0.05;
const DRIFT_PERIOD_S = [20, 60] as const;
const LONGEST_SPIKE_SAMPLES = 3;

export class Interference {
  /** Set it, then `read`. Reading twice at one time is one sample. */
  timeS = 0;
  volts = 0;

  private readonly parameters: CylinderParameters;
  private readonly white: Scatter;
  private readonly spikes: Scatter;
  private readonly humRad: number;
  private readonly driftRad: number;
  private readonly driftPeriodS: number;
  private readAtS = -1;
  /** In mean gaps between spikes, so that their rate may change. */
  private untilSpike: number;
  private spikeSamplesLeft = 0;
  private spikeSign = 1;

  constructor(parameters: CylinderParameters) {
    const mains = new Scatter(parameters.seed, 1);
    this.parameters = parameters;
    this.white = new Scatter(parameters.seed, 2);
    this.spikes = new Scatter(parameters.seed, 3);
    this.humRad = mains.between(0, 2 * Math.PI);
    this.driftRad = mains.between(0, 2 * Math.PI);
    this.driftPeriodS = mains.between(...DRIFT_PERIOD_S);
    this.untilSpike = -Math.log(this.spikes.between(0, 1));
  }

  read(): void {
    const { noiseMv, humMv, humHz, spikeVolts, spikesPerS } = this.parameters;
    const { timeS, white } = this;
    if (timeS === this.readAtS) return;
    this.untilSpike -= (timeS - Math.max(this.readAtS, 0)) * spikesPerS;
    this.readAtS = timeS;
    while (this.untilSpike <= 0) this.beginSpike();
    this.volts = 0;
    if (this.spikeSamplesLeft > 0) {
      this.spikeSamplesLeft--;
      this.volts = this.spikeSign * spikeVolts;
    }
    if (noiseMv > 0) {
      // Box and Muller, for a true bell with its tails. Every 10 µs has its own pair of draws.
      white.index = (2 * Math.round(timeS * 1e5)) & 0x3fffffff;
      white.draw();
      const radius = Math.sqrt(-2 * Math.log(white.share));
      white.draw();
      this.volts += 0.001 * noiseMv * radius * Math.cos(2 * Math.PI * white.share);
    }
    if (humMv > 0) {
      const driftedRad =
        HUM_DRIFT_HZ *
        this.driftPeriodS *
        Math.sin((2 * Math.PI * timeS) / this.driftPeriodS + this.driftRad);
      const turns = humHz * timeS;
      this.volts +=
        0.001 * humMv * Math.sin(2 * Math.PI * (turns - Math.floor(turns)) + driftedRad + this.humRad);
    }
  }

  /** They come at random, so two may be close together. */
  private beginSpike(): void {
    const { spikes } = this;
    spikes.draw();
    this.spikeSamplesLeft = Math.ceil(LONGEST_SPIKE_SAMPLES * spikes.share);
    spikes.draw();
    this.spikeSign = spikes.share < 0.5 ? -1 : 1;
    spikes.draw();
    this.untilSpike -= Math.log(spikes.share);
  }
}
