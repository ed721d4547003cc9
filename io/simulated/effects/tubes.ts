// The tube from the valve to each chamber.
import type { CylinderParameters } from "../cylinder-parameters.ts";

/** Sound in air. */
export const TUBE_DELAY_S_PER_M = 0.0029;

/** The end cap and the tube, on each side. */
export function deadVolumeM3({ deadVolumeCm3, tubeLengthM, tubeBoreMm }: CylinderParameters): number {
  return deadVolumeCm3 * 1e-6 + (Math.PI / 4) * tubeBoreMm ** 2 * 1e-6 * tubeLengthM;
}

/**
 * The valve's conductance over the tube's, squared. In series, 1/C² adds up, so of an opening u there remains
 * u / √(1 + throttling · u²). The tube's is the empirical C = 0.029 d² / √(L / d^1.25 + 510), in SI units.
 */
export function tubeThrottling({ conductanceM3SPa, tubeLengthM, tubeBoreMm }: CylinderParameters): number {
  if (tubeLengthM === 0) return 0;
  const boreM = tubeBoreMm / 1000;
  return (conductanceM3SPa / (0.029 * boreM ** 2)) ** 2 * (tubeLengthM / boreM ** 1.25 + 510);
}
