// Checks the targets of a program's moves against the software limits.

import { toHundredths } from "../../memory.ts";
import type { AxisName } from "../../names.ts";
import { limitsKeyOf } from "../../settings.ts";
import type { ProgramContext } from "./context.ts";
import type { ProgramDraft } from "./read-draft.ts";
import { formatMm } from "./words/numbers.ts";

const DEPENDS_ON_ORDER =
  "this move has no G90 or G91, and the program uses G91, so the order before it decides which applies; add G90 or G91";

export function checkMoves(draft: ProgramDraft, isAlwaysAbsolute: boolean, context: ProgramContext): void {
  for (const { instruction, line, at, mentions } of draft.records) {
    if (instruction.kind !== "move" || instruction.targets.length === 0) continue;
    if (context.mode === "record-select" && draft.usesG91 && instruction.relative === undefined)
      draft.findings.add("warning", line, at, DEPENDS_ON_ORDER);
    const relative = instruction.relative ?? (isAlwaysAbsolute ? false : undefined);
    for (const mention of mentions) {
      if (mention.kind !== "target") continue;
      const problem = limitProblem(mention.axis, mention.hundredths, relative, context);
      if (problem) draft.findings.add("error", line, mention.at, problem);
    }
  }
}

/** With `relative` unknown, a value is refused only if it is wrong both ways. */
function limitProblem(
  axis: AxisName,
  hundredths: number,
  relative: boolean | undefined,
  context: ProgramContext,
): string | undefined {
  const limitsMm = context.axes[axis]?.limitsMm;
  if (!limitsMm) return undefined;
  const [lower, upper] = limitsMm.map(toHundredths);
  const isOutside = hundredths < lower || hundredths > upper;
  const isTooLong = Math.abs(hundredths) > upper - lower;
  const value = formatMm(hundredths);
  const limits = `the limits of axis ${axis}, ${lower / 100} to ${formatMm(upper)}`;
  const advice = `change it, or the axis's "${limitsKeyOf(context.axes[axis])}"`;
  if (relative === false && isOutside) return `the target ${value} is beyond ${limits}; ${advice}`;
  if (relative === true && isTooLong)
    return `the distance ${value} is longer than the ${formatMm(upper - lower)} between ${limits}; ${advice}`;
  if (isOutside && isTooLong) return `${value} is beyond ${limits}, as a target or a distance; ${advice}`;
  return undefined;
}
