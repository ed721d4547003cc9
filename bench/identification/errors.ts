// How far a result lies from what a plant's own parameters give.
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { CENTRE_KNOT, CURVE_OPENINGS, CurvePoint } from "../../spc200/motion/valve-curve.ts";

const GAIN_OPENINGS = [0.015, 0.05, 0.15, 0.3];
const SMALL_KNOTS = [1, 2, 3, 4];

function fullFlowMmS({ flowSpeedUpMmS, flowSpeedDownMmS }: Measurements): number {
  return (flowSpeedUpMmS + flowSpeedDownMmS) / 2;
}

/** What the regulator's feedback is scaled by, at full opening. */
export function loopGain(measurements: Measurements): number {
  return measurements.springFactor * fullFlowMmS(measurements);
}

/** Each label has one or more errors. The truth's flows are for a choked exhaust; under load a valve gives less. */
export function errorsOf(found: Measurements, truth: Measurements): Record<string, number[]> {
  const [foundCurve, trueCurve] = [found, truth].map(({ curveVolts = [] }) => Float64Array.from(curveVolts));
  const point = new CurvePoint();
  /** The found flow at the voltage that truly gives this opening, as a share of the found full flow. */
  const foundOpening = (opening: number): number => {
    point.opening = opening;
    point.findVolts(trueCurve);
    point.findOpening(foundCurve);
    return point.opening;
  };
  const gainPercent = (opening: number): number =>
    100 *
    (((loopGain(found) / loopGain(truth)) * (foundOpening(opening) - foundOpening(-opening))) /
      (2 * opening) -
      1);
  const outwardMv = (out: number): number[] =>
    [-1, 1].map(
      (sign) => 1000 * sign * (foundCurve[CENTRE_KNOT + sign * out] - trueCurve[CENTRE_KNOT + sign * out]),
    );
  const percent = (name: "deadLengthMm" | "frictionMmS2" | "breakawayMmS2"): number[] => [
    100 * (found[name] / truth[name] - 1),
  ];
  const { resonanceHz, resonantShare = 0 } = found;
  return {
    ...Object.fromEntries(
      GAIN_OPENINGS.map((opening) => [`loop gain at ${100 * opening} % (%)`, [gainPercent(opening)]]),
    ),
    "full flow (%)": [100 * (fullFlowMmS(found) / fullFlowMmS(truth) - 1)],
    "centre (mV)": [1000 * (foundCurve[CENTRE_KNOT] - trueCurve[CENTRE_KNOT])],
    ...Object.fromEntries(
      SMALL_KNOTS.map((out) => [
        `knots at ${100 * CURVE_OPENINGS[CENTRE_KNOT + out]} % (mV)`,
        outwardMv(out),
      ]),
    ),
    "delay (ms)": [1000 * (found.delayS - truth.delayS)],
    "dead length (%)": percent("deadLengthMm"),
    "sliding friction (%)": percent("frictionMmS2"),
    "breakaway (%)": percent("breakawayMmS2"),
    "resonance (%)": resonanceHz && truth.resonanceHz ? [100 * (resonanceHz / truth.resonanceHz - 1)] : [],
    "its share (points)":
      resonanceHz && truth.resonantShare ? [100 * (resonantShare - truth.resonantShare)] : [],
  };
}
