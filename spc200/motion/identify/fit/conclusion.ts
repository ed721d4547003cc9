// Turns a fitted estimate into measurements, with the limits that the axis can follow.
import type { AxisSettings } from "../../../settings.ts";
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import type { Measurements } from "../../measurements.ts";
import { briskShare, GRAVITY_MM_S2, inclineShare, N_MM2_PER_BAR } from "../../model.ts";
import { CURVE_OPENINGS } from "../../valve-curve.ts";
import { Failure } from "../outcome.ts";
import {
  DEAD_LENGTH_MM,
  DELAY_S,
  DOWN,
  EDGE_VOLTS,
  type FittedModel,
  FRICTION_MM_S2,
  GAIN_MM_S_VOLT,
  SPRING_FACTOR,
  UP,
  VISCOUS_PER_S,
} from "./fitted-model.ts";
import { FlowCurve } from "./flow-curve.ts";

export const FEWEST_ROWS = 12;
const HIGHEST_USUAL_FACTOR = 2.2;
const REPEATED_WITHIN = 1.4;
/** The edges are those of the straight lines through these two openings. */
const SMALL_OPENINGS = [0.025, 0.075] as const;
const LEAST_KNOT_STEP_VOLTS = 0.001;

// What these leave of the flow and of the spare force is the regulator's reserve.
const SPEED_SHARE_OF_FLOW = 0.6;
const DRAG_SHARE_OF_FORCE = 0.42;
const RAMP_SHARE_OF_FORCE = 0.3;
const LIFTING_LOSS_OF_SPEED = 0.2;

const DECISIVE = [
  [UP + EDGE_VOLTS, "the dead zone's upper edge", "V from 5 V", 1],
  [DOWN + EDGE_VOLTS, "the dead zone's lower edge", "V from 5 V", -1],
  [UP + GAIN_MM_S_VOLT, "the gain toward higher positions", "mm/s per volt", 1],
  [DOWN + GAIN_MM_S_VOLT, "the gain toward lower positions", "mm/s per volt", 1],
  [SPRING_FACTOR, "the air spring over the mass", "% of what the axis data give", 100],
] as const;

export function checkPlausible(estimate: FittedModel, rows: number): void {
  if (rows < FEWEST_ROWS) {
    throw new Failure(
      "implausible",
      `the axis ran smoothly in only ${rows} stretches, and ${FEWEST_ROWS} are needed; allow more speed or wider limits`,
    );
  }
  for (const [index, what, unit, scale] of DECISIVE) {
    if (!estimate.isAtBound(index)) continue;
    throw new Failure(
      "implausible",
      `${what} came out at ${(scale * estimate.values[index]).toFixed(1)} ${unit} or beyond; check the bore, stroke, mass and valve in the axis data`,
    );
  }
}

/** Far from the axis data, a result is taken only if two separate runs gave it. */
export function checkRepeated({ values }: FittedModel, earlier: FittedModel): void {
  const factor = values[SPRING_FACTOR];
  if (factor < HIGHEST_USUAL_FACTOR || factor < REPEATED_WITHIN * earlier.values[SPRING_FACTOR]) return;
  throw new Failure(
    "implausible",
    "the axis is far stiffer or lighter than the axis data say; check the bore, stroke, mass and valve in the axis data",
  );
}

export function conclude(
  settings: AxisSettings,
  { values, nameplate }: FittedModel,
  noiseMm: number,
  breakawayExcessMmS2: number,
): Measurements {
  const valve = describeValve(new FlowCurve(values), nameplate.lowerAreaShare);
  const { flowSpeedUpMmS, flowSpeedDownMmS } = valve;

  // The spring grows with pressure over mass, and so does the force. Every move pushes both ways.
  const mmS2PerMm2 =
    (1000 * N_MM2_PER_BAR * settings.supplyBar * values[SPRING_FACTOR]) /
    (settings.massKg + settings.workpieceKg);
  const raisingMmS2 = mmS2PerMm2 * (Math.PI / 4) * settings.boreMm ** 2;
  const loweringMmS2 = raisingMmS2 - mmS2PerMm2 * (Math.PI / 4) * settings.rodMm ** 2;
  const gravityMmS2 = GRAVITY_MM_S2 * inclineShare(settings);
  const spareMmS2 = Math.max(
    Math.min(raisingMmS2 - gravityMmS2, loweringMmS2 + gravityMmS2) - values[FRICTION_MM_S2],
    0.05 * loweringMmS2,
  );
  const steepness = Math.abs(gravityMmS2) / GRAVITY_MM_S2;
  const rampMmS2 = RAMP_SHARE_OF_FORCE * spareMmS2 * briskShare(settings);

  return {
    ...valve,
    springFactor: values[SPRING_FACTOR],
    deadLengthMm: values[DEAD_LENGTH_MM],
    frictionMmS2: values[FRICTION_MM_S2],
    breakawayMmS2: values[FRICTION_MM_S2] + breakawayExcessMmS2,
    viscousPerS: values[VISCOUS_PER_S],
    delayS: values[DELAY_S],
    noiseMm,
    speedLimitMmS:
      (1 - LIFTING_LOSS_OF_SPEED * steepness) *
      Math.min(
        SPEED_SHARE_OF_FLOW * Math.min(flowSpeedUpMmS, flowSpeedDownMmS),
        (DRAG_SHARE_OF_FORCE * spareMmS2) / values[VISCOUS_PER_S],
      ),
    accelLimitMmS2: rampMmS2,
    decelLimitMmS2: rampMmS2,
    workpieceKg: settings.workpieceKg,
  };
}

function describeValve(
  curve: FlowCurve,
  lowerAreaShare: number,
): Pick<
  Measurements,
  "lowerEdgeVolts" | "upperEdgeVolts" | "flowSpeedUpMmS" | "flowSpeedDownMmS" | "curveVolts"
> {
  const raisingMmS = curve.flowAtMmS(SAFE_VALVE_VOLTS);
  const loweringMmS = -curve.flowAtMmS(-SAFE_VALVE_VOLTS);
  // The chamber that vents sets the steady speed.
  const flowSpeedUpMmS = raisingMmS / (2 - lowerAreaShare);
  const flowSpeedDownMmS = loweringMmS / lowerAreaShare;
  const voltsAt = (opening: number): number =>
    SAFE_VALVE_VOLTS +
    (opening === 0 ? curve.centreVolts : curve.voltsFor((opening * (raisingMmS + loweringMmS)) / 2));
  const curveVolts = Array.from(CURVE_OPENINGS, voltsAt);
  for (let knot = 1; knot < curveVolts.length; knot++)
    curveVolts[knot] = Math.max(curveVolts[knot], curveVolts[knot - 1] + LEAST_KNOT_STEP_VOLTS);

  const [near, far] = SMALL_OPENINGS;
  const [lower, upper] = [-1, 1].map(
    (sign) => (far * voltsAt(sign * near) - near * voltsAt(sign * far)) / (far - near),
  );
  // Edges that cross mean a valve without overlap.
  const lowerEdgeVolts = Math.min(lower, (lower + upper) / 2);
  const upperEdgeVolts = Math.max(upper, (lower + upper) / 2);
  return { lowerEdgeVolts, upperEdgeVolts, flowSpeedUpMmS, flowSpeedDownMmS, curveVolts };
}
