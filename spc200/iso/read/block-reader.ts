// Reads one block: its marks and number, then a statement or a row of words.
import type { AxisName } from "../../names.ts";
import type { StaticWord } from "../codes/check-words.ts";
import { letterOfCode } from "../flow/flow-words.ts";
import { MAX_LABEL } from "../flow/targets.ts";
import { wholeNumber } from "../flow/unplaced-error.ts";
import { storedValue } from "../flow/variables.ts";
import { LETTER_A, Op } from "../program.ts";
import { ExpressionReader } from "./expressions.ts";
import { type Instructions, placed } from "./instructions.ts";
import type { Outline } from "./outline.ts";
import { isDigit, isLetter, type Scanner } from "./scanner.ts";
import { refuseLetters, refuseStray } from "./stray.ts";
import type { VacantVariables } from "./vacant-variables.ts";

const GOTO = /GO *TO *N?/y;
/** A number with more words behind it is G0 or G1, with the letter O for a zero. */
const SHORT_GOTO = /GOT?(?= *(?:[#[]|\d+ *(?:[;(]|$)))/y;
/** The same slip, alone in its block. */
const LIKE_A_G_CODE = /GO\d(?!\d)/y;

export class BlockReader {
  private readonly scanner: Scanner;
  private readonly out: Instructions;
  private readonly outline: Outline;
  private readonly expressions: ExpressionReader;
  private readonly vacants: VacantVariables;
  /** A "%" has come before the blocks, and none after them. */
  isTapeOpen = false;
  /** A "%" has followed the blocks, and no O number has followed it. */
  private isPastTape = false;

  constructor(
    scanner: Scanner,
    out: Instructions,
    outline: Outline,
    vacants: VacantVariables,
    axes: readonly AxisName[],
  ) {
    this.scanner = scanner;
    this.out = out;
    this.outline = outline;
    this.vacants = vacants;
    this.expressions = new ExpressionReader(scanner, out, vacants, axes);
  }

  /** Stops at the block's end. Gives the words whose letters are known. */
  read(): StaticWord[] {
    const { scanner, outline } = this;
    this.readMark();
    if (scanner.peek() === "O" && scanner.syntax.hasHeading) this.readHeading();
    if (scanner.peek() === "") return [];
    if (this.isPastTape) {
      this.isPastTape = false;
      scanner.fail('This block follows the "%" that ends the program. Remove one of them.');
    }
    outline.beginBlock(scanner.line.number);
    if (scanner.peek() === "N") outline.addLabel(this.readNumberOf("An N number"));
    if (scanner.peek() === "/") this.readMark();
    const words = this.readStatement();
    if (scanner.peek() !== "") scanner.expected("an operator or the end of the block");
    return words;
  }

  private readMark(): void {
    const { scanner } = this;
    const mark = scanner.peek();
    if (mark === "" || !scanner.syntax.marks.includes(mark)) return;
    const at = scanner.at++;
    if (mark === "%") {
      this.isPastTape = this.outline.blockCount > 0;
      this.isTapeOpen = !this.isPastTape;
      // Some posts put the program's number here.
      scanner.at += scanner.match(/ *\d+/y).length;
    } else if (mark === "/") {
      if (isDigit(scanner.code.charAt(scanner.at))) scanner.at++;
      const message = 'There is no block delete switch, so every block marked "/" runs.';
      scanner.warnOnce("delete", at, `${message} To leave one out, put it in ( ) or jump over it.`);
    }
  }

  private readHeading(): void {
    const { line, at } = this.scanner;
    const number = this.readNumberOf("An O number");
    if (!this.scanner.syntax.hasSubprograms && this.outline.hasBegun)
      this.scanner.fail(
        "In this dialect a file holds one program, and its O number comes first. Remove this one.",
        at,
      );
    this.outline.beginSection(number, { line, at });
    this.isPastTape = false;
  }

  /** After N or O. */
  private readNumberOf(what: string): number {
    const { scanner } = this;
    if (isLetter(scanner.code.charAt(scanner.at + 1))) refuseLetters(scanner);
    const at = scanner.at++;
    scanner.peekPastBlanks();
    const value = scanner.takeNumber() ?? scanner.expected(`digits after ${scanner.code[at]}`);
    scanner.refuseSplitNumber(at);
    return wholeNumber(value, what, 0, MAX_LABEL, at + 1);
  }

  private readStatement(): StaticWord[] {
    const { scanner, out } = this;
    scanner.peek();
    const { line, at } = scanner;
    const { keywords } = scanner.syntax;
    if (keywords.includes("WHILE") && scanner.takeKeyword("WHILE")) this.readWhile(at);
    else if (keywords.includes("END") && scanner.takeKeyword("END")) {
      const number = this.readLoopNumber();
      // Prose that begins with "end" is one mistake, and not also an END without a WHILE.
      if (this.outline.isInLoop || scanner.peek() === "") this.outline.closeLoop({ line, at }, number);
    } else {
      if (keywords.includes("IF") && scanner.take("IF")) {
        this.expressions.readExpression();
        out.add(Op.onlyIf, 0, at);
        if (!scanner.takeKeyword("THEN") && !this.matchGoto()) this.expectAfterCondition("THEN or GOTO");
        if (scanner.peek() === "") scanner.expected("an assignment, a GOTO or words after THEN");
      } else this.warnOfLetterO();
      return this.readAction();
    }
    return [];
  }

  private expectAfterCondition(what: string): never {
    return this.scanner.expected(what, this.scanner.peek() === "=" ? "Compare with == or EQ." : "");
  }

  private readWhile(at: number): void {
    const { scanner } = this;
    // Opened first, so that a slip in the condition does not also orphan the END.
    const loop = this.outline.openLoop({ line: scanner.line, at });
    this.expressions.readExpression();
    if (scanner.syntax.numbersLoops) {
      if (!scanner.take("DO")) this.expectAfterCondition("DO and the loop's number, as in DO1");
      loop.number = this.readLoopNumber() ?? scanner.expected("the loop's number, as in DO1");
    } else if (scanner.peek() !== "") this.expectAfterCondition("a comparison or the end of the block");
    loop.test = this.out.add(Op.loopWhile, 0, at);
  }

  private readLoopNumber(): number | undefined {
    this.scanner.peek();
    return this.scanner.syntax.numbersLoops ? this.scanner.takeNumber() : undefined;
  }

  private readAction(): StaticWord[] {
    const { scanner } = this;
    const words: StaticWord[] = [];
    if (scanner.peek() === "#") {
      while (scanner.peek() === "#") this.readAssignment();
    } else if (this.matchGoto()) this.readGoto();
    else while (scanner.peek() !== "") this.readWord(words);
    return words;
  }

  private readAssignment(): void {
    const { scanner, out, expressions } = this;
    const at = scanner.at++;
    expressions.readOperand();
    const number = expressions.knownVariable(at);
    if (!scanner.take("=")) scanner.expected('"=" and a value');
    if (number !== undefined) this.vacants.noteAssignment(number, at);
    expressions.readExpression();
    this.vacants.allowNeverSet();
    const value = out.constant;
    if (number !== undefined && value !== undefined) placed(at, () => storedValue(number, value));
    out.add(Op.write, 0, at);
  }

  private matchGoto(): string {
    const { scanner } = this;
    return scanner.match(GOTO) || (scanner.syntax.shortensNames ? scanner.match(SHORT_GOTO) : "");
  }

  private warnOfLetterO(): void {
    const { scanner } = this;
    const written = scanner.match(LIKE_A_G_CODE);
    if (!written || !this.matchGoto()) return;
    const digit = written[2];
    scanner.warn(
      scanner.at,
      `"${written}" has the letter O, so it jumps to N${digit}. Write GOTO ${digit}, or G0${digit} with a zero.`,
    );
  }

  private readGoto(): void {
    const { scanner, out } = this;
    const { line, at } = scanner;
    scanner.at += this.matchGoto().length;
    this.expressions.readValue(at);
    if (out.constant !== undefined) this.outline.addJump({ line, at }, out.constant);
    out.add(Op.jump, 0, at);
    if (scanner.peek() !== "") scanner.expected("the end of the block after a GOTO");
  }

  private readWord(words: StaticWord[]): void {
    const { scanner, out } = this;
    const at = scanner.at;
    const letter = this.readLetter();
    const form = this.expressions.readValue(at);
    const isInteger = form === "integer";
    const value = out.constant;
    if (letter !== undefined)
      words.push({ letter, value, isInteger, hasPoint: form === "decimal", column: at + 1 });
    if (letter === undefined || value === undefined) {
      out.add(Op.word, Number(isInteger), at);
      return;
    }
    // The usual word: one instruction takes the place of its letter and its value.
    out.length -= 2;
    out.add((isInteger ? Op.integerWord : Op.decimalWord) + letter.charCodeAt(0) - LETTER_A, value, at);
  }

  /** Undefined if only a run can tell it. */
  private readLetter(): string | undefined {
    const { scanner, out } = this;
    const { code, at } = scanner;
    const letter = code[at];
    if (letter === "$" && scanner.syntax.hasLetterCodes) {
      scanner.at++;
      this.expressions.readOperand();
      const value = out.constant;
      return value === undefined ? undefined : placed(at, () => letterOfCode(value));
    }
    if (!isLetter(letter)) refuseStray(scanner);
    if (isLetter(code.charAt(at + 1))) refuseLetters(scanner);
    if (letter === "N") scanner.fail("An N number begins its block. Move it, or start a new line here.");
    if (letter === "O")
      scanner.fail("An O number begins a Fanuc or Centroid program. Is this letter O meant as a zero?");
    out.add(Op.number, letter.charCodeAt(0), scanner.at++);
    return letter;
  }
}
