// The functions and operators of every dialect. A result is finite, or it is refused.
import { shown, UnplacedError, wholeNumber } from "./unplaced-error.ts";

const RAD_PER_DEGREE = Math.PI / 180;
/** Centroid compares to six decimals. */
const EQUAL_WITHIN = 0.5e-6;

/** So that SIN[30] is 0.5 and ASIN[0.5] is 30, also to a comparison or to FIX. */
function snapped(value: number, step: number): number {
  const near = Math.round(value / step) * step;
  return Math.abs(value - near) < 1e-13 ? near : value;
}

const sine = (degrees: number): number => snapped(Math.sin((degrees % 360) * RAD_PER_DEGREE), 0.5);
const cosine = (degrees: number): number => sine(90 - (degrees % 360));
const inDegrees = (rad: number): number => snapped(rad / RAD_PER_DEGREE, 1);
const bits = (value: number): number => wholeNumber(value, "A bit-wise operand", -(2 ** 31), 2 ** 31 - 1);
const difference = (a: number, b: number): number => (Math.abs(a - b) < EQUAL_WITHIN ? 0 : a - b);

function divisor(dividend: number, value: number): number {
  if (value !== 0) return value;
  throw new UnplacedError(`Division by zero: ${shown(dividend)} is divided by 0. Check the divisor.`);
}

const FUNCTIONS = {
  SIN: sine,
  COS: cosine,
  TAN: (x) => snapped(sine(x) / cosine(x), 1),
  ASIN: (x) => inDegrees(Math.asin(x)),
  ACOS: (x) => inDegrees(Math.acos(x)),
  ATAN: (x) => inDegrees(Math.atan(x)),
  SINH: Math.sinh,
  COSH: Math.cosh,
  TANH: Math.tanh,
  ASINH: Math.asinh,
  ACOSH: Math.acosh,
  ATANH: Math.atanh,
  SQRT: Math.sqrt,
  EXP: Math.exp,
  LOG: Math.log10,
  LN: Math.log,
  ABS: Math.abs,
  ROUND: (x) => Math.sign(x) * Math.round(Math.abs(x)),
  FIX: Math.trunc,
  FUP: (x) => Math.sign(x) * Math.ceil(Math.abs(x)),
  NEG: (x) => -x,
  not: (x) => Number(x === 0),
  complement: (x) => ~bits(x),
} satisfies Record<string, (x: number) => number>;

const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(a, b),
  "^": (a, b) => a ** b,
  MOD: (a, b) => a % divisor(a, b),
  AND: (a, b) => bits(a) & bits(b),
  OR: (a, b) => bits(a) | bits(b),
  XOR: (a, b) => bits(a) ^ bits(b),
  "&&": (a, b) => Number(a !== 0 && b !== 0),
  "||": (a, b) => Number(a !== 0 || b !== 0),
  EQ: (a, b) => Number(a === b),
  NE: (a, b) => Number(a !== b),
  LT: (a, b) => Number(a < b),
  LE: (a, b) => Number(a <= b),
  GT: (a, b) => Number(a > b),
  GE: (a, b) => Number(a >= b),
  roundedEQ: (a, b) => Number(difference(a, b) === 0),
  roundedNE: (a, b) => Number(difference(a, b) !== 0),
  roundedLT: (a, b) => Number(difference(a, b) < 0),
  roundedLE: (a, b) => Number(difference(a, b) <= 0),
  roundedGT: (a, b) => Number(difference(a, b) > 0),
  roundedGE: (a, b) => Number(difference(a, b) >= 0),
  direction: (y, x) => {
    if (x === 0 && y === 0) throw new UnplacedError("ATAN[0]/[0] has no direction. One side must not be 0.");
    const degrees = inDegrees(Math.atan2(y, x));
    return degrees < 0 ? degrees + 360 : degrees;
  },
} satisfies Record<string, (a: number, b: number) => number>;

export type FunctionName = keyof typeof FUNCTIONS;
export type OperatorName = keyof typeof OPERATORS;

const DOMAINS: Partial<Record<FunctionName, string>> = {
  TAN: "an angle that is not an odd multiple of 90°",
  ASIN: "a value from -1 to 1",
  ACOS: "a value from -1 to 1",
  ACOSH: "a value of 1 or more",
  ATANH: "a value above -1 and below 1",
  SQRT: "a value of 0 or more",
  LOG: "a value above 0",
  LN: "a value above 0",
};

/** An instruction's argument is an index into one of these. */
export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as readonly FunctionName[];
export const OPERATOR_NAMES = Object.keys(OPERATORS) as readonly OperatorName[];

/** Never -0. */
export function apply(index: number, value: number): number {
  const name = FUNCTION_NAMES[index];
  const result = FUNCTIONS[name](value);
  if (Number.isFinite(result)) return result + 0;
  throw new UnplacedError(
    `${name}[${shown(value)}] has no value. Give it ${DOMAINS[name] ?? "a smaller number"}.`,
  );
}

export function combine(index: number, left: number, right: number): number {
  const name = OPERATOR_NAMES[index];
  const result = OPERATORS[name](left, right);
  if (Number.isFinite(result)) return result + 0;
  const fault = Number.isNaN(result) ? "has no value" : "is too large";
  throw new UnplacedError(`${shown(left)} ${name} ${shown(right)} ${fault}. Check both operands.`);
}
