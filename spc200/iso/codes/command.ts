// One block's words, sorted by letter and looked up in the dialect's tables.
import type { AxisName } from "../../names.ts";
import type { Word } from "../block.ts";
import type { IsoSettings } from "../settings.ts";
import type { Code, Deed } from "./tables/code.ts";
import type { DialectRules } from "./tables/dialect-rules.ts";
import { FLOW, MAPPED } from "./tables/m-codes.ts";

export interface StaticWord extends Omit<Word, "value"> {
  /** Undefined for an expression that has not been worked out. */
  readonly value: number | undefined;
  /** Written as a bare number with a decimal point. Only the reader knows. */
  readonly hasPoint?: boolean;
}

export type Report = (severity: "error" | "warning", column: number, message: string) => void;

export interface CodeContext {
  readonly axes: readonly AxisName[];
  readonly settings: IsoSettings;
}

export interface CodeWord {
  readonly word: StaticWord;
  readonly number: number;
  readonly code: Code;
}

const LARGEST_VALUE = 99_999_999;

export function bitOf(letter: string): number {
  return 1 << (letter.charCodeAt(0) - 65);
}

export function bitsOf(letters: string): number {
  let bits = 0;
  for (let i = 0; i < letters.length; i++) bits |= 1 << (letters.charCodeAt(i) - 65);
  return bits;
}

export function spell({ letter, value }: StaticWord): string {
  return `${letter}${value === undefined ? "[…]" : Number(value.toPrecision(10))}`;
}

/** It is filled anew for each block. */
export class BlockCommand {
  /** Bit 0 for A … bit 25 for Z; without G and M. */
  letters = 0;
  codes: CodeWord[] = [];
  /** The code that takes the block's words, in place of a move. */
  taker: CodeWord | undefined;
  /** False if a code is refused, unknown or still an expression: what the other words are for is then open. */
  understood = true;
  private readonly words = new Array<StaticWord>(26);

  has(letter: string): boolean {
    return (this.letters & bitOf(letter)) !== 0;
  }

  /** Only for a letter that it has. */
  word(letter: string): StaticWord {
    return this.words[letter.charCodeAt(0) - 65];
  }

  /** NaN if the word is missing or still an expression. */
  value(letter: string): number {
    return (this.has(letter) ? this.word(letter).value : undefined) ?? Number.NaN;
  }

  /** The word of the first letter among these bits. */
  first(bits: number): StaticWord {
    const present = bits & this.letters;
    return this.words[31 - Math.clz32(present & -present)];
  }

  /** It has the word, and no code has taken it for a meaning of its own. */
  hasOwn(letter: string): boolean {
    return this.has(letter) && !this.taker?.code.takes?.includes(letter);
  }

  does(deed: Deed): boolean {
    for (const { code } of this.codes) if (code.deed === deed) return true;
    return false;
  }

  inGroup(group: string): CodeWord | undefined {
    for (const entry of this.codes) if (entry.code.group === group) return entry;
    return undefined;
  }

  fill(words: readonly StaticWord[], rules: DialectRules, report: Report): void {
    this.letters = 0;
    if (this.codes.length > 0) this.codes = [];
    this.taker = undefined;
    this.understood = true;
    for (const word of words) {
      const { letter, value, column } = word;
      if (letter === "G" || letter === "M") {
        if (value === undefined || !this.addCode(word, value, rules, report)) this.understood = false;
      } else if (this.has(letter)) {
        report(
          "error",
          column,
          `${spell(word)} follows ${spell(this.word(letter))} in one block. Keep one ${letter}.`,
        );
      } else {
        if (value !== undefined && !(Math.abs(value) <= LARGEST_VALUE))
          report("error", column, `${spell(word)} is too large. A word holds ${LARGEST_VALUE} at most.`);
        this.letters |= bitOf(letter);
        this.words[letter.charCodeAt(0) - 65] = word;
      }
    }
  }

  private addCode(word: StaticWord, number: number, rules: DialectRules, report: Report): boolean {
    const code = word.letter === "G" ? rules.g.get(number) : (rules.m.get(number) ?? MAPPED);
    const problem = code
      ? this.objection(word, code)
      : `${spell(word)} is not a code of the ${rules.name} dialect here. Check the program's dialect, and the table in docs/reference/iso.md#codes.`;
    if (problem) report("error", word.column, problem);
    if (problem || !code) return false;
    const entry = { word, number, code };
    this.codes.push(entry);
    if (code.takes) this.taker = entry;
    return true;
  }

  private objection(word: StaticWord, code: Code): string | undefined {
    if (code.refusal)
      return `${spell(word)} is refused: ${code.meaning.replaceAll("`", "")}. ${code.refusal}.`;
    if (code.group === FLOW) return `${spell(word)} cannot come from an expression. Write its number out.`;
    for (const other of this.codes) {
      if (other.word.letter === word.letter && other.number === word.value)
        return `${spell(word)} stands twice in one block. Keep one.`;
      if ((code.group && code.group === other.code.group) || (code.takes && other.code.takes))
        return `${spell(word)} conflicts with ${spell(other.word)}. Keep one, or give each a block of its own.`;
    }
    return undefined;
  }
}
