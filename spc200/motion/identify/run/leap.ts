// Sets the piston free from rest with a small steady flow. Its leap shows the breakaway friction.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import { type FittedModel, FRICTION_MM_S2 } from "../fit/fitted-model.ts";
import { FlowCurve } from "../fit/flow-curve.ts";
import { clamp, type Scans } from "../scans.ts";
import type { Trial } from "./trial.ts";

const WIND_UP_S = 0.7;
const LONGEST_S = 3;
const FREE_MM = 0.7;

/** One way (±1). */
export function* leap(trial: Trial, estimate: FittedModel, way: number): Scans {
  const { piston, channel } = trial;
  trial.part = "none";
  yield* trial.rest();
  const startMm = piston.positionMm;
  const swingRadS = estimate.swingRadS(startMm + trial.settings.zeroMm);
  const flowMmS = clamp((2 * estimate.values[FRICTION_MM_S2]) / swingRadS ** 2 / WIND_UP_S, 20, 60);
  const volts = SAFE_VALVE_VOLTS + new FlowCurve(estimate.values).voltsFor(way * flowMmS);
  const furthestMm = trial.roomMm(way) / 4;
  let endS = trial.timeS + LONGEST_S;
  trial.part = "breakaway";
  while (trial.timeS < endS && way * piston.speedMmS < 0.7 * trial.fastestMmS) {
    const movedMm = way * (piston.positionMm - startMm);
    if (Math.abs(movedMm) > furthestMm) break;
    // The speed peaks within half a swing.
    if (movedMm > FREE_MM) endS = Math.min(endS, trial.timeS + (0.9 * Math.PI) / swingRadS);
    channel.valveVolts = volts;
    yield;
  }
  trial.part = "none";
}
