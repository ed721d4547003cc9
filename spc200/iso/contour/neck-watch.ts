// Finds a neck too narrow for the tool: there the tool's path crosses itself, though the contour does not.
import { sliverLengthMm } from "./corner.ts";
import {
  apartMm,
  cross,
  crossings,
  type Flat,
  headingAt,
  minus,
  type Spot,
  shareBetween,
  spanMm,
} from "./flat.ts";

export const WATCHED_MOVES = 16;
/** Programs are rounded to about a µm, so a tool that just fits may seem to cross by a few. */
const SLACK_MM = 0.01;
const GRAZING_SINE = 0.02;

interface Stretch {
  readonly line: number;
  readonly wall: Flat;
  readonly tool: readonly Flat[];
}

export class NeckWatch {
  private recent: Stretch[] = [];

  /** Gives the line of an earlier move that this one leaves no room beside. */
  add(line: number, wall: Flat, path: readonly Flat[]): number | undefined {
    const { recent } = this;
    // A contour that meets itself has closed, or has crossed its lead-in: that is no neck.
    let first = recent.length;
    while (first > 0 && !touches(recent[first - 1].wall, wall, first === recent.length)) first--;
    this.recent = recent.slice(Math.max(first, recent.length - WATCHED_MOVES + 1));
    const tool = path.filter((flat) => spanMm(flat) > SLACK_MM);
    const across = this.recent.find((earlier) => earlier.tool.some((a) => tool.some((b) => cuts(a, b))));
    this.recent.push({ line, wall, tool });
    return across?.line;
  }
}

function areNear(a: Flat, b: Flat): boolean {
  return apartMm(a.from, b.from) <= spanMm(a) + spanMm(b) + SLACK_MM;
}

function liesOn(flat: Flat, spot: Spot): boolean {
  const { from, to, centre } = flat;
  if (apartMm(spot, from) < SLACK_MM || apartMm(spot, to) < SLACK_MM) return true;
  const offMm = centre
    ? apartMm(spot, centre) - apartMm(from, centre)
    : cross(headingAt(flat, from), minus(spot, from));
  if (Math.abs(offMm) > SLACK_MM) return false;
  const share = shareBetween(flat, from, spot, 1);
  return share >= 0 && share <= 1;
}

function touches(earlier: Flat, wall: Flat, areNeighbours: boolean): boolean {
  if (!areNear(earlier, wall)) return false;
  if (liesOn(earlier, wall.to)) return true;
  // Neighbours meet at their corner, and again at the end of a cusp's sliver, whose length is an estimate.
  const cornerMm = areNeighbours ? SLACK_MM + 2 * sliverLengthMm(earlier, wall) : 0;
  return [earlier.from, ...crossings(earlier, wall)].some(
    (spot) => liesOn(earlier, spot) && liesOn(wall, spot) && apartMm(spot, wall.from) >= cornerMm,
  );
}

function cuts(a: Flat, b: Flat): boolean {
  if (!areNear(a, b)) return false;
  const isEnd = ({ from, to }: Flat, spot: Spot): boolean =>
    Math.min(apartMm(spot, from), apartMm(spot, to)) < SLACK_MM;
  return crossings(a, b).some(
    (spot) =>
      liesOn(a, spot) &&
      liesOn(b, spot) &&
      !(isEnd(a, spot) && isEnd(b, spot)) &&
      Math.abs(cross(headingAt(a, spot), headingAt(b, spot))) > GRAZING_SINE,
  );
}
