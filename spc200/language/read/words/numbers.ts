// Reads whole numbers and millimetres.
import { POSITION_LIMIT_HUNDREDTHS } from "../../../memory.ts";
import { quote } from "../findings.ts";
import type { Cursor } from "./cursor.ts";

/** Stands in for a value that was reported. It fails every comparison, so no later check trips on it. */
export const REFUSED = Number.NaN;

export interface Range {
  /** With its article: "a register number". */
  readonly what: string;
  readonly min: number;
  readonly max: number;
  readonly note?: string;
}

export function describeRange({ what, min, max, note }: Range): string {
  return `${what} from ${min} to ${max}${note ? ` (${note})` : ""}`;
}

export function formatMm(hundredths: number): string {
  return `${hundredths / 100} mm`;
}

export function readWhole(cursor: Cursor, range: Range): number {
  const from = cursor.at;
  const value = readWholeBeforeTarget(cursor, range);
  refuseSplitDigits(cursor, from);
  return value;
}

/** The one place where another number may follow after a space. */
export function readWholeBeforeTarget(cursor: Cursor, range: Range): number {
  const from = cursor.at;
  const { isNegative, digits } = readNumeral(cursor, describeRange(range));
  const value = withSign(isNegative, /^\d+$/.test(digits) ? Number(digits) : REFUSED);
  if (value >= range.min && value <= range.max) return value;
  const fault = Number.isNaN(value) ? "is not a whole number" : "is out of range";
  cursor.error(from, `${cursor.quoteFrom(from)} ${fault}: expected ${describeRange(range)}`);
  return REFUSED;
}

export function readHundredths(cursor: Cursor): number {
  const from = cursor.at;
  const { isNegative, digits } = readNumeral(cursor, "a position in mm, or a position register such as @0");
  refuseSplitDigits(cursor, from);
  const written = cursor.quoteFrom(from);
  const parts = /^(\d*)(?:[.,](\d*))?$/.exec(digits);
  if (!parts) {
    cursor.error(from, `${written} is not a number: use no thousands separator, as in 1000.5`);
    return REFUSED;
  }
  const [, whole, decimals = ""] = parts;
  // From the digits, since 1.005 as a binary fraction would round the wrong way.
  const size = Number(whole + decimals.padEnd(2, "0").slice(0, 2)) + Number(decimals.charAt(2) >= "5");
  if (size > POSITION_LIMIT_HUNDREDTHS) {
    const limit = formatMm(POSITION_LIMIT_HUNDREDTHS);
    cursor.error(from, `${written} is out of range: expected a position from -${limit} to ${limit}`);
    return REFUSED;
  }
  const hundredths = withSign(isNegative, size);
  if (decimals.length > 2) {
    const hint = decimals.length === 3 ? "; thousands take no separator" : "";
    cursor.warn(from, `${written} has more than two decimals, and is read as ${formatMm(hundredths)}${hint}`);
  }
  return hundredths;
}

/** "X1 00" may be 100 or a slip, and an axis should not find out which. */
export function refuseSplitDigits(cursor: Cursor, from: number): void {
  if (cursor.take(/^[.,]? *\d[\d., ]*/) === undefined) return;
  const joined = quote(cursor.code.slice(from, cursor.at).replaceAll(" ", ""));
  cursor.abandon(from, `a space splits the number ${cursor.quoteFrom(from)}; did you mean ${joined}?`);
}

/** Takes separators too, so that "1.000,5" is judged as a whole. */
function readNumeral(cursor: Cursor, what: string): { isNegative: boolean; digits: string } {
  const from = cursor.at;
  const isNegative = cursor.take(/^[+-]/) === "-";
  const digits = cursor.take(/^[.,]?\d+(?:[.,'’]\d+)*\.?/) ?? cursor.expected(what);
  if (!cursor.followsSpace && cursor.take(/^O[O\d.,]*/) !== undefined) {
    const meant = quote(cursor.code.slice(from, cursor.at).replaceAll("O", "0"));
    cursor.abandon(from, `${cursor.quoteFrom(from)} has the letter O for a zero; did you mean ${meant}?`);
  }
  return { isNegative, digits };
}

/** Never -0. */
function withSign(isNegative: boolean, size: number): number {
  return isNegative ? 0 - size : size;
}
