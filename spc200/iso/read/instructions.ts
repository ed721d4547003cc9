// A growing list of instructions. What is constant is worked out as it is added.
import {
  apply,
  combine,
  FUNCTION_NAMES,
  type FunctionName,
  OPERATOR_NAMES,
  type OperatorName,
} from "../flow/arithmetic.ts";
import { UnplacedError } from "../flow/unplaced-error.ts";
import { type IsoProgram, Op } from "../program.ts";

export class Instructions {
  length = 0;
  private ops = new Uint8Array(256);
  private args = new Float64Array(256);
  private columns = new Uint16Array(256);

  /** `at` is an index into the line. Gives the instruction's index. */
  add(op: number, arg: number, at: number): number {
    if (this.length === this.ops.length) this.grow();
    this.ops[this.length] = op;
    this.args[this.length] = arg;
    this.columns[this.length] = at + 1;
    return this.length++;
  }

  setArgument(index: number, arg: number): void {
    this.args[index] = arg;
  }

  /** The value of the expression that was just added, if it is known. */
  get constant(): number | undefined {
    return this.ops[this.length - 1] === Op.number ? this.args[this.length - 1] : undefined;
  }

  /** Only if the expression that was just added is a variable alone. Gives it, if its number is known. */
  allowNeverSet(): { number: number; at: number } | undefined {
    const last = this.length - 1;
    if (this.ops[last] !== Op.read) return undefined;
    this.args[last] = 1;
    if (this.ops[last - 1] !== Op.number) return undefined;
    return { number: Math.round(this.args[last - 1]), at: this.columns[last] - 1 };
  }

  addFunction(name: FunctionName, at: number): void {
    const index = FUNCTION_NAMES.indexOf(name);
    const value = this.constant;
    if (value === undefined) this.add(Op.apply, index, at);
    else this.args[this.length - 1] = placed(at, () => apply(index, value));
  }

  addOperator(name: OperatorName, at: number): void {
    const index = OPERATOR_NAMES.indexOf(name);
    const right = this.constant;
    const left = this.length - 2;
    if (right === undefined || this.ops[left] !== Op.number) {
      this.add(Op.combine, index, at);
      return;
    }
    this.args[left] = placed(at, () => combine(index, this.args[left], right));
    this.length--;
  }

  /** Copies, with no spare room. */
  finish(): Pick<IsoProgram, "ops" | "args" | "columns"> {
    const { ops, args, columns, length } = this;
    return { ops: ops.slice(0, length), args: args.slice(0, length), columns: columns.slice(0, length) };
  }

  private grow(): void {
    const { ops, args, columns, length } = this;
    this.ops = new Uint8Array(2 * length);
    this.args = new Float64Array(2 * length);
    this.columns = new Uint16Array(2 * length);
    this.ops.set(ops);
    this.args.set(args);
    this.columns.set(columns);
  }
}

/** Gives a refusal its place in the line. */
export function placed<T>(at: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof UnplacedError ? new UnplacedError(error.message, at + 1) : error;
  }
}
