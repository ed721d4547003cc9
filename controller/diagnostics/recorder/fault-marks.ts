// A recording's faults as signals for its CSV and VCD: one for each kind, which is 1 in the scan of the fault.
import { ROW, ROW_LENGTH } from "../../trace/row.ts";
import type { SignalTrace } from "../../trace/trace.ts";
import { axisOfFault, faultsIn, type Recording } from "./recording.ts";

/** Numbers only, with the words in the name: a reader that takes every column for a number must not break. */
export function faultMarks(recording: Recording, rows: Float64Array): SignalTrace[] {
  const rowCount = rows.length / ROW_LENGTH;
  const marks = new Map<string, number[]>();
  let row = 0;
  for (const fault of faultsIn(recording).sort((a, b) => a.faultMs - b.faultMs)) {
    const parts = ["fault", fault.faultCode, axisOfFault(fault) ?? [], fault.faultName].flat();
    const name = parts.join("_").replace(/\W/g, "_");
    const levels = marks.get(name) ?? Array<number>(rowCount).fill(0);
    marks.set(name, levels);
    while (row < rowCount - 1 && rows[row * ROW_LENGTH + ROW.timeMs] < fault.faultMs) row++;
    levels[row] = 1;
  }
  return [...marks].map(([name, levels]) => ({ name, levels }));
}
