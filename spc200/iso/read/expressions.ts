// Reads values and expressions into instructions. Only a bracket recurses, so no chain can overflow the stack.
import { quote } from "../../language/read/findings.ts";
import type { AxisName } from "../../names.ts";
import { nearest } from "../../text/nearest.ts";
import type { FunctionName } from "../flow/arithmetic.ts";
import { variableNumber } from "../flow/variables.ts";
import { Op } from "../program.ts";
import { type Instructions, placed } from "./instructions.ts";
import { isLetter, LETTERS, type Scanner } from "./scanner.ts";
import { type Operator, POWER_RANK, PREFIX_RANK, SHORTEST_NAME } from "./syntax.ts";
import type { VacantVariables } from "./vacant-variables.ts";

export const MAX_BRACKET_DEPTH = 32;
const A_VALUE = "a number, a #variable or [an expression]";

/** An operator that waits for its right side. */
type Pending =
  | { readonly rank: number; readonly at: number; readonly prefix: FunctionName }
  | { readonly rank: number; readonly at: number; readonly operator: Operator; readonly shortcut?: number };

export class ExpressionReader {
  private readonly scanner: Scanner;
  private readonly out: Instructions;
  private readonly vacants: VacantVariables;
  private readonly axes: readonly AxisName[];

  constructor(scanner: Scanner, out: Instructions, vacants: VacantVariables, axes: readonly AxisName[]) {
    this.scanner = scanner;
    this.out = out;
    this.vacants = vacants;
    this.axes = axes;
  }

  /** What follows a letter: a sign, then a number, a variable or brackets. Gives how it is written. */
  readValue(wordAt: number): "integer" | "decimal" | "expression" {
    const { scanner, out } = this;
    const sign = scanner.peekPastBlanks();
    if (sign === "-" || sign === "+") scanner.at++;
    scanner.peekPastBlanks();
    const number = scanner.takeNumber();
    if (number !== undefined) {
      scanner.refuseSplitNumber(wordAt);
      out.add(Op.number, sign === "-" ? 0 - number : number, wordAt);
      return scanner.wasInteger ? "integer" : "decimal";
    }
    this.readOperand();
    if (sign === "-" && out.constant === undefined) out.add(Op.negateWord, 0, wordAt);
    else if (sign === "-") out.addFunction("NEG", wordAt);
    return "expression";
  }

  readExpression(): void {
    const { scanner, out } = this;
    const pending: Pending[] = [];
    for (;;) {
      this.readPrefixes(pending);
      if (isLetter(scanner.peekPastBlanks())) this.readFunction();
      else this.readOperand();
      scanner.peek();
      const at = scanner.at;
      const operator = scanner.syntax.operators.find(({ spelling }) => scanner.code.startsWith(spelling, at));
      // A power groups from the right, so it leaves what waits before it alone.
      if (operator?.rank !== POWER_RANK) this.complete(pending, operator?.rank ?? 0);
      if (!operator) return;
      this.allowNeverSetBeside(operator);
      scanner.at += operator.spelling.length;
      const settles =
        operator.name === "&&" ? Op.settleAnd : operator.name === "||" ? Op.settleOr : undefined;
      pending.push({ rank: operator.rank, at, operator, shortcut: settles && out.add(settles, 0, at) });
    }
  }

  /** A number, a variable or brackets. */
  readOperand(): void {
    const { scanner, out } = this;
    const marks: number[] = [];
    while (scanner.peekPastBlanks() === "#") marks.push(scanner.at++);
    const at = scanner.at;
    const number = scanner.takeNumber();
    if (number === undefined) this.readGroup(marks.length > 0 ? "a variable's number" : A_VALUE);
    else out.add(Op.number, number, at);
    for (const mark of marks.reverse()) {
      this.knownVariable(mark);
      out.add(Op.read, 0, mark);
    }
  }

  /** The number that was just read, checked as a variable's, unless only a run can tell it. */
  knownVariable(at: number): number | undefined {
    const value = this.out.constant;
    return value === undefined ? undefined : placed(at, () => variableNumber(value, this.axes));
  }

  private readPrefixes(pending: Pending[]): void {
    const { scanner } = this;
    for (;;) {
      const isPlus = scanner.peekPastBlanks() === "+";
      const at = scanner.at;
      const found = scanner.syntax.prefixes.find(([spelling]) => scanner.code.startsWith(spelling, at));
      if (found) pending.push({ rank: PREFIX_RANK, at, prefix: found[1] });
      else if (!isPlus) return;
      scanner.at += found?.[0].length ?? 1;
    }
  }

  private complete(pending: Pending[], rank: number): void {
    const { out } = this;
    for (let last = pending.at(-1); last && last.rank >= rank; last = pending.at(-1)) {
      pending.pop();
      if ("prefix" in last) out.addFunction(last.prefix, last.at);
      else {
        this.allowNeverSetBeside(last.operator);
        out.addOperator(last.operator.name, last.at);
        if (last.shortcut !== undefined) out.setArgument(last.shortcut, out.length);
      }
    }
  }

  private allowNeverSetBeside({ name }: Operator): void {
    if (name === "EQ" || name === "NE") this.vacants.allowNeverSet();
  }

  private readFunction(): void {
    const { scanner, out } = this;
    const { functions, hasTwoSidedAtan, shortensNames } = scanner.syntax;
    const at = scanner.at;
    const written = scanner.match(LETTERS);
    const name = functions.find((candidate) =>
      shortensNames && written.length >= SHORTEST_NAME
        ? candidate.startsWith(written)
        : candidate === written,
    );
    if (!name) {
      scanner.refuseForeign();
      const meant = nearest(written, functions);
      const remedy = meant
        ? `Did you mean ${meant}?`
        : `Use a number, a #variable or ${functions.join(", ")}.`;
      throw scanner.fail(`${quote(written)} is not a function of this dialect. ${remedy}`);
    }
    scanner.at += written.length;
    this.readGroup(`[ after ${name}`);
    const divide = name === "ATAN" && hasTwoSidedAtan ? scanner.match(/ *\/ *(?=\[)/y) : "";
    if (divide === "") out.addFunction(name, at);
    else {
      scanner.at += divide.length;
      this.readGroup("[");
      out.addOperator("direction", at);
    }
  }

  private readGroup(what: string): void {
    const { scanner } = this;
    const open = scanner.peekPastBlanks();
    const groups = scanner.syntax.parentheses === "group";
    if (open !== "[" && !(open === "(" && groups && scanner.depth > 0)) {
      // Passed over as a comment, the group in 2*(3+4)+1 would leave 2*+1.
      const why = groups ? "( ) group only inside [ ]." : "( ) hold a comment: group with [ ].";
      scanner.expected(what, open === "(" ? why : "");
    }
    if (scanner.depth === MAX_BRACKET_DEPTH) {
      scanner.fail(`Brackets nest more than ${MAX_BRACKET_DEPTH} deep. Put a part in a variable.`);
    }
    const column = ++scanner.at;
    scanner.depth++;
    this.readExpression();
    const close = open === "[" ? "]" : ")";
    if (!scanner.take(close)) {
      const remedy = scanner.peek() === "=" ? "Compare with == or EQ." : "";
      scanner.expected(`an operator, or the ${close} that closes column ${column}`, remedy);
    }
    scanner.depth--;
  }
}
