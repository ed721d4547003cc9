// Festo's MPYE-5 valves, as read off the catalogue's two flow curves. Neither has a sharp dead zone.

export const MPYE_CURVES = ["voltage", "current"] as const;
export type MpyeCurve = (typeof MPYE_CURVES)[number];

export const MPYE_CRITICAL_RATIO = 0.23;
/** From the centre. */
export const MPYE_VOLTS: readonly number[] = [0, 0.25, 0.5, 1, 2, 3, 4, 5];
const CURRENT_TYPE_PERCENT = [0, 0.5, 1.5, 7, 36, 64, 86, 103];
/** Of the nominal flow, below and above the centre. */
export const MPYE_PERCENT: Record<MpyeCurve, Record<"below" | "above", readonly number[]>> = {
  voltage: { below: [0, 0.8, 4, 20, 47, 69, 87, 103], above: [0, 0.3, 0.9, 14, 42, 66, 86, 103] },
  current: { below: CURRENT_TYPE_PERCENT, above: CURRENT_TYPE_PERCENT },
};

/** ISO 6358's C. The nominal flow is that from 6 to 5 bar. */
export function mpyeConductanceM3SPa(nominalLpm: number): number {
  const [inletPa, outletPa] = [701_325, 601_325];
  const subsonic = (outletPa / inletPa - MPYE_CRITICAL_RATIO) / (1 - MPYE_CRITICAL_RATIO);
  return nominalLpm / 60_000 / (inletPa * Math.sqrt(1 - subsonic * subsonic));
}
