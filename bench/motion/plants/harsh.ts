// Harsh cases: the standard axis with one effect each, far beyond the ordinary. The sizes are estimates.
import type { CylinderParameters } from "../../../io/simulated/cylinder-parameters.ts";
import type { AxisSettings } from "../../../spc200/settings.ts";
import { type Later, type Physics, type PlantSpec, standardPlant } from "./matrix.ts";

const TOLERANCE_MM = 0.5;
const { massKg, boreMm, supplyBar } = standardPlant("built-in").truth;
const FULL_FORCE_N = 0.1 * supplyBar * (Math.PI / 4) * boreMm ** 2;

type HarshCase = (physics: Physics, seed?: number) => PlantSpec;

function harsh(truth: Partial<CylinderParameters>, later?: Later, axis?: Partial<AxisSettings>): HarshCase {
  return (physics, seed) => {
    const spec = standardPlant(physics, { toleranceMm: TOLERANCE_MM, ...axis }, seed);
    return { ...spec, truth: { ...spec.truth, ...truth }, later };
  };
}

export const HARSH_CASES: Readonly<Record<string, HarshCase>> = {
  "Noise of 2 mV": harsh({ noiseMm: 0, noiseMv: 2 }),
  "Noise of 1.5 mV, later": harsh({}, { changes: { noiseMm: 0, noiseMv: 1.5 } }),
  "Hum of 10 mV at 50 Hz": harsh({ humMv: 10, humHz: 50.2 }),
  "Hum of 10 mV at 60 Hz": harsh({ humMv: 10, humHz: 59.8 }),
  "Hum of 10 mV at 50 Hz, later": harsh({ humHz: 49.8 }, { changes: { humMv: 10 } }),
  "Hum of 10 mV at 60 Hz, later": harsh({ humHz: 60.2 }, { changes: { humMv: 10 } }),
  "Spikes of 0.3 V, one a second": harsh({ spikeVolts: 0.3, spikesPerS: 1 }),
  "Sensor lag of 5 ms": harsh({ sensorLagS: 0.005 }),
  "Sensor update every 3 ms": harsh({ sensorUpdateS: 0.003 }),
  "Tubes of 2 m": harsh({ tubeLengthM: 2 }),
  "Tubes of 1 m and 4 mm bore": harsh({ tubeLengthM: 1, tubeBoreMm: 4 }),
  "Half the load on a 25 Hz spring": harsh({ sprungShare: 0.5, sprungHz: 25, sprungDamping: 0.02 }),
  "Load × 3": harsh({}, { changes: { massKg: 3 * massKg } }),
  "Load × 2, lifted": harsh({}, { changes: { massKg: 2 * massKg } }, { angleDeg: 90 }),
  "Load × 1 and × 2 by turns": harsh({}, { massesKg: [2 * massKg, massKg] }),
  "Supply dips to 4.5 bar": harsh({}, { dipBar: 4.5 }),
  "Breakaway × 3 after a rest": harsh({ restedBreakawayFactor: 3 }),
  "Viscous friction of 385 N·s/m": harsh({ viscousNsM: 385 }),
  "Outside force of 20 %": harsh({}, { forceStepN: 0.2 * FULL_FORCE_N }),
};
