// Ties an identification result to the axis data that it was measured with.
import { createHash } from "node:crypto";
import { flatten, measurementsFrom } from "../../spc200/motion/measurement-table.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { driveKind } from "../hardware/kinds.ts";
import type { ProjectAxis } from "../project/project.ts";
import type { RetainedIdentification } from "./data.ts";

/** A change of any of these changes what would be measured. Limits, maxima and tuning factors do not. */
function conditions(axis: ProjectAxis, scanMs: number): Record<string, number> {
  const { strokeMm, boreMm, massKg, workpieceKg, rodMm, angleDeg, supplyBar, valveLpm } = axis;
  const driveText = JSON.stringify(driveKind(axis.drive.type).buildOf?.(axis.drive) ?? axis.drive);
  const drive = createHash("sha256").update(driveText).digest().readUInt32BE();
  return { strokeMm, boreMm, massKg, workpieceKg, rodMm, angleDeg, supplyBar, valveLpm, scanMs, drive };
}

export function toRetained(
  measurements: Measurements,
  axis: ProjectAxis,
  scanMs: number,
): RetainedIdentification {
  const prefixed = Object.entries(conditions(axis, scanMs)).map(([name, value]) => [`for_${name}`, value]);
  return { ...flatten(measurements), ...Object.fromEntries(prefixed) };
}

/** The keys of the project file that a condition comes from. */
function keysOf(condition: string, { valveType, fittingOffsetMm }: ProjectAxis): string {
  if (condition === "valveLpm" && valveType) return "valveType";
  return condition === "drive" && fittingOffsetMm !== undefined ? "drive or fittingOffsetMm" : condition;
}

/** The keys whose change would drop an identification. */
export function keysThatDrop(
  [before, scanMsBefore]: readonly [ProjectAxis, number],
  [after, scanMsAfter]: readonly [ProjectAxis, number],
): string[] {
  const was = conditions(before, scanMsBefore);
  return Object.entries(conditions(after, scanMsAfter)).flatMap(([name, value]) =>
    was[name] === value ? [] : [keysOf(name, after)],
  );
}

/** The measurements, or why they no longer hold. */
export function fromRetained(
  values: RetainedIdentification,
  axis: ProjectAxis,
  scanMs: number,
): Measurements | string {
  const changed = Object.entries(conditions(axis, scanMs)).filter(
    ([name, value]) => values[`for_${name}`] !== value,
  );
  if (changed.length > 0) return `${changed.map(([name]) => keysOf(name, axis)).join(", ")} changed`;
  return measurementsFrom(values);
}
