// A checked program, as the reader hands it to the tasks.
import type { IsoProgram } from "../iso/program.ts";
import type { AxisName } from "../names.ts";

/** G00, G01, G02. */
export type MoveShape = "fastest" | "trapezoid" | "sine";
export type QualityClass = 1 | 2 | 3 | 4 | 5 | 6;

/** `@n` of the axis that it stands with. Names are resolved by the reader. */
export interface PositionRegister {
  readonly kind: "positionRegister";
  readonly index: number;
}
export type Position = { readonly kind: "literal"; readonly hundredths: number } | PositionRegister;
/** A percentage is 1–100 here: the reader turns 0 into 100. */
export type Rate = { readonly kind: "percent"; readonly percent: number } | PositionRegister;
/** A record or program number, given outright or in R0–R99. */
export type JumpTarget =
  | { readonly kind: "number"; readonly number: number }
  | { readonly kind: "register"; readonly index: number };
/** `index` is the pin number, or the flag's number. */
export interface Bit {
  readonly area: "input" | "output" | "flag";
  readonly index: number;
}

export type PerAxis<Value> = readonly { readonly axis: AxisName; readonly value: Value }[];

/** With no targets it only sets what is modal. */
export interface MoveInstruction {
  readonly kind: "move";
  readonly shape?: MoveShape;
  readonly relative?: boolean;
  readonly targets: PerAxis<Position>;
  readonly speeds: PerAxis<Rate>;
}

export type Instruction =
  | MoveInstruction
  | { readonly kind: "iso"; readonly program: IsoProgram } // a whole ISO program, as one record
  | { readonly kind: "acceleration"; readonly rates: PerAxis<Rate> } // G08
  | { readonly kind: "deceleration"; readonly rates: PerAxis<Rate> } // G09
  | { readonly kind: "quality"; readonly classes: PerAxis<QualityClass | "configured"> } // G60–G62
  | { readonly kind: "switchPoint"; readonly percents: PerAxis<number> } // G25
  | { readonly kind: "workpiece"; readonly rates: PerAxis<Rate> } // M37
  | { readonly kind: "wait"; readonly durationMs: number } // G04
  | { readonly kind: "jump"; readonly record: JumpTarget } // E05
  | { readonly kind: "call"; readonly program: JumpTarget } // L
  | { readonly kind: "return" } // M02
  | { readonly kind: "repeat" } // M30
  | { readonly kind: "synchronise" } // M00
  | { readonly kind: "loadPosition"; readonly register: number; readonly values: PerAxis<Position> } // G28
  | { readonly kind: "addPosition"; readonly register: number; readonly values: PerAxis<Position> } // G29
  | { readonly kind: "storePosition"; readonly register: number; readonly axes: readonly AxisName[] } // M38
  | { readonly kind: "testBit"; readonly bit: Bit; readonly level: boolean; readonly record: number } // #T, #TN
  | { readonly kind: "writeBit"; readonly bit: Bit; readonly level: boolean } // #S, #R
  | { readonly kind: "loadRegister"; readonly register: number; readonly value: number } // #LR
  | { readonly kind: "addRegister"; readonly register: number; readonly value: number } // #AR
  | {
      readonly kind: "testRegister";
      readonly register: number;
      readonly value: number;
      readonly record: number;
    }; // #TR

export interface ProgramRecord {
  readonly number: number;
  readonly line: number;
  /** The line as written, for logs. */
  readonly source: string;
  readonly instruction: Instruction;
}

/** Plain data: it crosses threads. */
export interface Program {
  readonly number: number;
  readonly file: string;
  /** In rising order of number. */
  readonly records: readonly ProgramRecord[];
}
