// What a running ISO program asks of the machine, one thing at a time.
import type { OutputChange } from "./settings.ts";

/** By axis index, always four, in mm from the project zero. */
export type Point = readonly number[];

export interface Arc {
  /** The two axis indexes. A positive sweep turns from the first toward the second. */
  readonly plane: readonly [number, number];
  /** In the plane's order. Both ends are equally far from it. */
  readonly centre: readonly [number, number];
  /** Never 0. It may be a full turn, or more. */
  readonly sweepRad: number;
}

/** "exact": stop, and wait for the tolerance. The others go on, within `followMm` or `blendMm` of the corner. */
export type Corner = "exact" | "follow" | "blend";

/** A line; or an arc, with the other axes moving evenly beside it. It starts where the one before ended. */
export interface Segment {
  readonly kind: "segment";
  readonly line: number;
  readonly from: Point;
  readonly to: Point;
  readonly arc?: Arc;
  /** Along the whole path. Infinity: as fast as the axes go. */
  readonly speedMmS: number;
  /** At its end. */
  readonly corner: Corner;
}

/** A block was read that asks for nothing. It lets the reader keep to its time, also in an endless loop. */
export interface Idle {
  readonly kind: "idle";
}

/** The path so far must be travelled before the program reads on, because it will read or write a live value. */
export interface Settle {
  readonly kind: "settle";
  readonly line: number;
}

/** All but a segment and `Idle` end the path, and happen once it has been travelled. */
export type Action =
  | Segment
  | Idle
  | Settle
  | { readonly kind: "dwell"; readonly line: number; readonly durationMs: number }
  | { readonly kind: "outputs"; readonly line: number; readonly changes: readonly OutputChange[] }
  | { readonly kind: "synchronise"; readonly line: number };

/** The program cannot go on. `check` shows it as a diagnostic; in a run it is a fault. */
export class IsoError extends Error {
  readonly line: number;
  readonly column: number;

  /** The message gives the value and the remedy, in whole sentences. */
  constructor(message: string, line: number, column = 1) {
    super(message);
    this.line = line;
    this.column = column;
  }
}

/** An incremental move of an axis that is no longer where the program left it. */
export class LostOriginError extends IsoError {}
