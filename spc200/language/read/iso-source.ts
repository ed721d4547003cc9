// Reads and checks an ISO program, and wraps it as a program of one record.
import type { Diagnostic } from "../../diagnostic.ts";
import { type DryRunNote, dryRun } from "../../iso/dry-run.ts";
import type { IsoProgram } from "../../iso/program.ts";
import { readIsoProgram } from "../../iso/read/read-iso-program.ts";
import type { Dialect } from "../../iso/settings.ts";
import { AXIS_NAMES } from "../../names.ts";
import { printable } from "../../text/printable.ts";
import type { Program } from "../instruction.ts";
import type { ProgramContext, ProgramSource, Reading } from "./context.ts";

export function readIsoSource(
  { number, file, text, checked }: ProgramSource,
  dialect: Dialect,
  context: ProgramContext,
): Reading {
  if (checked) return { program: checked, diagnostics: [] };
  const axes = AXIS_NAMES.filter((name) => name in context.axes);
  const { program, diagnostics } = readIsoProgram({ file, text, dialect }, { axes, settings: context.iso });
  if (!program) return { program, diagnostics };
  const { errors, warnings, reach } = dryRun(program, context);
  let lines: string[] | undefined;
  const add = (severity: Diagnostic["severity"], { line, column, message }: DryRunNote): void => {
    lines ??= text.split(/\r\n?|\n/);
    diagnostics.push({ severity, file, line, column, message, source: printable(lines[line - 1] ?? "") });
  };
  for (const warning of warnings) add("warning", warning);
  for (const error of errors) add("error", error);
  if (errors.length > 0) return { program: undefined, diagnostics };
  const instruction = { kind: "iso", program } as const;
  const record = { number: 0, line: 1, source: `ISO program (${dialect})`, instruction };
  return { program: { number, file, records: [record] }, diagnostics, reach };
}

/** Undefined for an SPC200 program. */
export function isoProgramOf({ records: [{ instruction }] }: Program): IsoProgram | undefined {
  return instruction.kind === "iso" ? instruction.program : undefined;
}
