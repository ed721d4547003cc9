// A block with its expressions worked out: what the control flow hands to the G codes.
import type { Idle, Settle } from "./action.ts";

export interface Word {
  /** Upper case. */
  readonly letter: string;
  readonly value: number;
  /** Written as a bare number with no decimal point. */
  readonly isInteger: boolean;
  /** Only a run can tell it. */
  readonly isComputed?: boolean;
  readonly column: number;
}

/** Without N and O words, and without the words of jumps, calls and the program's end. */
export interface Block {
  readonly kind: "block";
  readonly line: number;
  readonly words: readonly Word[];
}

export type Flow = Generator<Block | Idle | Settle, void, void>;
