// What the fit and its report need to know of a project, as flat numbers: they travel with a run or a result.
import type { AxisSettings } from "../../settings.ts";

/** In the order of the Modbus map. */
export const NAMEPLATE_NAMES = [
  "strokeMm",
  "boreMm",
  "rodMm",
  "massKg",
  "workpieceKg",
  "angleDeg",
  "supplyBar",
  "valveLpm",
  "toleranceMm",
  "scanMs",
] as const;

export type Nameplate = Readonly<Record<(typeof NAMEPLATE_NAMES)[number], number>>;

export function nameplateOf(settings: AxisSettings, scanMs: number): Nameplate {
  const all = { ...settings, scanMs };
  return Object.fromEntries(NAMEPLATE_NAMES.map((name) => [name, all[name]])) as Nameplate;
}

/** The rest has no part in a model. */
export function settingsOf(nameplate: Nameplate): AxisSettings {
  return {
    ...nameplate,
    zeroMm: 0,
    limitsMm: [0, nameplate.strokeMm],
    maxSpeedMmS: Number.POSITIVE_INFINITY,
    maxAccelMmS2: Number.POSITIVE_INFINITY,
    qualityClass: 1,
    timeoutS: 0,
    gain: 1,
    damping: 1,
    filter: 1,
  };
}
