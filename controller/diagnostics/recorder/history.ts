// The last 20 s of scans, in a ring of fixed size.
import { axisIndex } from "../../../spc200/names.ts";
import type { DeviceSettings } from "../../../spc200/settings.ts";
import { ROW, ROW_LENGTH } from "../../trace/row.ts";
import { emptyTrace, type Trace } from "../../trace/trace.ts";

export const HISTORY_MS = 20_000;
/** Enough for the shortest scan, 0.5 ms. */
const CAPACITY_ROWS = 2 * HISTORY_MS + 1;

export class History {
  private readonly ring = new Float64Array(CAPACITY_ROWS * ROW_LENGTH);
  /** Rows ever added. */
  private count = 0;

  /** Whole rows, oldest first. */
  add(rows: Float64Array): void {
    for (let done = 0; done + ROW_LENGTH <= rows.length; ) {
      const start = this.offsetOf(this.count);
      const part = rows.subarray(done, done + this.ring.length - start);
      this.ring.set(part, start);
      this.count += Math.floor(part.length / ROW_LENGTH);
      done += part.length;
    }
  }

  /** A copy, with both ends included. */
  rows(fromMs = Number.NEGATIVE_INFINITY, toMs = Number.POSITIVE_INFINITY): Float64Array {
    if (this.count === 0) return new Float64Array(0);
    const earliestMs = Math.max(fromMs, this.timeOf(this.count - 1) - HISTORY_MS);
    const first = this.firstRow((timeMs) => timeMs >= earliestMs);
    const end = this.firstRow((timeMs) => timeMs > toMs);
    const rows = new Float64Array(Math.max(0, end - first) * ROW_LENGTH);
    const start = this.offsetOf(first);
    const beforeWrap = this.ring.subarray(start, start + rows.length);
    rows.set(beforeWrap);
    rows.set(this.ring.subarray(0, rows.length - beforeWrap.length), beforeWrap.length);
    return rows;
  }

  private firstRow(isLateEnough: (timeMs: number) => boolean): number {
    let [low, high] = [Math.max(0, this.count - CAPACITY_ROWS), this.count];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (isLateEnough(this.timeOf(middle))) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private timeOf(row: number): number {
    return this.ring[this.offsetOf(row) + ROW.timeMs];
  }

  private offsetOf(row: number): number {
    return (row % CAPACITY_ROWS) * ROW_LENGTH;
  }
}

export function toTrace(rows: Float64Array, project: DeviceSettings): Trace {
  const trace = emptyTrace(project);
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    trace.timeMs.push(rows[at + ROW.timeMs]);
    trace.words.input.push(rows[at + ROW.inputs]);
    trace.words.output.push(rows[at + ROW.outputs]);
    for (const { axis, positionMm, referenceMm, valveVolts } of trace.axes) {
      const column = at + axisIndex(axis);
      positionMm.push(rows[column + ROW.positionMm]);
      referenceMm.push(rows[column + ROW.referenceMm]);
      valveVolts.push(rows[column + ROW.valveVolts]);
    }
  }
  return trace;
}
