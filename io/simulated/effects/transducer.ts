// The position sensor up to its output: a coupling with play, a lag, an update on its own clock, an uneven track.
import type { CylinderParameters } from "../cylinder-parameters.ts";
import { Scatter } from "../scatter.ts";

/** How far the sensor's clock is off, as a share. It sets how fast the samples' age beats against the scan. */
const CLOCK_ERROR = [0.001, 0.03] as const;
/** The clock wanders by this share of its error, in this time. */
const [WANDER_SHARE, WANDER_S] = [0.3, 23];
/** A sensor that updates faster counts as continuous. */
const SHORTEST_UPDATE_S = 1e-5;
const RIPPLE_PITCH_MM = [4, 40] as const;

export class Transducer {
  /** Set both, then `follow`. */
  trueMm: number;
  stepS = 0;
  /** After `read`. */
  outputMm = 0;

  private readonly parameters: CylinderParameters;
  private readonly clockError: number;
  private readonly rippleRadMm: number;
  private readonly rippleRad: number;
  private sliderMm: number;
  private laggedMm: number;
  private heldMm: number;
  private timeS = 0;
  private nextUpdateS: number;
  private lagSteps = 0;
  private lagDecay = 0;

  constructor(parameters: CylinderParameters, startMm: number) {
    const scatter = new Scatter(parameters.seed, 0);
    const logBetween = ([low, high]: readonly [number, number]): number =>
      low * (high / low) ** scatter.between(0, 1);
    this.parameters = parameters;
    this.trueMm = startMm;
    this.sliderMm = startMm;
    this.laggedMm = startMm;
    this.heldMm = startMm;
    this.clockError = Math.sign(scatter.between(-1, 1)) * logBetween(CLOCK_ERROR);
    this.rippleRadMm = (2 * Math.PI) / logBetween(RIPPLE_PITCH_MM);
    this.rippleRad = scatter.between(0, 2 * Math.PI);
    this.nextUpdateS = scatter.between(0, parameters.sensorUpdateS);
  }

  follow(): void {
    const { playMm, sensorLagS, sensorUpdateS } = this.parameters;
    const { trueMm, stepS, sliderMm: fromMm, laggedMm: laggedFromMm } = this;
    this.timeS += stepS;
    this.sliderMm = Math.min(Math.max(fromMm, trueMm - playMm / 2), trueMm + playMm / 2);
    if (sensorLagS > 0 && stepS > 0) {
      if (sensorLagS / stepS !== this.lagSteps) {
        this.lagSteps = sensorLagS / stepS;
        this.lagDecay = Math.exp(-1 / this.lagSteps);
      }
      // Exact for a steady speed within the step, so a lag may be shorter than a step.
      const trailMm = (this.sliderMm - fromMm) * this.lagSteps;
      this.laggedMm = this.sliderMm - trailMm + (laggedFromMm - fromMm + trailMm) * this.lagDecay;
    } else this.laggedMm = this.sliderMm;

    if (sensorUpdateS < SHORTEST_UPDATE_S) this.nextUpdateS = this.timeS;
    while (sensorUpdateS >= SHORTEST_UPDATE_S && this.nextUpdateS <= this.timeS) {
      this.heldMm =
        this.laggedMm - ((this.laggedMm - laggedFromMm) * (this.timeS - this.nextUpdateS)) / stepS;
      const turn = this.timeS / WANDER_S;
      const wander = 4 * Math.abs(turn - Math.floor(turn) - 0.5) - 1;
      this.nextUpdateS += sensorUpdateS * (1 + this.clockError * (1 + WANDER_SHARE * wander));
    }
  }

  /** From `trueMm` as it is now: a test may have put the piston elsewhere since the last step. */
  read(): void {
    const { playMm, sensorLagS, sensorUpdateS, rippleMm } = this.parameters;
    if (sensorUpdateS >= SHORTEST_UPDATE_S) this.outputMm = this.heldMm;
    else this.outputMm = playMm > 0 || sensorLagS > 0 ? this.laggedMm : this.trueMm;
    if (rippleMm > 0) this.outputMm += rippleMm * Math.sin(this.rippleRadMm * this.outputMm + this.rippleRad);
  }
}
