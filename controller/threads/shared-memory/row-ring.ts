// Carries one row for each scan to the service thread. A reader that falls behind loses the oldest.
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { type ProcessImage, STATUS } from "../../../spc200/process-image.ts";
import { ROW, ROW_LENGTH } from "../../trace/row.ts";

/** A power of two, so that the counter may wrap. */
const CAPACITY = 4096;
/** The writer may be overwriting these while they are copied. */
const MARGIN = 512;

export class RowRing {
  readonly buffer: SharedArrayBuffer;
  private readonly written: Int32Array;
  private readonly values: Float64Array;
  private taken = 0;

  constructor(buffer = new SharedArrayBuffer(8 + 8 * CAPACITY * ROW_LENGTH)) {
    this.buffer = buffer;
    this.written = new Int32Array(buffer, 0, 1);
    this.values = new Float64Array(buffer, 8);
  }

  push(image: ProcessImage): void {
    const { values } = this;
    const at = (Atomics.load(this.written, 0) & (CAPACITY - 1)) * ROW_LENGTH;
    values[at + ROW.timeMs] = image.status[STATUS.timeMs];
    values[at + ROW.inputs] = image.rawInputs[0];
    values[at + ROW.outputs] = image.outputs[0];
    for (let axis = 0; axis < AXIS_NAMES.length; axis++) {
      values[at + ROW.positionMm + axis] = image.measuredMm[axis];
      values[at + ROW.referenceMm + axis] = image.referenceMm[axis];
      values[at + ROW.valveVolts + axis] = image.valveVolts[axis];
    }
    Atomics.add(this.written, 0, 1);
  }

  takeAll(): Float64Array {
    const written = Atomics.load(this.written, 0);
    const count = Math.min((written - this.taken) | 0, CAPACITY - MARGIN);
    const rows = new Float64Array(count * ROW_LENGTH);
    const from = ((written - count) & (CAPACITY - 1)) * ROW_LENGTH;
    const untilWrap = this.values.subarray(from, from + rows.length);
    rows.set(untilWrap);
    rows.set(this.values.subarray(0, rows.length - untilWrap.length), untilWrap.length);
    this.taken = written;
    return rows;
  }
}
