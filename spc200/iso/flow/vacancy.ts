// A variable without a value. Every calculated value is finite, which leaves the two infinities to stand for one.
import { OPERATOR_NAMES } from "./arithmetic.ts";

/** Fanuc's #0, and what was copied from it. It counts as 0, and a word that has it is left out. */
export const VACANT = Number.NEGATIVE_INFINITY;
/** Vacant too, but perhaps by a slip: it may only be copied, and compared with EQ and NE. */
export const NEVER_SET = Number.POSITIVE_INFINITY;

const EQ = OPERATOR_NAMES.indexOf("EQ");
const NE = OPERATOR_NAMES.indexOf("NE");

export const isVacant = (value: number): boolean => !Number.isFinite(value);
export const orZero = (value: number): number => (isVacant(value) ? 0 : value);

/** Only EQ and NE tell vacant from 0. Undefined if this operator and these operands need no such care. */
export function compareVacant(operator: number, left: number, right: number): number | undefined {
  if ((operator !== EQ && operator !== NE) || !(isVacant(left) || isVacant(right))) return undefined;
  return Number((isVacant(left) && isVacant(right)) === (operator === EQ));
}
