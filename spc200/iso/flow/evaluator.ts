// Works out one block: its assignments, its condition and the values of its words.
import type { Word } from "../block.ts";
import type { Machine } from "../machine.ts";
import { type IsoProgram, LETTER_A, Op } from "../program.ts";
import { SYNTAXES } from "../read/syntax.ts";
import { apply, combine } from "./arithmetic.ts";
import { letterOfCode } from "./flow-words.ts";
import { compareVacant, isVacant, orZero } from "./vacancy.ts";
import { FIRST_REGISTER, Variables, variableNumber } from "./variables.ts";

export class Evaluator {
  words: Word[] = [];
  /** The block that follows, unless there is a jump or a call. */
  nextBlock = 0;
  /** The N number of a GOTO. */
  label: number | undefined;
  /** Of the last instruction begun. */
  column = 1;

  private readonly program: IsoProgram;
  private readonly axes: Machine["axes"];
  private readonly variables: Variables;
  private readonly stack: number[] = [];
  private at = 0;
  private end = 0;

  constructor(program: IsoProgram, machine: Machine) {
    this.program = program;
    this.axes = machine.axes;
    this.variables = new Variables(machine.memory, SYNTAXES[program.dialect].hasVacancy);
  }

  begin(block: number): void {
    this.at = this.program.blockStarts[block];
    this.end = this.program.blockStarts[block + 1];
    this.words = [];
    this.nextBlock = block + 1;
    this.label = undefined;
  }

  /** False if it has stopped short of a live value, because the path is not settled. It can go on from there. */
  run(isSettled: boolean): boolean {
    const { ops, args, columns } = this.program;
    while (this.at < this.end) {
      const op = ops[this.at];
      this.column = columns[this.at];
      if (!isSettled && this.isLive(op)) return false;
      const arg = args[this.at++];
      if (op < Op.decimalWord) this.carryOut(op, arg);
      else
        this.addWord(String.fromCharCode(LETTER_A + (op % Op.decimalWord)), arg, op >= Op.integerWord, false);
    }
    return true;
  }

  private isLive(op: number): boolean {
    if (op !== Op.read && op !== Op.write) return false;
    return Math.round(orZero(this.stack[this.stack.length - (op === Op.read ? 1 : 2)])) >= FIRST_REGISTER;
  }

  private carryOut(op: number, arg: number): void {
    const { stack } = this;
    if (op === Op.number) stack.push(arg);
    else if (op === Op.loopBack) this.nextBlock = arg;
    else this.consume(op, arg, this.pop());
  }

  private consume(op: number, arg: number, maybeVacant: number): void {
    const { stack, variables } = this;
    const top = orZero(maybeVacant);
    switch (op) {
      case Op.read:
        stack.push(variables.read(variableNumber(top, this.axes), arg === 1));
        break;
      case Op.write:
        variables.write(variableNumber(orZero(this.pop()), this.axes), maybeVacant);
        break;
      case Op.apply:
        stack.push(apply(arg, top));
        break;
      case Op.combine: {
        const left = this.pop();
        stack.push(compareVacant(arg, left, maybeVacant) ?? combine(arg, orZero(left), top));
        break;
      }
      case Op.negateWord:
        stack.push(isVacant(maybeVacant) ? maybeVacant : 0 - top);
        break;
      case Op.settleAnd:
      case Op.settleOr:
        stack.push(Number(top !== 0));
        if ((top !== 0) === (op === Op.settleOr)) this.at = arg;
        break;
      case Op.word: {
        const letter = letterOfCode(this.pop());
        if (!isVacant(maybeVacant)) this.addWord(letter, top, arg === 1, true);
        break;
      }
      case Op.onlyIf:
        if (top === 0) this.at = this.end;
        break;
      case Op.loopWhile:
        if (top === 0) this.nextBlock = arg;
        break;
      case Op.jump:
        this.label = top;
    }
  }

  private pop(): number {
    return this.stack.pop() as number;
  }

  private addWord(letter: string, value: number, isInteger: boolean, isComputed: boolean): void {
    this.words.push({ letter, value, isInteger, isComputed, column: this.column });
  }
}
