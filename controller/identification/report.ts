// The result of an identification, for a person to read and as JSON.
import type { Nameplate } from "../../spc200/motion/identify/nameplate.ts";
import { MEASUREMENT_NAMES, MEASUREMENT_TABLE } from "../../spc200/motion/measurement-table.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { AxisName } from "../../spc200/names.ts";
import { capitalised } from "../../spc200/text/capitalised.ts";
import { formatTable } from "../cli/output.ts";
import { type Assessment, assess } from "./assessment.ts";
import { type Remark, remarksOn } from "./remarks.ts";

export interface IdentificationReport {
  readonly axis: AxisName;
  readonly measurements: Measurements;
  readonly assessment?: Assessment;
  readonly remarks: readonly Remark[];
}

/** A controller of the first release does not tell its nameplate. */
export function reportOn(
  axis: AxisName,
  measurements: Measurements,
  nameplate: Nameplate | undefined,
): IdentificationReport {
  if (!nameplate) return { axis, measurements, remarks: [] };
  const assessment = assess(nameplate, measurements);
  return { axis, measurements, assessment, remarks: remarksOn(nameplate, measurements, assessment) };
}

export function measuredRows(measurements: Measurements): [label: string, value: string][] {
  return MEASUREMENT_NAMES.map((name) => {
    const [label, unit] = MEASUREMENT_TABLE[name];
    const [shownUnit, scale] = unit === "s" ? ["ms", 1000] : [unit, 1];
    return [`${label} (${shownUnit})`, String(Number((scale * measurements[name]).toPrecision(3)))];
  });
}

export function formatReport({ axis, measurements, remarks }: IdentificationReport): string {
  const rows = measuredRows(measurements).map(([label, value]) => [`  ${label}`, value]);
  const table = `Axis ${axis} is identified:\n${formatTable(rows, 1)}`;
  if (remarks.length === 0) return table;
  const found = remarks.map(({ topic, found }) => [`  ${capitalised(topic)}`, `${capitalised(found)}.`]);
  const advice = remarks.flatMap(({ topic, advice }) =>
    advice ? [[`  ${capitalised(topic)}`, `${capitalised(advice)}.`]] : [],
  );
  const toDo = advice.length > 0 ? `To do:\n${formatTable(advice, 2)}` : "Nothing needs attention.";
  return `${table}\n\nFound:\n${formatTable(found, 2)}\n\n${toDo}`;
}
