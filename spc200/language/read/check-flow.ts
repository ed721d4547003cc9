// Checks where a program's jumps, calls and last record lead.
import { recordLabel } from "../../names.ts";
import type { Instruction } from "../instruction.ts";
import type { ProgramContext } from "./context.ts";
import type { ProgramDraft } from "./read-draft.ts";
import { LONG_PROGRAM } from "./text-checks.ts";

const NEVER_FALL_THROUGH: readonly Instruction["kind"][] = ["jump", "return", "repeat"];
const GIVE_POSITIONS: readonly Instruction["kind"][] = ["move", "loadPosition", "addPosition"];
const ENDS_IN_A_NUMBER = /^[^;]*[\d.,]$/;

export function checkFlow(draft: ProgramDraft, declared: ReadonlySet<number>, context: ProgramContext): void {
  const { findings, numbering } = draft;
  for (const { line, mentions } of draft.records) {
    for (const mention of mentions) {
      if (mention.kind === "jump" && numbering.isComplete && !numbering.taken.has(mention.number))
        findings.add("error", line, mention.at, missingRecord(mention.number, numbering.taken));
      if (mention.kind === "call" && !declared.has(mention.number))
        findings.add("error", line, mention.at, missingProgram(mention.number, declared));
      if (findings.isFull) return;
    }
  }
  if (context.mode === "record-select") checkLastNumber(draft);
  else if (Object.values(context.tasks).includes(draft.source.number)) checkEnd(draft);
}

function missingRecord(number: number, taken: ReadonlySet<number>): string {
  const closest = [...taken].reduce((a, b) => (Math.abs(b - number) <= Math.abs(a - number) ? b : a));
  return `there is no record ${recordLabel(number)} to jump to; the nearest is ${recordLabel(closest)}`;
}

function missingProgram(number: number, declared: ReadonlySet<number>): string {
  const numbers = [...declared].sort((a, b) => a - b).join(", ");
  return `there is no program ${number} to call (the project has ${numbers}); add it under "programs"`;
}

function checkEnd({ records, isEndKnown, findings }: ProgramDraft): void {
  const last = records.at(-1);
  if (!last || !isEndKnown || NEVER_FALL_THROUGH.includes(last.instruction.kind)) return;
  const message =
    "this main program runs past its end, which ends the task; add M30 to repeat, or M02 to end";
  findings.add("warning", last.line, last.at, message);
}

/**
 * What is left of X250 is a sound X25, and Record Select has no end code that would be missed.
 * Many editors save with no last line end, so the line must also look like the start of the others.
 */
function checkLastNumber({ records, findings }: ProgramDraft): void {
  const last = records.at(-1);
  if (!last?.line.lacksLineEnd || records.length < LONG_PROGRAM) return;
  if (!GIVE_POSITIONS.includes(last.instruction.kind) || !ENDS_IN_A_NUMBER.test(last.line.text)) return;
  const shapes = records.map(({ line }) => line.text.trim().replace(/\d/g, "0"));
  const shape = shapes.pop() ?? "";
  if (shapes.includes(shape) || !shapes.some((other) => other.startsWith(`${shape}0`))) return;
  const message =
    "the file ends in a number that is shorter than those above, with no line end, so it may be cut short; check the record, and end its line";
  findings.add("warning", last.line, last.line.text.length, message);
}
