// What a write request works on until all of it has been accepted.
import type { MemoryWrite } from "../../../../spc200/memory.ts";

export type WordOrder = "high-first" | "low-first";

export interface Recipe {
  /** As last written, by axis. */
  readonly row: readonly number[];
  readonly command: number;
  readonly state: number;
  /** By the position register's number. */
  readonly rows: ReadonlyMap<number, readonly MemoryWrite[]>;
  /** Why it was refused. */
  readonly problem?: string;
}

/** A scratch copy of what a request changes, so that a refusal halfway leaves no trace. */
export interface WriteDraft {
  readonly wordOrder: WordOrder;
  readonly inputs: Uint16Array;
  readonly memory: MemoryWrite[];
  recipe: Recipe;
  /** The pins that the request writes: a mask for each module. */
  readonly writtenPins: Uint16Array;
  /** Of function 22: the bits of the word that it leaves alone. */
  readonly keptBits: number;
}
