// Identification is written as straight-line code that is paused between scans.

/** Each `yield` waits for the next scan. */
export type Scans<Result = void> = Generator<void, Result, void>;

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(Math.max(value, lowest), highest);
}
