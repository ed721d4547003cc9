// The seeded moves of a trial, and how long each would take on an ideal axis.
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { MoveOrder } from "../../spc200/motion/servo.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { Draws } from "./plants/draws.ts";

export type Ability = Pick<Measurements, "speedLimitMmS" | "accelLimitMmS2" | "decelLimitMmS2">;

const SHAPES = ["fastest", "trapezoid", "sine"] as const;
/** Targets keep this far from the end stops, which would hide an overshoot. */
const END_MARGIN_MM = 3;

export function fastestOrder({ maxSpeedMmS, maxAccelMmS2 }: AxisSettings, targetMm: number): MoveOrder {
  return {
    targetMm,
    shape: "fastest",
    speedMmS: maxSpeedMmS,
    accelMmS2: maxAccelMmS2,
    decelMmS2: maxAccelMmS2,
  };
}

/** Of ten moves, four go anywhere, four are 1 to 30 mm long and two end near an end stop. */
export function drawMoves(settings: AxisSettings, startMm: number, count: number, seed: number): MoveOrder[] {
  const draws = new Draws(50_000 + seed);
  const [lowestMm, highestMm] = [END_MARGIN_MM, settings.strokeMm - END_MARGIN_MM];
  let fromMm = startMm;
  const drawTarget = (kind: number): number => {
    const side = draws.chance(0.5) ? 1 : -1;
    if (kind === 4) return (side > 0 ? lowestMm : highestMm) + side * draws.between(0, 15);
    if (kind % 2 === 0) return draws.between(lowestMm, highestMm);
    return fromMm + side * Math.max(1, draws.logBetween(0.6, 30));
  };
  return Array.from({ length: count }, (_, index) => {
    let targetMm: number;
    do targetMm = Math.round(100 * drawTarget(index % 5)) / 100;
    while (targetMm < lowestMm || targetMm > highestMm || Math.abs(targetMm - fromMm) < 0.999);
    fromMm = targetMm;
    const shape = SHAPES[index % SHAPES.length];
    if (shape === "fastest") return fastestOrder(settings, targetMm);
    const accelMmS2 = draws.logBetween(500, 10_000);
    const decelMmS2 = draws.chance(0.5) ? accelMmS2 : draws.logBetween(500, 10_000);
    return { targetMm, shape, speedMmS: draws.logBetween(100, 1500), accelMmS2, decelMmS2 };
  });
}

/** The order's own trapezoid, with sharp corners. Undefined for G00, and for what the axis cannot do. */
export function nominalS(order: MoveOrder, lengthMm: number, ability: Ability): number | undefined {
  const { shape, speedMmS, accelMmS2, decelMmS2 } = order;
  const rampsSPerMmS = 1 / accelMmS2 + 1 / decelMmS2;
  const topMmS = Math.min(speedMmS, Math.sqrt((2 * lengthMm) / rampsSPerMmS));
  const peakFactor = shape === "sine" ? 2 : 1;
  const able =
    topMmS <= ability.speedLimitMmS &&
    peakFactor * accelMmS2 <= ability.accelLimitMmS2 &&
    peakFactor * decelMmS2 <= ability.decelLimitMmS2;
  return shape !== "fastest" && able ? lengthMm / topMmS + (topMmS * rampsSPerMmS) / 2 : undefined;
}
