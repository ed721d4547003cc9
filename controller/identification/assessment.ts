// Turns an axis's measurements into the units of a data sheet.
import { TUBE_DELAY_S_PER_M } from "../../io/simulated/effects/tubes.ts";
import { FULL_SCALE_VOLTS } from "../../spc200/motion/channel.ts";
import { type Nameplate, settingsOf } from "../../spc200/motion/identify/nameplate.ts";
import { holdableToleranceMm } from "../../spc200/motion/identify/tolerance.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { N_MM2_PER_BAR, nameplateModel } from "../../spc200/motion/model.ts";

export const TUBE_BORE_MM = 6;
/** An end cap and its fittings: an estimate. */
const END_CAP_MM3 = 20_000;

export interface Assessment {
  /** Standard deviation. */
  readonly noiseMv: number;
  /** Amplitude. */
  readonly humMv: number;
  /** Beyond what the valve, the scan and the link explain. */
  readonly extraLagMs: number;
  /** The length of each tube that this lag would mean, and that the dead volume would. */
  readonly tubeByLagM: number;
  readonly tubeByVolumeM: number;
  /** The mass that the axis moves like. It also takes up an error in the bore or the supply. */
  readonly movingMassKg: number;
  readonly fullForceN: number;
  readonly slidingN: number;
  readonly breakawayN: number;
  readonly viscousNsM: number;
  readonly holdableToleranceMm: number;
}

export function assess(nameplate: Nameplate, found: Measurements): Assessment {
  const { strokeMm, boreMm, rodMm, supplyBar, scanMs } = nameplate;
  const mvPerMm = (1000 * FULL_SCALE_VOLTS) / strokeMm;
  const areaMm2 = (Math.PI / 4) * (boreMm ** 2 - rodMm ** 2 / 2);
  const movingMassKg = (nameplate.massKg + found.workpieceKg) / found.springFactor;
  const explainedS = nameplateModel(settingsOf(nameplate), scanMs).delayS + (found.linkDelayS ?? 0);
  const extraLagS = Math.max(found.delayS - explainedS, 0);
  const tubeMm3 = Math.max(found.deadLengthMm * areaMm2 - END_CAP_MM3, 0);
  return {
    noiseMv: found.noiseMm * mvPerMm,
    humMv: (found.humMm ?? 0) * mvPerMm,
    extraLagMs: 1000 * extraLagS,
    tubeByLagM: extraLagS / TUBE_DELAY_S_PER_M,
    tubeByVolumeM: tubeMm3 / ((Math.PI / 4) * TUBE_BORE_MM ** 2) / 1000,
    movingMassKg,
    fullForceN: N_MM2_PER_BAR * supplyBar * areaMm2,
    slidingN: (found.frictionMmS2 * movingMassKg) / 1000,
    breakawayN: (found.breakawayMmS2 * movingMassKg) / 1000,
    viscousNsM: (found.viscousPerS ?? 0) * movingMassKg,
    holdableToleranceMm: holdableToleranceMm(found, scanMs),
  };
}
