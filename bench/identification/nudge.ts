// Nudges one seeded plant under one condition, from the edge of the span in which that is allowed.
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { LEAST_ROOM_SHARE, Nudge, nudgeFits } from "../../spc200/motion/wiring/nudge.ts";
import { SensorMeter } from "../../spc200/motion/wiring/sensor-meter.ts";
import type { Physics, PlantSpec } from "../motion/plants/matrix.ts";
import { ordinaryPlant } from "../motion/plants/ordinary.ts";
import { Rig } from "../motion/rig.ts";
import { CONDITIONS, type Condition, plantFor } from "./run.ts";

interface NudgeCondition extends Condition {
  readonly thermal?: boolean;
  /** The sensor has come off the slide. */
  readonly blind?: boolean;
  /** The true valve's flow, over the stated one. */
  readonly flowFactor?: number;
}

/** An ordinary plant, cut down to between 50 and 200 mm. */
function shortPlant(seed: number, physics: Physics): PlantSpec {
  const spec = ordinaryPlant(seed, physics);
  const strokeMm = 50 + 25 * (seed % 7);
  return {
    ...spec,
    settings: { ...spec.settings, strokeMm, limitsMm: [0, strokeMm] },
    truth: { ...spec.truth, strokeMm },
  };
}

export const NUDGE_CONDITIONS: Readonly<Record<string, NudgeCondition>> = {
  Clean: {},
  Ordinary: CONDITIONS.ordinary,
  "Ordinary, thermal": { ...CONDITIONS.ordinary, thermal: true },
  "Ordinary, swapped hoses": { ...CONDITIONS.ordinary, swapped: true },
  "Ordinary, 2–4 ms link": CONDITIONS["ordinary-link"],
  "Clean, 10 ms link, 12 bits": CONDITIONS.link,
  Harsh: CONDITIONS.harsh,
  "Ordinary, empty chambers": { ...CONDITIONS.ordinary, empty: true },
  "Ordinary, a valve twice the stated size": { ...CONDITIONS.ordinary, flowFactor: 2 },
  "Ordinary, sensor off the slide": { ...CONDITIONS.ordinary, blind: true },
  "Clean, sensor off the slide": { blind: true },
  "Ordinary, 50–200 mm stroke": { plant: shortPlant },
  "Ordinary, 50–200 mm stroke, sensor off the slide": { plant: shortPlant, blind: true },
};

export interface NudgeTrial {
  readonly verdict: "right" | "none" | "wrong";
  /** Of the stroke: the true piston's furthest travel, and its least distance from an end stop. */
  readonly travelShare: number;
  readonly clearanceShare: number;
  readonly fastestMmS: number;
  readonly seconds: number;
}

/** Undefined where the controller would refuse: the piston does not stand still in the middle, or no pulse fits. */
export function nudgeUnder(condition: NudgeCondition, seed: number): NudgeTrial | undefined {
  const spec = plantFor(condition, seed, condition.thermal ? "thermal" : "built-in");
  const { strokeMm } = spec.truth;
  const startMm = strokeMm * [LEAST_ROOM_SHARE + 0.005, 0.5, 0.995 - LEAST_ROOM_SHARE][seed % 3];
  const settings = { ...spec.settings, valveLpm: spec.settings.valveLpm / (condition.flowFactor ?? 1) };
  const rig = new Rig({ ...spec, settings, truth: { ...spec.truth, startMm } }, condition);
  const { plant, axis } = rig;
  if (plant instanceof PneumaticCylinder) {
    plant.hosesSwapped = condition.swapped === true;
    if (condition.empty) plant.setChambers(0, 0);
  }
  const meter = new SensorMeter(strokeMm, axis.channel, axis.servo.sample);
  rig.afterRegulator = () => meter.update();
  rig.run(1);
  const clearanceMm = (): number => Math.min(plant.positionMm, strokeMm - plant.positionMm);
  if (!meter.still || clearanceMm() < LEAST_ROOM_SHARE * strokeMm) return undefined;

  if (!nudgeFits(settings, Math.max(rig.scanMs / 1000, axis.channel.linkCycleS))) return undefined;

  if (plant instanceof PneumaticCylinder) plant.sensorFrozen = condition.blind === true;
  const nudge = new Nudge(
    settings,
    rig.scanMs,
    axis.channel,
    axis.servo.sample,
    { lower: 0, upper: strokeMm },
    seed % 2 ? 1 : -1,
  );
  const [fromMm, fromS] = [plant.positionMm, rig.timeS];
  let [travelMm, nearestMm, fastestMmS] = [0, strokeMm, 0];
  rig.afterRegulator = () => {
    nudge.step();
    travelMm = Math.max(travelMm, Math.abs(plant.positionMm - fromMm));
    nearestMm = Math.min(nearestMm, clearanceMm());
    fastestMmS = Math.max(fastestMmS, Math.abs(plant.speedMmS));
  };
  while (!nudge.result) rig.run(0.01);
  const seconds = rig.timeS - fromS;
  rig.run(1);
  const { outcome } = nudge.result;
  const hasVerdict = outcome === "follows" || outcome === "reversed";
  return {
    verdict: !hasVerdict
      ? "none"
      : (outcome === "reversed") === (condition.swapped === true)
        ? "right"
        : "wrong",
    travelShare: travelMm / strokeMm,
    clearanceShare: nearestMm / strokeMm,
    fastestMmS,
    seconds,
  };
}
