// An error from code that knows a value but not its place. The reader and the executor add the place.

export class UnplacedError extends Error {
  /** Of the word at fault, where it is known. */
  readonly column: number | undefined;

  constructor(message: string, column?: number) {
    super(message);
    this.column = column;
  }
}

/** Without the noise in a binary fraction's last digits. */
export function shown(value: number): string {
  return String(Number(value.toPrecision(12)));
}

/** A computed value may miss a whole number by this much. */
const WHOLE_WITHIN = 1e-9;

export function wholeNumber(value: number, what: string, min: number, max: number, column?: number): number {
  const whole = Math.round(value) + 0;
  if (Math.abs(value - whole) <= WHOLE_WITHIN && whole >= min && whole <= max) return whole;
  throw new UnplacedError(
    `${what} cannot be ${shown(value)}. Use a whole number from ${min} to ${max}.`,
    column,
  );
}
