// A valve's flow against its voltage, as a table that is read both ways.
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "./channel.ts";

const ONE_SIDE = [0.001, 0.005, 0.015, 0.05, 0.15, 0.35, 0.65, 1];

/**
 * A curve is the rising list of the voltages that give these openings: shares of the model's `flowSpeedMmS`.
 * Knots in flow fit a sharp dead zone as well as a smooth one. The outermost may lie beyond 0–10 V.
 */
export const CURVE_OPENINGS = Float64Array.from([
  ...ONE_SIDE.map((share) => -share).reverse(),
  0,
  ...ONE_SIDE,
]);
export const CENTRE_KNOT = ONE_SIDE.length;
const LAST_KNOT = CURVE_OPENINGS.length - 1;

const USUAL_SIDE_VOLTS = [0.15, 0.3, 0.42, 0.6, 1.05, 1.9, 3.2, 5];
/** For a valve that was never measured: between a sharp dead zone of ±0.35 V and the MPYE's curves. */
export const USUAL_CURVE_VOLTS = Float64Array.from(
  [...USUAL_SIDE_VOLTS.map((volts) => -volts).reverse(), 0, ...USUAL_SIDE_VOLTS],
  (volts) => SAFE_VALVE_VOLTS + volts,
);

/** Straight beyond a dead zone. */
export function straightCurve(lowerEdgeVolts: number, upperEdgeVolts: number): Float64Array {
  const spanVolts = (FULL_SCALE_VOLTS - upperEdgeVolts + lowerEdgeVolts) / 2;
  return CURVE_OPENINGS.map((opening) =>
    opening === 0
      ? (lowerEdgeVolts + upperEdgeVolts) / 2
      : (opening > 0 ? upperEdgeVolts : lowerEdgeVolts) + opening * spanVolts,
  );
}

/** A point on a curve. Each reader has its own, since a fraction that passes through a call may allocate. */
export class CurvePoint {
  volts = 0;
  opening = 0;
  slopePerVolt = 0;

  /** From `volts`. */
  findOpening(curve: Float64Array): void {
    let knot = 1;
    while (knot < LAST_KNOT && curve[knot] < this.volts) knot++;
    this.slopePerVolt = (CURVE_OPENINGS[knot] - CURVE_OPENINGS[knot - 1]) / (curve[knot] - curve[knot - 1]);
    this.opening = CURVE_OPENINGS[knot] + (this.volts - curve[knot]) * this.slopePerVolt;
  }

  /** From `opening`. */
  findVolts(curve: Float64Array): void {
    let knot = 1;
    while (knot < LAST_KNOT && CURVE_OPENINGS[knot] < this.opening) knot++;
    this.slopePerVolt = (CURVE_OPENINGS[knot] - CURVE_OPENINGS[knot - 1]) / (curve[knot] - curve[knot - 1]);
    this.volts = curve[knot] + (this.opening - CURVE_OPENINGS[knot]) / this.slopePerVolt;
  }
}
