// Builds programmed paths for the contour tests, and measures what comes out.
import { expect } from "vitest";
import type { Action, Segment } from "../../spc200/iso/action.ts";
import type { Compensation, RawAction } from "../../spc200/iso/contour/raw-action.ts";
import { shapeContour } from "../../spc200/iso/contour/shape-contour.ts";

/** Each call is one line of a program. Coordinates are the plane's two and the third axis. */
export class Path {
  readonly raw: RawAction[] = [];
  private at: number[];
  private readonly plane: readonly [number, number];

  constructor(u: number, v: number, plane: readonly [number, number] = [0, 1]) {
    this.plane = plane;
    this.at = [0, 0, 0, 0];
    [this.at[plane[0]], this.at[plane[1]]] = [u, v];
  }

  add(action: object): this {
    this.raw.push({ line: this.raw.length + 1, ...action } as RawAction);
    return this;
  }

  to(u: number, v: number, height?: number, arc?: Segment["arc"]): this {
    const [first, second] = this.plane;
    const from = this.at;
    this.at = [...from];
    [this.at[first], this.at[second]] = [u, v];
    if (height !== undefined) this.at[3 - first - second] = height;
    return this.add({ kind: "segment", from, to: this.at, arc, speedMmS: 10, corner: "follow" });
  }

  around(cu: number, cv: number, degrees: number, height?: number): this {
    const { plane, at } = this;
    const sweepRad = (degrees * Math.PI) / 180;
    const radius = Math.hypot(at[plane[0]] - cu, at[plane[1]] - cv);
    const angle = Math.atan2(at[plane[1]] - cv, at[plane[0]] - cu) + sweepRad;
    const arc = { plane, centre: [cu, cv] as const, sweepRad };
    return this.to(cu + radius * Math.cos(angle), cv + radius * Math.sin(angle), height, arc);
  }

  tool(side: Compensation["side"], radiusMm = 5, outside = "arc"): this {
    return this.add({ kind: "compensation", side, radiusMm, outside, plane: this.plane });
  }

  round(sizeMm: number): this {
    return this.add({ kind: "round", sizeMm, plane: this.plane });
  }

  shaped(): Action[] {
    const hasRounds = this.raw.some(({ kind }) => kind === "round");
    return joined(shapeContour(hasRounds ? [{ kind: "rounds-allowed" }, ...this.raw] : this.raw));
  }
}

export function segmentsOf(actions: readonly RawAction[]): Segment[] {
  return actions.filter((action) => action.kind === "segment");
}

/** Drops the idles, and checks that segments join exactly and that each arc's sweep leads to its end. */
export function joined(actions: Iterable<Action>): Action[] {
  const all = [...actions].filter(({ kind }) => kind !== "idle");
  segmentsOf(all).forEach((segment, i, segments) => {
    if (i > 0) expect(segment.from.map((mm) => mm + 0 || 0)).toEqual(segments[i - 1].to.map((mm) => mm || 0));
    const missMm = Math.hypot(...pointAt(segment, 1).map((mm, axis) => mm - segment.to[axis]));
    if (!(missMm < 2e-6)) throw new Error(`Off its end by ${missMm} mm: ${JSON.stringify(segment)}`);
  });
  return all;
}

export function pointAt({ from, to, arc }: Segment, share: number): number[] {
  const point = from.map((mm, axis) => mm + share * (to[axis] - mm));
  if (!arc) return point;
  const [u, v] = arc.plane.map((axis, i) => from[axis] - arc.centre[i]);
  const angle = Math.atan2(v, u) + share * arc.sweepRad;
  point[arc.plane[0]] = arc.centre[0] + Math.hypot(u, v) * Math.cos(angle);
  point[arc.plane[1]] = arc.centre[1] + Math.hypot(u, v) * Math.sin(angle);
  return point;
}

/** "10,5" for a line's end, with a third number off the zero level; "10,5 about 0,0 by 90" for an arc. */
export function told(actions: readonly Action[], [first, second] = [0, 1]): string[] {
  const short = (...values: number[]): string => values.map((value) => Number(value.toFixed(3))).join();
  return actions.map((action) => {
    if (action.kind !== "segment") return action.kind;
    const { to, arc } = action;
    const height = to[3 - first - second];
    const end = short(to[first], to[second], ...(height ? [height] : []));
    return arc ? `${end} about ${short(...arc.centre)} by ${short((arc.sweepRad * 180) / Math.PI)}` : end;
  });
}

/** From a point to a line or an arc of less than half a turn, in the plane XY. */
export function distanceMm([x, y]: number[], wall: Segment): number {
  const { from, to, arc } = wall;
  let share =
    ((x - from[0]) * (to[0] - from[0]) + (y - from[1]) * (to[1] - from[1])) /
    Math.hypot(to[0] - from[0], to[1] - from[1]) ** 2;
  if (arc) {
    const bearing = ([u, v]: readonly number[]) => Math.atan2(v - arc.centre[1], u - arc.centre[0]);
    const turn = bearing([x, y]) - bearing(from);
    share = Math.atan2(Math.sin(turn), Math.cos(turn)) / arc.sweepRad;
  }
  const nearest = [0, 1, Math.min(1, Math.max(0, share))].map((at) => pointAt(wall, at));
  return Math.min(...nearest.map(([u, v]) => Math.hypot(u - x, v - y)));
}
