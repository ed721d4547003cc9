// What a table says of one G or M code.
import type { Corner } from "../../action.ts";

/** Each field holds until another code of its group changes it. */
export interface Modes {
  motion: "rapid" | "line" | "clockwise" | "anticlockwise";
  /** The two axis indexes. */
  plane: readonly [number, number];
  incremental: boolean;
  unitMm: number;
  polar: boolean;
  corner: Corner;
  side: "left" | "right" | "off";
  lengthSign: number;
  workOffset: number;
  addedOffset: number | undefined;
}

/** What a code does once, in its own block. */
export type Deed =
  | "dwell"
  | "exact-stop"
  | "round"
  | "scale-and-rotate"
  | "scale"
  | "unscale"
  | "rotate"
  | "unrotate"
  | "preset-offset"
  | "preset-all"
  | "local-offset"
  | "machine-move"
  | "one-sided-move"
  | "check-reference"
  | "to-reference"
  | "from-reference"
  | "synchronise"
  | "feed-transition";

export interface Code {
  /** For a refused code, what it would do. */
  readonly meaning: string;
  /** Why it is refused, and what to do instead. */
  readonly refusal?: string;
  /** A block has one code of a group at most. */
  readonly group?: string;
  readonly sets?: Partial<Modes>;
  readonly deed?: Deed;
  /** The block's words of these letters are this code's, and there is no ordinary move. */
  readonly takes?: string;
  /** It needs one of the letters that it takes. */
  readonly needsWord?: boolean;
  /** CAM posts give it a tolerance, with P and Q. */
  readonly hasTolerance?: boolean;
  /** An M code that switches off what these switched on. It acts after its block's move. */
  readonly undoes?: readonly number[];
  /** An M code that acts on the outputs that the project file maps it to. */
  readonly switches?: boolean;
}

export type CodeTable = ReadonlyMap<number, Code>;

export const AXIS_LETTERS = "XYZU";

/** Later rows replace earlier ones. */
export function codeTable(...parts: Readonly<Record<number, Code>>[]): CodeTable {
  return new Map(parts.flatMap(Object.entries).map(([number, code]) => [Number(number), code]));
}

export function mode(group: string, meaning: string, sets: Partial<Modes>): Code {
  return { group, meaning, sets };
}

export function taking(takes: string, deed: Deed, meaning: string): Code {
  return { takes, deed, meaning, needsWord: true };
}

export function refused(meaning: string, refusal: string): Code {
  return { meaning, refusal };
}

/** It ends something that is never on here. */
export function cancel(what: string): Code {
  return { meaning: `Accepted, with nothing to do: ${what}` };
}
