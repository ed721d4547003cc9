// What an axis in a factory has and one on paper has not. The sizes are estimates, except the valve's curve.
import type { CylinderParameters } from "./cylinder-parameters.ts";
import { MPYE_CRITICAL_RATIO, type MpyeCurve, mpyeConductanceM3SPa } from "./mpye.ts";

export function mpyeValve(valveCurve: MpyeCurve, nominalLpm: number): Partial<CylinderParameters> {
  return {
    valveCurve,
    criticalRatio: MPYE_CRITICAL_RATIO,
    conductanceM3SPa: mpyeConductanceM3SPa(nominalLpm),
  };
}

/** Every effect at once, each near the middle of its ordinary range. */
export function ordinaryConditions(strokeMm: number, valveLpm: number): Partial<CylinderParameters> {
  return {
    noiseMm: 0,
    noiseMv: 0.5,
    humMv: 1,
    humHz: 50.1,
    spikeVolts: 0.1,
    spikesPerS: 0.2,
    sensorLagS: 0.0005,
    sensorUpdateS: 0.0005,
    rippleMm: 0.01,
    playMm: 0.01,
    tubeLengthM: (0.8 * strokeMm) / 1000,
    sprungShare: 0.2,
    sprungHz: 50,
    restedBreakawayFactor: 1.25,
    viscousNsM: 90,
    ...mpyeValve("voltage", valveLpm),
    hysteresisVolts: 0.03,
    leakShare: 0.009,
  };
}
