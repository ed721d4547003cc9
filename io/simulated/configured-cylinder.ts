// The cylinder that a simulated drive's settings describe: the nameplate, then the conditions, then each key.

import { SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { mpyeValve, ordinaryConditions } from "./conditions.ts";
import { PneumaticCylinder } from "./cylinder.ts";
import { type CylinderParameters, nameplateParameters } from "./cylinder-parameters.ts";
import { RecurringUpsets } from "./effects/recurring-upsets.ts";
import type { SimulatedDriveEntry } from "./settings.ts";

/** `startMm` counts from the project zero. */
export function configuredCylinder(
  axis: AxisSettings,
  entry: SimulatedDriveEntry,
  startMm: number,
  seed: number,
): PneumaticCylinder {
  const parameters = configuredParameters(axis, entry, startMm, seed);
  const { upsetEveryS: everyS = 5, supplyDipBar: dipBar = 0, outsideForceN: forceN = 0 } = entry;
  const upsets =
    dipBar === 0 && forceN === 0 ? undefined : new RecurringUpsets({ everyS, dipBar, forceN }, parameters);
  return new PneumaticCylinder(parameters, upsets);
}

function configuredParameters(
  axis: AxisSettings,
  entry: SimulatedDriveEntry,
  startMm: number,
  seed: number,
): CylinderParameters {
  const { trueValveLpm: valveLpm = axis.valveLpm } = entry;
  const clean = nameplateParameters({ ...axis, valveLpm }, startMm, seed);
  const preset = {
    ...clean,
    ...(entry.conditions === "ordinary" && ordinaryConditions(axis.strokeMm, valveLpm)),
  };
  const { valveCurve = preset.valveCurve } = entry;
  const over = (value: number | undefined, divisor: number): number | undefined =>
    value === undefined ? undefined : value / divisor;
  return {
    ...preset,
    ...(valveCurve === "straight"
      ? { valveCurve, criticalRatio: clean.criticalRatio, conductanceM3SPa: clean.conductanceM3SPa }
      : mpyeValve(valveCurve, valveLpm)),
    noiseMm: entry.noiseMv === undefined ? preset.noiseMm : 0,
    noiseMv: entry.noiseMv ?? preset.noiseMv,
    humMv: entry.humMv ?? preset.humMv,
    humHz: entry.humHz ?? preset.humHz,
    spikeVolts: entry.spikeVolts ?? preset.spikeVolts,
    spikesPerS: entry.spikesPerS ?? preset.spikesPerS,
    sensorLagS: over(entry.sensorLagMs, 1000) ?? preset.sensorLagS,
    sensorUpdateS: over(entry.sensorUpdateMs, 1000) ?? preset.sensorUpdateS,
    rippleMm: entry.rippleMm ?? preset.rippleMm,
    playMm: entry.playMm ?? preset.playMm,
    tubeLengthM: over(entry.tubeLengthMm, 1000) ?? preset.tubeLengthM,
    tubeBoreMm: entry.tubeBoreMm ?? preset.tubeBoreMm,
    sprungShare: over(entry.sprungPercent, 100) ?? preset.sprungShare,
    sprungHz: entry.sprungHz ?? preset.sprungHz,
    restedBreakawayFactor: entry.restedBreakawayFactor ?? preset.restedBreakawayFactor,
    viscousNsM: entry.viscousNsM ?? preset.viscousNsM,
    offsetVolts:
      entry.valveCentreVolts === undefined ? preset.offsetVolts : entry.valveCentreVolts - SAFE_VALVE_VOLTS,
    hysteresisVolts: over(entry.hysteresisMv, 1000) ?? preset.hysteresisVolts,
    leakShare: over(entry.leakPercent, 100) ?? preset.leakShare,
    massKg: entry.trueMassKg ?? preset.massKg,
    supplyBar: entry.trueSupplyBar ?? preset.supplyBar,
  };
}
