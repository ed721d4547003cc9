// The built-in valve's catalogue curve: a monotone cubic through its points, tabulated finely.
import { MPYE_PERCENT, MPYE_VOLTS, type MpyeCurve } from "./mpye.ts";

export const ENTRIES_PER_VOLT = 100;
/** The entry for the centre. The table reaches 5 V to either side. */
export const CENTRE_ENTRY = 5 * ENTRIES_PER_VOLT;

const tables = new Map<MpyeCurve, Float64Array>();

/** Shares of the nominal flow, negative below the centre. */
export function flowTable(curve: MpyeCurve): Float64Array {
  const table = tables.get(curve) ?? tabulate(curve);
  tables.set(curve, table);
  return table;
}

/** Fritsch and Butland: the harmonic mean of two chords is a slope that cannot overshoot. */
function tabulate(curve: MpyeCurve): Float64Array {
  const mirrored = (values: readonly number[]): number[] =>
    values
      .slice(1)
      .map((value) => -value)
      .reverse();
  const { below, above } = MPYE_PERCENT[curve];
  const volts = [...mirrored(MPYE_VOLTS), ...MPYE_VOLTS];
  const shares = [...mirrored(below), ...above].map((percent) => percent / 100);
  const chords = volts.slice(1).map((to, span) => (shares[span + 1] - shares[span]) / (to - volts[span]));
  const slopes = volts.map(
    (_, knot) => 2 / (1 / (chords[knot - 1] ?? chords[knot]) + 1 / (chords[knot] ?? chords[knot - 1])),
  );
  // One entry more, for the interpolation at the very end.
  return Float64Array.from({ length: 2 * CENTRE_ENTRY + 2 }, (_, entry) => {
    const atVolts = Math.min(entry - CENTRE_ENTRY, CENTRE_ENTRY) / ENTRIES_PER_VOLT;
    const span = Math.min(
      volts.findLastIndex((knotVolts) => knotVolts <= atVolts),
      chords.length - 1,
    );
    const widthVolts = volts[span + 1] - volts[span];
    const along = (atVolts - volts[span]) / widthVolts;
    const bulge = (1 - along) * (slopes[span] - chords[span]) - along * (slopes[span + 1] - chords[span]);
    return shares[span] + widthVolts * along * (chords[span] + (1 - along) * bulge);
  });
}
