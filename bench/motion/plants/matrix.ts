// The seeded plants that the motion figures are measured on.
import { mpyeValve } from "../../../io/simulated/conditions.ts";
import { PneumaticCylinder } from "../../../io/simulated/cylinder.ts";
import { type CylinderParameters, nameplateParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { MPYE_CURVES } from "../../../io/simulated/mpye.ts";
import type { Plant } from "../../../io/simulated/plant.ts";
import type { AxisSettings } from "../../../spc200/settings.ts";
import { Draws } from "./draws.ts";
import { ThermalCylinder } from "./thermal-cylinder.ts";

export const PHYSICS = ["built-in", "thermal"] as const;
export type Physics = (typeof PHYSICS)[number];

/** The matrix has new, tight valves. The simulated drive's leaks four times as much. */
const TIGHT_LEAK_SHARE = 0.002;
const SET_SIZE = 24;
export const seedsFrom = (first: number): number[] =>
  Array.from({ length: SET_SIZE }, (_, index) => first + index);
/** The sets that anything may run. */
export const SETS = { tuning: seedsFrom(1), validation: seedsFrom(1001) } as const;
export type SetName = keyof typeof SETS | "held-out";

/** The held-out set is for the final figures alone: once it has been looked at, it takes new seeds. */
export function seedsOf(set: SetName): readonly number[] {
  return set === "held-out" ? seedsFrom(3001) : SETS[set];
}

/** For runs too short to try each plant on both physics. */
export function physicsOf(seed: number): Physics {
  return PHYSICS[seed % 2];
}

/** Plain data: it crosses threads. */
export interface PlantSpec {
  readonly seed: number;
  readonly physics: Physics;
  /** All that the controller is told. */
  readonly settings: AxisSettings;
  readonly truth: CylinderParameters;
  readonly later?: Later;
}

/** What happens to a plant after its identification. Plain data: it crosses threads. */
export interface Later {
  /** Once, while the axis stands. The plants read these anew at every step. */
  readonly changes?: Partial<
    Pick<CylinderParameters, "noiseMm" | "noiseMv" | "humMv" | "massKg" | "supplyBar" | "outsideForceN">
  >;
  /** The moving mass, by turns. It changes while the axis stands before a move. */
  readonly massesKg?: readonly number[];
  /** The supply dips to this in every other move. */
  readonly dipBar?: number;
  /** Of eight moves, it comes and goes in two, and in the watches of two more. The next eight push the other way. */
  readonly forceStepN?: number;
}

export interface BenchPlant extends Plant {
  /** The truth, from the sensor's zero. */
  readonly positionMm: number;
  readonly speedMmS: number;
  /** The highest speed at which the piston has struck an end stop, since this was last set to 0. */
  impactMmS: number;
  /** Read at every step, so a drift may change them. */
  readonly parameters: CylinderParameters;
}

const STANDARD_AXIS: AxisSettings = {
  strokeMm: 500,
  boreMm: 25,
  massKg: 5,
  workpieceKg: 0,
  rodMm: 0,
  angleDeg: 0,
  supplyBar: 6,
  valveLpm: 350,
  zeroMm: 0,
  limitsMm: [0, 500],
  maxSpeedMmS: 3000,
  maxAccelMmS2: 30_000,
  toleranceMm: 0.2,
  qualityClass: 3,
  timeoutS: 1,
  gain: 1,
  damping: 1,
  filter: 1,
};

/** 25 × 500 mm, 5 kg, 350 l/min, with mid-range values for the rest. The seed changes only noise and moves. */
export function standardPlant(physics: Physics, changes: Partial<AxisSettings> = {}, seed = 1): PlantSpec {
  const settings = { ...STANDARD_AXIS, ...changes };
  return {
    seed,
    physics,
    settings,
    truth: { ...nameplateParameters(settings, 50, seed), leakShare: TIGHT_LEAK_SHARE },
  };
}

export const VALVE_CURVES = ["straight", ...MPYE_CURVES] as const;

export function withValveCurve(spec: PlantSpec, curve: CylinderParameters["valveCurve"]): PlantSpec {
  if (curve === "straight") return spec;
  return { ...spec, truth: { ...spec.truth, ...mpyeValve(curve, spec.settings.valveLpm) } };
}

interface Hypercube {
  across(low: number, high: number): number;
  oneOf<Value>(...values: Value[]): Value;
}

/** A set is a Latin hypercube: each quantity takes 24 even steps across its range, both ends included. */
export function hypercube(seed: number, stream = 0): Hypercube {
  const slot = ((seed - 1) % 1000) % SET_SIZE;
  const orderOfSet = new Draws(stream + seed - slot);
  const step = (): number => orderOfSet.shuffled(SET_SIZE)[slot];
  return {
    across: (low, high) => low + ((high - low) * step()) / (SET_SIZE - 1),
    oneOf: (...values) => values[step() % values.length],
  };
}

export function drawPlant(seed: number, physics: Physics = "built-in"): PlantSpec {
  const { across, oneOf } = hypercube(seed);
  const boreMm = oneOf(25, 32, 40);
  const strokeMm = 5 * Math.round(across(200, 1250) / 5);
  const angleDeg = oneOf(0, 0, 0, 90);
  const supplyBar = across(5, 7);
  const massKg = 0.008 * boreMm ** 2 * supplyBar * across(0.1, angleDeg === 0 ? 1 : 1 / 3);
  const settings: AxisSettings = {
    ...STANDARD_AXIS,
    boreMm,
    strokeMm,
    angleDeg,
    rodMm: oneOf(0, 0, Math.round(0.39 * boreMm)),
    valveLpm: oneOf(350, 700),
    massKg: Math.round((10 * massKg) / across(0.7, 1.3)) / 10,
    // As read from a regulator's dial.
    supplyBar: Math.round(2 * supplyBar) / 2,
    limitsMm: [0, strokeMm],
  };
  const slidingN = across(10, 35);
  const truth: CylinderParameters = {
    ...nameplateParameters(settings, across(0.05, 0.95) * strokeMm, seed),
    massKg,
    supplyBar,
    slidingN,
    breakawayN: slidingN + across(5, 10),
    viscousNsM: across(30, 100),
    deadVolumeCm3: across(10, 30),
    polytropicIndex: across(1, 1.4),
    conductanceM3SPa: (across(1.3e-8, 1.45e-8) * settings.valveLpm) / 350,
    leakShare: TIGHT_LEAK_SHARE,
    criticalRatio: across(0.2, 0.4),
    spoolHz: across(80, 125),
    overlapVolts: across(0.15, 0.5),
    offsetVolts: across(-0.15, 0.15),
  };
  return { seed, physics, settings, truth };
}

export function buildPlant(physics: Physics, truth: CylinderParameters): BenchPlant {
  return physics === "thermal" ? new ThermalCylinder(truth) : new PneumaticCylinder(truth);
}

export function describePlant({ seed, physics, settings, truth }: PlantSpec): string {
  return [
    `seed ${seed} ${physics}: ${truth.boreMm} × ${truth.strokeMm} mm`,
    ...(truth.rodMm > 0 ? ["rod"] : []),
    ...(truth.angleDeg === 0 ? [] : ["vertical"]),
    `${truth.massKg.toFixed(1)} kg (stated ${settings.massKg})`,
    `${settings.valveLpm} l/min`,
    truth.valveCurve === "straight" ? `±${truth.overlapVolts.toFixed(2)} V` : `${truth.valveCurve} type`,
    `${truth.breakawayN.toFixed(0)} N`,
  ].join(", ");
}
