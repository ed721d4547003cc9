// Reads and checks all programs of a project, before any of them runs.
import type { Diagnostic } from "../../diagnostic.ts";
import type { Reach } from "../../iso/dry-run.ts";
import { printable } from "../../text/printable.ts";
import type { Program } from "../instruction.ts";
import { alwaysAbsolutePrograms } from "./always-absolute.ts";
import { checkFlow } from "./check-flow.ts";
import { checkMoves } from "./check-moves.ts";
import type { ProgramContext, ProgramSource, Reading } from "./context.ts";
import { readIsoSource } from "./iso-source.ts";
import { type ProgramDraft, readDraft } from "./read-draft.ts";

export type { ProgramContext, ProgramSource };

export interface CheckedPrograms {
  readonly programs: Map<number, Program>;
  readonly diagnostics: Diagnostic[];
  /** How far the dry run of each ISO program got. */
  readonly dryRuns: Map<number, Reach>;
}

/** A program with an error is left out of `programs`. Diagnostics are in the order of the sources. */
export function readPrograms(sources: readonly ProgramSource[], context: ProgramContext): CheckedPrograms {
  const drafts = sources.filter(({ dialect }) => !dialect).map((source) => readDraft(source, context));
  const declared = new Set([...sources.map(({ number }) => number), ...(context.unreadable ?? [])]);
  const alwaysAbsolute = alwaysAbsolutePrograms(drafts, context);
  for (const draft of drafts) {
    checkFlow(draft, declared, context);
    checkMoves(draft, alwaysAbsolute.has(draft.source.number), context);
  }
  const readings = sources.map((source) =>
    source.dialect
      ? readIsoSource(source, source.dialect, context)
      : finish(drafts.find((draft) => draft.source === source) as ProgramDraft),
  );
  return {
    programs: new Map(readings.flatMap(({ program }) => (program ? [[program.number, program]] : []))),
    diagnostics: readings.flatMap(({ diagnostics }) => diagnostics),
    dryRuns: new Map(readings.flatMap(({ reach }, index) => (reach ? [[sources[index].number, reach]] : []))),
  };
}

function finish(draft: ProgramDraft): Reading {
  const { findings } = draft;
  return { program: findings.errorCount === 0 ? toProgram(draft) : undefined, diagnostics: findings.list() };
}

function toProgram({ source, records }: ProgramDraft): Program {
  return {
    number: source.number,
    file: source.file,
    records: records.map(({ number, line, instruction }) => ({
      number,
      line: line.number,
      source: printable(line.text.trim()),
      instruction,
    })),
  };
}
