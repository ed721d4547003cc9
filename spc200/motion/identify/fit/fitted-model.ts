// The unknowns of the fit: what is expected of them beforehand, and how far they can stray.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import type { AxisModel } from "../../model.ts";
import { clamp } from "../scans.ts";

// With flow(V) the valve's curve, as the steady speed that it gives, and V the voltage a delay ago:
//
//     acceleration = force − friction · sign(speed) − viscous · speed
//     force'       = springFactor · spring(position, deadLength) · (flow(V) − speed)
//
// The second line holds with both chambers at their working pressure. `ForceModel` follows them away from it.
export const SPRING_FACTOR = 0;
export const DEAD_LENGTH_MM = 1;
export const DELAY_S = 2;
export const FRICTION_MM_S2 = 3;
export const VISCOUS_PER_S = 4;
/** A flow that is there at any voltage, as through edges that leak unequally. */
export const BIAS_MM_S = 5;
/** What each shut edge passes, of the nameplate's full flow. */
export const LEAK_SHARE = 6;
/** The curve's slope between its edges. */
export const SEEPAGE_MM_S_VOLT = 7;

// Each side of the curve has the unknowns below, counted from `UP` or `DOWN`. See `FlowCurve`.
export const EDGE_VOLTS = 0;
export const ROUNDING_VOLTS = 1;
export const GAIN_MM_S_VOLT = 2;
export const FIRST_BEND_MM_S_VOLT = 3;
/** How far past its edge a side may change its slope. */
export const BENDS_VOLTS = [0.6, 1.4, 2.6];
const SIDE_UNKNOWNS = FIRST_BEND_MM_S_VOLT + BENDS_VOLTS.length;
export const UP = 8;
export const DOWN = UP + SIDE_UNKNOWNS;
export const UNKNOWNS = DOWN + SIDE_UNKNOWNS;

const LONGEST_DELAY_S = 0.06;
const USUAL_EDGE_VOLTS = 0.35;

export class FittedModel {
  readonly nameplate: AxisModel;
  readonly values = new Float64Array(UNKNOWNS);
  /** One standard deviation of the doubt about each value, before the data are seen. */
  readonly spreads = new Float64Array(UNKNOWNS);
  readonly lowest = new Float64Array(UNKNOWNS);
  readonly highest = new Float64Array(UNKNOWNS);
  readonly held = new Uint8Array(UNKNOWNS);

  constructor(nameplate: AxisModel) {
    const { deadLengthMm, frictionMmS2, delayS, flowSpeedMmS } = nameplate;
    const gain = flowSpeedMmS / (SAFE_VALVE_VOLTS - USUAL_EDGE_VOLTS);
    this.nameplate = nameplate;
    this.expect(SPRING_FACTOR, 1, 1, 0.2, 5);
    this.expect(DEAD_LENGTH_MM, deadLengthMm, deadLengthMm, deadLengthMm / 5, 10 * deadLengthMm);
    this.expect(DELAY_S, delayS, 0.01, 0.0005, LONGEST_DELAY_S);
    this.expect(FRICTION_MM_S2, frictionMmS2, 2 * frictionMmS2, frictionMmS2 / 20, 8 * frictionMmS2);
    this.expect(VISCOUS_PER_S, frictionMmS2 / 300, frictionMmS2 / 100, 0, frictionMmS2 / 10);
    this.expect(BIAS_MM_S, 0, 0.001 * flowSpeedMmS, -0.02 * flowSpeedMmS, 0.02 * flowSpeedMmS);
    this.expect(LEAK_SHARE, 0.005, 0.008, 0, 0.04);
    this.expect(SEEPAGE_MM_S_VOLT, 0, 0.1 * gain, 0, 0.5 * gain);
    for (const side of [UP, DOWN]) {
      this.expect(side + EDGE_VOLTS, USUAL_EDGE_VOLTS, 0.3, -0.8, 1.5);
      this.expect(side + ROUNDING_VOLTS, 0.1, 0.2, 0.01, 0.8);
      this.expect(side + GAIN_MM_S_VOLT, gain, 0.4 * gain, gain / 5, 5 * gain);
      for (let bend = 0; bend < BENDS_VOLTS.length; bend++)
        this.expect(side + FIRST_BEND_MM_S_VOLT + bend, 0, 0.3 * gain, -gain, gain);
    }
  }

  /** Takes these unknowns from an estimate, and keeps a fit from changing them. */
  hold(indices: readonly number[], from: FittedModel = this): void {
    for (const index of indices) {
      this.values[index] = from.values[index];
      this.spreads[index] *= 1e-5;
      this.held[index] = 1;
    }
  }

  isAtBound(index: number): boolean {
    return !(this.values[index] > this.lowest[index] && this.values[index] < this.highest[index]);
  }

  /** The air spring's frequency. `atMm` counts from the axis zero. */
  swingRadS(atMm: number): number {
    const { lowerSpringMmS2, upperSpringMmS2, strokeMm } = this.nameplate;
    const lowerMm = this.values[DEAD_LENGTH_MM] + clamp(atMm, 0, strokeMm);
    const upperMm = 2 * this.values[DEAD_LENGTH_MM] + strokeMm - lowerMm;
    return Math.sqrt(this.values[SPRING_FACTOR] * (lowerSpringMmS2 / lowerMm + upperSpringMmS2 / upperMm));
  }

  private expect(index: number, value: number, spread: number, lowest: number, highest: number): void {
    this.values[index] = value;
    this.spreads[index] = spread;
    this.lowest[index] = lowest;
    this.highest[index] = highest;
  }
}
