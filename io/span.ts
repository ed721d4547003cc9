// The two ends of a stretch of an axis, and how it is counted from another zero.

export type Span = readonly [number, number];

export function shifted([first, second]: Span, by: number): [number, number] {
  return [tidy(first + by), tidy(second + by)];
}

/** Drops binary rounding noise and -0, so that a limit at the very end of the stroke is on it. */
export function tidy(value: number): number {
  return Number(value.toFixed(6)) + 0;
}
