// Measurements as flat numbers: each one's label, unit and plausible range, in the order of the Modbus map.
import type { Measurements } from "./measurements.ts";
import { CURVE_OPENINGS } from "./valve-curve.ts";

type Row = readonly [label: string, unit: string, lowest: number, highest: number];

type Name = {
  [Key in keyof Measurements]-?: undefined extends Measurements[Key] ? never : Key;
}[keyof Measurements];
type OptionalName = Exclude<keyof Measurements, Name | "curveVolts">;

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

/** A result may lack any of these. New ones go at the end. */
const OPTIONAL_TABLE: Readonly<Record<OptionalName, Row>> = {
  resonanceHz: ["Resonance of the load", "Hz", 5, 500],
  resonantShare: ["Part of the mass that rings", "×", 0.01, 0.9],
  viscousPerS: ["Viscous friction, over the mass", "1/s", 0, 1e5],
  humMm: ["Mains hum", "mm", 0, 100],
  humHz: ["Its frequency", "Hz", 40, 70],
  spikesPerS: ["Spikes", "1/s", 0, 2000],
  sensorStepMm: ["The sensor's step", "mm", 0, 100],
  sampleCycleS: ["From one sample to the next", "s", 0, 1],
  jitterS: ["Doubt about a sample's instant", "s", 0, 1],
  linkDelayS: ["Delay of the link", "s", 0, 1],
};

const KNOT_NAMES = Array.from(CURVE_OPENINGS, (_, knot) => `curveVolts${knot}`);

/** The curve's knots, then the optional ones. */
const EXTRA_TABLE: Readonly<Record<string, Row>> = {
  ...Object.fromEntries(
    KNOT_NAMES.map((name, knot) => [
      name,
      [`Valve at ${+(100 * CURVE_OPENINGS[knot]).toFixed(1)} % flow`, "V", -10, 20],
    ]),
  ),
  ...OPTIONAL_TABLE,
};
export const EXTRA_NAMES = Object.keys(EXTRA_TABLE);
/** For each axis. It leaves room for more, so that no address has to move. */
export const EXTRA_SLOTS = 32;

export function flatten({ curveVolts = [], ...numbers }: Measurements): Record<string, number> {
  return { ...numbers, ...Object.fromEntries(curveVolts.map((volts, knot) => [KNOT_NAMES[knot], volts])) };
}

/** The reverse, with no checks. Other names are passed over. */
export function unflatten(values: Readonly<Record<string, number>>): Measurements {
  const names = [...MEASUREMENT_NAMES, ...Object.keys(OPTIONAL_TABLE)].filter((name) => name in values);
  const curveVolts = KNOT_NAMES.filter((name) => name in values).map((name) => values[name]);
  return {
    ...Object.fromEntries(names.map((name) => [name, values[name]])),
    ...(curveVolts.length > 0 && { curveVolts }),
  } as Measurements;
}

/** The measurements, or what is wrong with them: stored values may have been edited. */
export function measurementsFrom(values: Readonly<Record<string, number>>): Measurements | string {
  const found = unflatten(values);
  const needed = [
    ...MEASUREMENT_NAMES,
    ...(found.curveVolts ? KNOT_NAMES : []),
    ...("resonanceHz" in values || "resonantShare" in values ? ["resonanceHz", "resonantShare"] : []),
  ];
  for (const [name, [, , lowest, highest]] of Object.entries({ ...MEASUREMENT_TABLE, ...EXTRA_TABLE })) {
    const inRange = values[name] >= lowest && values[name] <= highest;
    if (!inRange && (name in values || needed.includes(name))) return `${name} is missing or out of range`;
  }
  const fallen = KNOT_NAMES.find((name, knot) => values[name] <= values[KNOT_NAMES[knot - 1]]);
  return fallen ? `the valve's curve does not rise at ${fallen}` : found;
}
