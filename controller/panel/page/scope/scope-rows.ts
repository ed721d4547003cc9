// The scope's scans: a bounded store of rows, and the curves made from them.

/** As in trace/row.ts, which a browser cannot load. A test holds the two together. */
export const SCOPE_ROW = {
  timeMs: 0,
  inputs: 1,
  outputs: 2,
  positionMm: 3,
  referenceMm: 7,
  valveVolts: 11,
} as const;
export const SCOPE_ROW_LENGTH = 15;

/** 20 s at the shortest scan. */
const KEPT_ROWS = 40_001;

export class RowStore {
  /** With room to spare, so that the old rows are seldom moved out. */
  private readonly buffer = new Float64Array(Math.round(1.25 * KEPT_ROWS) * SCOPE_ROW_LENGTH);
  private length = 0;

  /** Valid until the next `add`. */
  get rows(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
  }

  /** Rows that come again, as when the scope is shown again, replace those from their time on. */
  add(allRows: Float64Array): void {
    const rows = allRows.subarray(Math.max(0, allRows.length - KEPT_ROWS * SCOPE_ROW_LENGTH));
    if (rows.length === 0) return;
    this.length = offsetAt(this.rows, rows[SCOPE_ROW.timeMs]);
    if (this.length + rows.length > this.buffer.length) {
      const kept = KEPT_ROWS * SCOPE_ROW_LENGTH - rows.length;
      this.buffer.copyWithin(0, this.length - kept, this.length);
      this.length = kept;
    }
    this.buffer.set(rows, this.length);
    this.length += rows.length;
  }
}

/** Of the first row at or after this time; the length if there is none. */
export function offsetAt(rows: Float64Array, timeMs: number): number {
  let [low, high] = [0, rows.length / SCOPE_ROW_LENGTH];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle * SCOPE_ROW_LENGTH + SCOPE_ROW.timeMs] < timeMs) low = middle + 1;
    else high = middle;
  }
  return low * SCOPE_ROW_LENGTH;
}

export function lastTimeMs(rows: Float64Array): number {
  return rows.length === 0 ? 0 : rows[rows.length - SCOPE_ROW_LENGTH + SCOPE_ROW.timeMs];
}

/** With a row beyond each end, so that the curves reach the edges. */
export function rowsBetween(rows: Float64Array, fromMs: number, toMs: number): Float64Array {
  return rows.subarray(
    Math.max(0, offsetAt(rows, fromMs) - SCOPE_ROW_LENGTH),
    offsetAt(rows, toMs) + SCOPE_ROW_LENGTH,
  );
}

/** Rows further apart than this have a gap between them. */
export function gapLimitMs(rows: Float64Array): number {
  const steps: number[] = [];
  for (let at = rows.length - SCOPE_ROW_LENGTH; at > 0 && steps.length < 51; at -= SCOPE_ROW_LENGTH)
    steps.push(rows[at + SCOPE_ROW.timeMs] - rows[at - SCOPE_ROW_LENGTH + SCOPE_ROW.timeMs]);
  return 5 * (steps.sort((a, b) => a - b)[steps.length >> 1] ?? 1);
}

/** One value a row, and a null in each gap. */
export function curve(
  rows: Float64Array,
  gapMs: number,
  valueAt: (rows: Float64Array, at: number) => number,
): (number | null)[] {
  const values: (number | null)[] = [];
  for (let at = 0; at < rows.length; at += SCOPE_ROW_LENGTH) {
    if (followsGap(rows, at, gapMs)) values.push(null);
    const value = valueAt(rows, at);
    values.push(Number.isFinite(value) ? value : null);
  }
  return values;
}

/** The times of `curve`'s values, in seconds from `zeroMs`. */
export function timesS(rows: Float64Array, gapMs: number, zeroMs: number): number[] {
  const times: number[] = [];
  for (let at = 0; at < rows.length; at += SCOPE_ROW_LENGTH) {
    const timeMs = rows[at + SCOPE_ROW.timeMs] - zeroMs;
    if (followsGap(rows, at, gapMs)) times.push((timeMs - gapMs / 2) / 1000);
    times.push(timeMs / 1000);
  }
  return times;
}

export function followsGap(rows: Float64Array, at: number, gapMs: number): boolean {
  return at > 0 && rows[at + SCOPE_ROW.timeMs] - rows[at - SCOPE_ROW_LENGTH + SCOPE_ROW.timeMs] > gapMs;
}
