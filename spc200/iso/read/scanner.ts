// Walks along one line: blanks, comments, fixed spellings and numbers.
import { type ProgramFindings, quote, type SourceLine } from "../../language/read/findings.ts";
import { checkComment, whyUnclosed, whyUnfinished } from "../../language/read/text-checks.ts";
import { plainCharacters } from "../../language/read/words/plain-code.ts";
import { explainForeign, NOT_ASCII } from "../../text/foreign-character.ts";
import { UnplacedError } from "../flow/unplaced-error.ts";
import { MAX_LINE_LENGTH } from "../program.ts";
import { SHORTEST_NAME, type Syntax } from "./syntax.ts";

const NEEDS_PLAINING = /[^ -`]/;
export const LETTERS = /[A-Z]+/y;
const NUMERAL = /[\d.]+(?:,\d[\d.,]*)?|,\d[\d.,]*/y;
const SPLIT_NUMERAL = / +[\d.][\d. ]*/y;
/** A double holds every whole number up to here. */
const LARGEST_NUMBER = 1e15;

export const isDigit = (character: string): boolean => character >= "0" && character <= "9";
export const isLetter = (character: string): boolean => character >= "A" && character <= "Z";

export class Scanner {
  readonly syntax: Syntax;
  line: SourceLine = { number: 1, text: "" };
  /** The line in plain characters, each in its column. */
  code = "";
  at = 0;
  /** The brackets that are open. */
  depth = 0;
  /** The last number had no decimal point. */
  wasInteger = false;

  private readonly findings: ProgramFindings;
  private readonly warned = new Set<string>();

  constructor(syntax: Syntax, findings: ProgramFindings) {
    this.syntax = syntax;
    this.findings = findings;
  }

  begin(line: SourceLine): void {
    this.line = line;
    if (line.text.length > MAX_LINE_LENGTH) {
      const fault = `This line has ${line.text.length} characters, and ${MAX_LINE_LENGTH} are allowed.`;
      this.fail(`${fault} Put each block on a line of its own.`, 0);
    }
    this.code = NEEDS_PLAINING.test(line.text) ? plainCharacters(line.text) : line.text;
    this.at = 0;
    this.depth = 0;
  }

  /** The next character after blanks; "" at the end of the line. */
  peekPastBlanks(): string {
    while (this.code.charAt(this.at) === " ") this.at++;
    return this.code.charAt(this.at);
  }

  /** The next character after blanks and comments; "" at the end of the block. */
  peek(): string {
    for (;;) {
      const next = this.peekPastBlanks();
      if (next === ";") return "";
      if (next !== "(" || (this.depth > 0 && this.syntax.parentheses === "group")) return next;
      const close = this.code.indexOf(")", this.at);
      if (close < 0)
        this.fail(
          `This comment is never closed. Add ")" on the same line. ${whyUnclosed(this.line, this.at)}`.trimEnd(),
        );
      checkComment(this.findings, this.line, this.at, close + 1);
      this.at = close + 1;
    }
  }

  take(spelling: string): boolean {
    if (this.peek() !== spelling[0] || !this.code.startsWith(spelling, this.at)) return false;
    this.at += spelling.length;
    return true;
  }

  /** A keyword; where the dialect allows it, also its first letters, if no other letter follows them. */
  takeKeyword(keyword: string): boolean {
    if (this.take(keyword)) return true;
    if (!this.syntax.shortensNames || this.code[this.at] !== keyword[0]) return false;
    const written = this.match(LETTERS);
    if (written.length < SHORTEST_NAME || !keyword.startsWith(written)) return false;
    this.at += written.length;
    return true;
  }

  /** What a sticky pattern matches here, without moving on. */
  match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.code) ? this.code.slice(this.at, pattern.lastIndex) : "";
  }

  /** An unsigned number, if one stands here. */
  takeNumber(): number | undefined {
    const from = this.at;
    const numeral = this.match(NUMERAL);
    if (numeral === "") return undefined;
    this.at += numeral.length;
    const hasComma = numeral.includes(",");
    const value = Number(hasComma ? numeral.replace(",", ".") : numeral);
    if (Number.isNaN(value)) this.fail(`${quote(numeral)} is not a number. Write it like 1000.5.`, from);
    if (value > LARGEST_NUMBER) this.fail(`${quote(numeral)} is too large. Use at most 15 digits.`, from);
    if (hasComma) this.judgeComma(numeral, value, from);
    this.wasInteger = !hasComma && !numeral.includes(".");
    return value;
  }

  /** "X1 00" may be 100 or a slip, and an axis should not find out which. */
  refuseSplitNumber(from: number): void {
    const rest = this.match(SPLIT_NUMERAL);
    if (rest === "") return;
    const written = quote(this.code.slice(from, this.at) + rest);
    this.fail(`A space splits the number in ${written}. Remove it, or add the missing letter.`, from);
  }

  private judgeComma(numeral: string, value: number, from: number): void {
    // There it could also part two arguments.
    if (this.depth > 0) this.fail(`${quote(numeral)} has a comma inside [ ]. Write a decimal point.`, from);
    const message = `${quote(numeral)} is read as ${value}: here and below, a comma is a decimal point.`;
    this.warnOnce("comma", from, `${message} Thousands take no separator.`);
  }

  warnOnce(topic: string, at: number, message: string): void {
    if (this.warned.has(topic)) return;
    this.warned.add(topic);
    this.warn(at, message);
  }

  warn(at: number, message: string): void {
    this.findings.add("warning", this.line, at, message);
  }

  /** If a character that is not ASCII stands here, or ends the letters that do, it is the cause. */
  refuseForeign(): void {
    const at = this.at + this.match(LETTERS).length;
    const [character = ""] = this.code.slice(at, at + 2);
    if (NOT_ASCII.test(character)) this.fail(`${explainForeign(character)}.`, at);
  }

  /** Gives up the line. */
  fail(message: string, at = this.at): never {
    throw new UnplacedError(message, at + 1);
  }

  expected(what: string, remedy = ""): never {
    const next = this.peekPastBlanks();
    this.refuseForeign();
    const found = next === "" || next === ";" ? "the end of the block" : quote(this.line.text.slice(this.at));
    this.fail(
      `Expected ${what}, but found ${found}. ${next === "" ? whyUnfinished(this.line) : remedy}`.trimEnd(),
    );
  }
}
