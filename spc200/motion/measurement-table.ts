// Each measurement's label, unit and plausible range, in the order that the Modbus map gives them.
import type { Measurements } from "./measurements.ts";

type Row = readonly [label: string, unit: string, lowest: number, highest: number];

type Name = Exclude<keyof Measurements, "curveVolts" | "resonanceHz" | "resonantShare">;

export const MEASUREMENT_TABLE: Readonly<Record<Name, Row>> = {
  lowerEdgeVolts: ["Dead zone, lower edge", "V", 2, 7],
  upperEdgeVolts: ["Dead zone, upper edge", "V", 3, 8],
  flowSpeedUpMmS: ["Speed at full flow, up the scale", "mm/s", 1, 1e5],
  flowSpeedDownMmS: ["Speed at full flow, down the scale", "mm/s", 1, 1e5],
  springFactor: ["Stiffness, against the nameplate", "×", 0.02, 50],
  deadLengthMm: ["Dead volume, as length", "mm", 0.01, 2000],
  frictionMmS2: ["Sliding friction, over the mass", "mm/s²", 0, 1e6],
  breakawayMmS2: ["Breakaway friction, over the mass", "mm/s²", 0, 1e6],
  delayS: ["Delay from command to flow", "s", 0, 0.2],
  noiseMm: ["Sensor noise", "mm", 0, 10],
  speedLimitMmS: ["Highest speed", "mm/s", 1, 1e5],
  accelLimitMmS2: ["Highest acceleration", "mm/s²", 1, 1e6],
  decelLimitMmS2: ["Highest deceleration", "mm/s²", 1, 1e6],
  workpieceKg: ["Workpiece during the run", "kg", 0, 1e4],
};

export const MEASUREMENT_NAMES = Object.keys(MEASUREMENT_TABLE) as Name[];

/** Undefined if one is missing or out of range: stored values may have been edited. */
export function measurementsFrom(values: Readonly<Record<string, number>>): Measurements | undefined {
  const plausible = MEASUREMENT_NAMES.every((name) => {
    const [, , lowest, highest] = MEASUREMENT_TABLE[name];
    return values[name] >= lowest && values[name] <= highest;
  });
  if (!plausible) return undefined;
  return Object.fromEntries(MEASUREMENT_NAMES.map((name) => [name, values[name]])) as unknown as Measurements;
}
