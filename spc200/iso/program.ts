// An ISO program once it is read: instructions for a stack machine, in flat arrays that cross threads quickly.
import type { Dialect } from "./settings.ts";

export const MAX_LINE_LENGTH = 4096;
export const LETTER_A = 65;

/** What an instruction does. "Takes" is from the stack; the rest is about its argument. */
export const Op = {
  /** Pushes the argument. */
  number: 0,
  /** Takes a variable's number, and pushes its value. Argument 1: it need not have been set. */
  read: 1,
  /** Takes a variable's number and a value. */
  write: 2,
  /** The argument is an index into FUNCTION_NAMES, or into OPERATOR_NAMES. */
  apply: 3,
  combine: 4,
  /** If the top of the stack settles `&&` or `||`, goes on at that instruction. */
  settleAnd: 5,
  settleOr: 6,
  /** Takes a letter's character code and a value. Argument 1: the value is a bare integer. */
  word: 7,
  /** Takes a condition. If it is false, the block ends here. */
  onlyIf: 8,
  /** Takes a condition. If it is false, that block comes next. */
  loopWhile: 9,
  /** That block comes next. */
  loopBack: 10,
  /** Takes an N number. */
  jump: 11,
  /** The minus sign of a word, as in X-#1. It keeps a vacant value vacant. */
  negateWord: 12,
  /** Plus the letter's place in the alphabet: a word whose value is the argument. These come last. */
  decimalWord: 32,
  integerWord: 64,
} as const;

/** The main program, or a subprogram: from its `O` number to the next one. */
export interface Section {
  readonly number: number | undefined;
  readonly firstBlock: number;
  /** One past its last. */
  readonly endBlock: number;
}

export interface IsoProgram {
  readonly dialect: Dialect;
  /** By instruction. */
  readonly ops: Uint8Array;
  readonly args: Float64Array;
  readonly columns: Uint16Array;
  /** By block: its first instruction (and one more entry, for the end), and its line. */
  readonly blockStarts: Uint32Array;
  readonly blockLines: Uint32Array;
  /** The main program comes first. */
  readonly sections: readonly Section[];
  /** From an `O` number to its index in `sections`. */
  readonly sectionByNumber: ReadonlyMap<number, number>;
  /** The `labelKey` of each N number, sorted. */
  readonly labels: Float64Array;
}
