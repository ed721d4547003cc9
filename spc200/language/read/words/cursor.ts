// A reading position in one line, and the way to report what is wrong there.
import type { AxisName } from "../../../names.ts";
import type { ProgramContext } from "../context.ts";
import { followedBy, type ProgramFindings, quote, type SourceLine } from "../findings.ts";
import { whyUnfinished } from "../text-checks.ts";

/** Something in a record that can be checked only once all programs are read. */
export type Mention =
  | { readonly kind: "jump" | "call"; readonly at: number; readonly number: number }
  | { readonly kind: "target"; readonly at: number; readonly axis: AxisName; readonly hundredths: number };

/** Ends the reading of a line whose rest could only draw follow-on errors. */
export class LineAbandoned extends Error {}

export class Cursor {
  readonly context: ProgramContext;
  readonly line: SourceLine;
  /** The line as `plainCode` gives it. */
  readonly code: string;
  readonly mentions: Mention[] = [];
  /** The index of the next character that is not a space. */
  at = 0;
  private readonly findings: ProgramFindings;

  constructor(line: SourceLine, code: string, context: ProgramContext, findings: ProgramFindings) {
    this.line = line;
    this.code = code;
    this.context = context;
    this.findings = findings;
    this.advance(0);
  }

  get atEnd(): boolean {
    return this.at >= this.code.length;
  }

  get rest(): string {
    return this.code.slice(this.at);
  }

  get followsSpace(): boolean {
    return this.code[this.at - 1] === " ";
  }

  advance(length: number): void {
    this.at += length;
    while (this.code[this.at] === " ") this.at++;
  }

  /** Patterns start with ^. */
  sees(pattern: RegExp): boolean {
    return pattern.test(this.rest);
  }

  take(pattern: RegExp): string | undefined {
    const text = pattern.exec(this.rest)?.[0];
    if (text !== undefined) this.advance(text.length);
    return text;
  }

  /** What was read since `from`, as the user wrote it. */
  quoteFrom(from: number): string {
    return quote(this.line.text.slice(from, from + this.code.slice(from, this.at).trimEnd().length));
  }

  /** The text from `from` to the next space, as the user wrote it. */
  quoteWord(from: number = this.at): string {
    const space = this.code.indexOf(" ", from);
    return quote(this.line.text.slice(from, space < 0 ? this.code.length : space));
  }

  warn(at: number, message: string): void {
    this.findings.add("warning", this.line, at, message);
  }

  /** For a wrong value in a sound word: the rest of the line is still read. */
  error(at: number, message: string): void {
    this.findings.add("error", this.line, at, message);
  }

  abandon(at: number, message: string): never {
    this.error(at, message);
    throw new LineAbandoned();
  }

  expected(what: string): never {
    if (this.atEnd)
      this.abandon(
        this.at,
        followedBy(`the record ends too early: expected ${what}`, whyUnfinished(this.line)),
      );
    const hint = this.sees(/^O/) ? "; is that the letter O in place of a zero?" : "";
    this.abandon(this.at, `expected ${what}, but found ${this.quoteWord()}${hint}`);
  }
}
