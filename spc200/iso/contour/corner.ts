// The corner between two moves: which way it turns, and where their parallels meet.
import {
  angleBetween,
  crossings,
  curvatureOf,
  type Flat,
  headingAt,
  NOTHING_MM,
  type Spot,
  shareBetween,
  spanMm,
} from "./flat.ts";

/** Two moves that overlap by less than this at a cusp were meant to touch. */
const SLIVER_WIDTH_MM = 0.02;
/** One of up to this is still no loop that anybody meant. */
const SLIP_WIDTH_MM = 1;
/** A sliver this short is the cusp's, even if one of its moves is shorter still. */
const SHORT_SLIVER_MM = 1;
/** Two arcs whose radii differ by less than this were meant to lie on one circle. */
const SAME_RADIUS_MM = 0.1;
const NO_OVERLAP = { lengthMm: 0, widthMm: 0 };

export interface Meeting {
  readonly spot: Spot;
  /** The shares of their lengths by which the two are cut short; negative where they are drawn on. */
  readonly cutBefore: number;
  readonly cutAfter: number;
}

/** Positive to the left. A path that goes back along itself turns to neither side: that gives undefined. */
export function turnRad(before: Flat, after: Flat): number | undefined {
  const rad = headingChangeRad(before, after);
  if (sliverLengthMm(before, after) > 0) return rad - Math.sign(rad) * 2 * Math.PI;
  if (Math.PI - Math.abs(rad) > 1e-9) return rad;
  const parting = partingPerMm(before, after);
  return Math.abs(parting) > 1e-9 ? Math.sign(parting) * Math.PI : undefined;
}

/**
 * Rounded numbers can make a cusp set off to one side, and cross over at once to the side that it curves to.
 * This gives how far from the corner it crosses; 0 at any other corner.
 */
export function sliverLengthMm(before: Flat, after: Flat): number {
  const { lengthMm, widthMm } = overlapOf(before, after);
  const reachMm = Math.max(SHORT_SLIVER_MM, Math.min(spanMm(before), spanMm(after)));
  return lengthMm <= reachMm && widthMm <= SLIVER_WIDTH_MM ? lengthMm : 0;
}

/** The width of a cusp's overlap that rounding does not explain; 0 at any other corner. */
export function slipWidthMm(before: Flat, after: Flat): number {
  const { lengthMm, widthMm } = overlapOf(before, after);
  const isSlip = widthMm > SLIVER_WIDTH_MM && widthMm <= SLIP_WIDTH_MM;
  return isSlip && lengthMm <= Math.min(spanMm(before), spanMm(after)) ? widthMm : 0;
}

/** After a length s, two moves that turn back are opening · s − parting · s² / 2 apart. */
function overlapOf(before: Flat, after: Flat): { lengthMm: number; widthMm: number } {
  const rad = headingChangeRad(before, after);
  const parting = partingPerMm(before, after);
  if (rad * parting >= 0 || Math.abs(rad) < Math.PI / 2) return NO_OVERLAP;
  if (Math.abs(1 / curvatureOf(before) + 1 / curvatureOf(after)) < SAME_RADIUS_MM) return NO_OVERLAP;
  const openingRad = Math.PI - Math.abs(rad);
  const lengthMm = (2 * openingRad) / Math.abs(parting);
  return { lengthMm, widthMm: (openingRad * lengthMm) / 4 };
}

function headingChangeRad(before: Flat, after: Flat): number {
  return angleBetween(headingAt(before, before.to), headingAt(after, after.from));
}

/** How a move that goes back curves away from the one before it. Positive: to that one's left. */
function partingPerMm(before: Flat, after: Flat): number {
  return -curvatureOf(before) - curvatureOf(after);
}

/** The crossing nearest to the corner that cuts both short, or draws both on. */
export function meeting(before: Flat, after: Flat, by: "cutting" | "extending"): Meeting | undefined {
  const [forth, back] = by === "cutting" ? ([1, -1] as const) : ([-1, 1] as const);
  let nearest: Meeting | undefined;
  let nearestMm = Number.POSITIVE_INFINITY;
  for (const spot of crossings(before, after)) {
    const shareBefore = shareBetween(before, before.to, spot, back);
    const shareAfter = shareBetween(after, after.from, spot, forth);
    const [beforeMm, afterMm] = [shareBefore * spanMm(before), shareAfter * spanMm(after)];
    if (!(Math.min(beforeMm, afterMm) >= -NOTHING_MM && beforeMm + afterMm < nearestMm)) continue;
    nearestMm = beforeMm + afterMm;
    nearest = { spot, cutBefore: forth * shareBefore, cutAfter: forth * shareAfter };
  }
  return nearest;
}

/** Whether a cut of that share leaves anything, or at least nothing. */
export function canLose(flat: Flat, share: number): boolean {
  return share <= 1 || (share - 1) * spanMm(flat) <= NOTHING_MM / 2;
}

/** What remains between two spots, once a share has been cut off its ends. */
export function remainder({ centre, sweepRad }: Flat, from: Spot, to: Spot, cut: number): Flat {
  return { from, to, centre, sweepRad: sweepRad * Math.max(0, 1 - cut) };
}
