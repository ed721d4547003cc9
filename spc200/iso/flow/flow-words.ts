// Takes the words of jumps, calls and the program's end out of a block, at load and in a run.
import { LETTER_A } from "../program.ts";
import type { Syntax } from "../read/syntax.ts";
import { UnplacedError, wholeNumber } from "./unplaced-error.ts";

interface AnyWord {
  readonly letter: string;
  readonly value: number | undefined;
  readonly column: number;
}

/** What happens after the rest of the block. */
export type Transfer<W> =
  | { readonly kind: "end"; readonly column: number }
  | { readonly kind: "jump"; readonly column: number; readonly target: W }
  | { readonly kind: "call"; readonly column: number; readonly target: W; readonly repeats: W | undefined }
  | { readonly kind: "return"; readonly column: number; readonly target: W | undefined };

/** Changes `words`. */
export function takeTransfer<W extends AnyWord>(words: W[], syntax: Syntax): Transfer<W> | undefined {
  const at = words.findIndex((word) => transfers(word, words, syntax));
  if (at < 0) return undefined;
  const [{ letter, value, column }] = words.splice(at, 1);
  const second = words.find((word) => transfers(word, words, syntax));
  if (second) {
    const both = `${letter}${value} and ${second.letter}${second.value}`;
    throw new UnplacedError(
      `${both} both say where the program goes on. Keep one in this block.`,
      second.column,
    );
  }
  if (value === 2 || value === 30) return { kind: "end", column };
  const target = take(words, letter === "G" ? "J" : "P");
  if (value === 99) return { kind: "return", column, target };
  if (!target) throw new UnplacedError("M98 names no subprogram. Add its number, as in M98 P1001.", column);
  if (value === 98) return { kind: "call", column, target, repeats: take(words, "L") };
  if (words.length === 0) return { kind: "jump", column, target };
  // An X beside it could be a dwell's time as well as a move.
  throw new UnplacedError(
    `G4 J is a jump. Move the ${words[0].letter} word to another block.`,
    words[0].column,
  );
}

function transfers({ letter, value }: AnyWord, words: readonly AnyWord[], syntax: Syntax): boolean {
  if (letter === "G") return value === 4 && syntax.jumpsByG4 && words.some((word) => word.letter === "J");
  if (letter !== "M") return false;
  return value === 2 || value === 30 || (syntax.hasSubprograms && (value === 98 || value === 99));
}

function take<W extends AnyWord>(words: W[], letter: string): W | undefined {
  const [word, second] = words.filter((candidate) => candidate.letter === letter);
  if (second)
    throw new UnplacedError(`${letter} stands twice in this block. Split the block.`, second.column);
  if (word) words.splice(words.indexOf(word), 1);
  return word;
}

/** The letter that Centroid's `$` gives. */
export function letterOfCode(value: number): string {
  const letter = String.fromCharCode(wholeNumber(value, "The letter code after $", LETTER_A, LETTER_A + 25));
  if (letter !== "N" && letter !== "O") return letter;
  throw new UnplacedError(`$ gives ${letter} here, which is no command or axis. Check the code: 88 is X.`);
}
