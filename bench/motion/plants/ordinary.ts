// Ordinary axes: the matrix's cylinders and loads, with every effect of a factory at once. The ranges are estimates.
import { mpyeValve, ordinaryConditions } from "../../../io/simulated/conditions.ts";
import type { CylinderParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { MPYE_CURVES, mpyeConductanceM3SPa } from "../../../io/simulated/mpye.ts";
import type { AxisSettings } from "../../../spc200/settings.ts";
import type { LoopOptions } from "../rig.ts";
import { drawPlant, hypercube, type Physics, type PlantSpec, standardPlant } from "./matrix.ts";

const IDENTIFIED_AT_BAR = 6;
/** Keeps the effects' order unrelated to that of the cylinders. */
const EFFECTS_STREAM = 70_000;

export const ORDINARY_LINK: LoopOptions = { freeLink: { cycleMs: [2, 4], sampleAgeMs: 1 }, sensorBits: 15 };
const LINK_TOLERANCE_MM = 0.5;

export function ordinaryPlant(seed: number, physics: Physics = "built-in"): PlantSpec {
  const clean = drawPlant(seed, physics);
  const { across, oneOf } = hypercube(seed, EFFECTS_STREAM);
  const { strokeMm, valveLpm } = clean.settings;
  const truth: CylinderParameters = {
    ...clean.truth,
    supplyBar: IDENTIFIED_AT_BAR,
    noiseMm: 0,
    noiseMv: across(0.2, 0.75),
    humMv: across(0, 2),
    humHz: oneOf(50, 60) + across(-0.25, 0.25),
    spikeVolts: 0.1,
    spikesPerS: 0.2,
    sensorLagS: across(0, 0.001),
    sensorUpdateS: oneOf(0, 0.0005),
    rippleMm: across(0, 0.02),
    playMm: across(0, 0.02),
    tubeLengthM: (across(0.6, 1) * strokeMm) / 1000,
    sprungShare: across(0.1, 0.3),
    sprungHz: across(30, 80),
    sprungDamping: across(0.02, 0.04),
    restedBreakawayFactor: across(1, 1.5),
    viscousNsM: across(30, 150),
    ...mpyeValve(oneOf(...MPYE_CURVES), valveLpm),
    conductanceM3SPa: mpyeConductanceM3SPa(across(0.9, 1.1) * valveLpm),
    hysteresisVolts: across(0.02, 0.04),
    offsetVolts: across(-0.12, 0.12),
    leakShare: across(0.003, 0.015),
  };
  return {
    ...clean,
    settings: {
      ...clean.settings,
      supplyBar: IDENTIFIED_AT_BAR,
      toleranceMm: 0.2 * Math.max(strokeMm / 750, 1),
    },
    truth,
    later: {
      changes: {
        noiseMv: across(1, 1.5) * truth.noiseMv,
        massKg: across(0.75, 1.3) * truth.massKg,
        supplyBar: across(5.3, 6.5),
      },
    },
  };
}

/** To be run with `ORDINARY_LINK`. */
export function linkedPlant(seed: number, physics: Physics = "built-in"): PlantSpec {
  const spec = ordinaryPlant(seed, physics);
  return { ...spec, settings: { ...spec.settings, toleranceMm: LINK_TOLERANCE_MM } };
}

/** The standard axis with every effect near the middle of its range. */
export function ordinaryStandardPlant(
  physics: Physics,
  changes: Partial<AxisSettings> = {},
  seed = 1,
): PlantSpec {
  const spec = standardPlant(physics, changes, seed);
  return {
    ...spec,
    truth: { ...spec.truth, ...ordinaryConditions(spec.settings.strokeMm, spec.settings.valveLpm) },
  };
}
