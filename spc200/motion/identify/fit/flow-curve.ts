// The shape that is fitted to a valve. It has few unknowns, yet can be a sharp dead zone or a smooth one.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import {
  BENDS_VOLTS,
  DOWN,
  EDGE_VOLTS,
  FIRST_BEND_MM_S_VOLT,
  GAIN_MM_S_VOLT,
  ROUNDING_VOLTS,
  SEEPAGE_MM_S_VOLT,
  UP,
} from "./fitted-model.ts";

const HALVINGS = 18;
const LEAST_SHARE_OF_GAIN = 0.25;

/**
 * Voltages count from 5 V, and each edge counts outward. With `past` the voltage beyond a side's edge:
 *
 *     flow = seepage · (V − centre) ± (gain · ramp(past) + Σ bend · max(past − bendVolts, 0))
 *
 * The ramp's slope rises evenly from 0 to 1, from `rounding` before the edge to `rounding` past it.
 */
export class FlowCurve {
  /** Set it, then `evaluate`: a fraction that passes through a call may allocate. */
  volts = 0;
  flowMmS = 0;
  /** What `evaluate` multiplies the derivatives by. */
  weight = 0;
  private readonly values: Float64Array;

  constructor(values: Float64Array) {
    this.values = values;
  }

  get centreVolts(): number {
    return (this.values[UP + EDGE_VOLTS] - this.values[DOWN + EDGE_VOLTS]) / 2;
  }

  /** Adds the flow's derivative by each unknown to `slopes`. */
  evaluate(slopes?: Float64Array): void {
    const { values, volts, weight } = this;
    const offCentreVolts = volts - (values[UP + EDGE_VOLTS] - values[DOWN + EDGE_VOLTS]) / 2;
    let flowMmS = values[SEEPAGE_MM_S_VOLT] * offCentreVolts;
    if (slopes) slopes[SEEPAGE_MM_S_VOLT] += weight * offCentreVolts;
    for (let sign = -1; sign <= 1; sign += 2) {
      const side = sign > 0 ? UP : DOWN;
      const pastVolts = sign * volts - values[side + EDGE_VOLTS];
      const roundingVolts = values[side + ROUNDING_VOLTS];
      if (slopes) slopes[side + EDGE_VOLTS] -= (sign * weight * values[SEEPAGE_MM_S_VOLT]) / 2;
      if (pastVolts <= -roundingVolts) continue;
      const gain = values[side + GAIN_MM_S_VOLT];
      const risen = Math.min((pastVolts + roundingVolts) / (2 * roundingVolts), 1);
      const rampVolts = risen < 1 ? risen * risen * roundingVolts : pastVolts;
      let slope = gain * risen;
      flowMmS += sign * gain * rampVolts;
      for (let bend = 0; bend < BENDS_VOLTS.length && pastVolts > BENDS_VOLTS[bend]; bend++) {
        const index = side + FIRST_BEND_MM_S_VOLT + bend;
        slope += values[index];
        flowMmS += sign * values[index] * (pastVolts - BENDS_VOLTS[bend]);
        if (slopes) slopes[index] += sign * weight * (pastVolts - BENDS_VOLTS[bend]);
      }
      if (!slopes) continue;
      slopes[side + EDGE_VOLTS] -= sign * weight * slope;
      slopes[side + ROUNDING_VOLTS] += sign * weight * gain * risen * (1 - risen);
      slopes[side + GAIN_MM_S_VOLT] += sign * weight * rampVolts;
    }
    this.flowMmS = flowMmS;
  }

  flowAtMmS(volts: number): number {
    this.volts = volts;
    this.evaluate();
    return this.flowMmS;
  }

  /** For a flow other than 0. The answer may lie a little beyond the valve's range. */
  voltsFor(flowMmS: number): number {
    this.volts = 0;
    for (let stepVolts = SAFE_VALVE_VOLTS, left = HALVINGS; left > 0; left--, stepVolts /= 2) {
      this.evaluate();
      this.volts += this.flowMmS < flowMmS ? stepVolts : -stepVolts;
    }
    return this.volts;
  }

  /** Whatever the data say, no valve passes less air as it opens further. */
  keepRising(): void {
    const { values } = this;
    for (const side of [UP, DOWN]) {
      let slope = values[side + GAIN_MM_S_VOLT];
      const least = LEAST_SHARE_OF_GAIN * slope;
      for (let bend = 0; bend < BENDS_VOLTS.length; bend++) {
        const index = side + FIRST_BEND_MM_S_VOLT + bend;
        values[index] = Math.max(values[index], least - slope);
        slope += values[index];
      }
    }
  }
}
