// `spc200 recordings`
import { extname, join } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { faultMarks } from "../../diagnostics/recorder/fault-marks.ts";
import { toTrace } from "../../diagnostics/recorder/history.ts";
import { faultsIn, type Recording } from "../../diagnostics/recorder/recording.ts";
import {
  RECORDINGS_FOLDER,
  RecordingFolder,
  recordingId,
} from "../../diagnostics/recorder/recording-folder.ts";
import { localTime } from "../../log/clock-text.ts";
import { findProjectFile, loadProject } from "../../project/load-project.ts";
import { toSvg } from "../../trace/svg.ts";
import { toCsv, toVcd } from "../../trace/text-formats.ts";
import type { Trace } from "../../trace/trace.ts";
import { UsageError, UserError } from "../../user-error.ts";
import { formatTable, type JsonOption, printJson } from "../output.ts";
import { writeExport } from "../write-export.ts";
import { findStateDir } from "./find-state-dir.ts";

interface RecordingsOptions extends JsonOption {
  readonly export?: string;
  readonly out?: string;
}

/** Each with what tells an earlier export from another file. */
const FORMATS: Readonly<Record<string, readonly [write: (trace: Trace) => string, mark: RegExp]>> = {
  ".csv": [toCsv, /^time_ms,/],
  ".vcd": [toVcd, /^\$scope module spc200/m],
  ".svg": [(trace) => toSvg(trace), /^<svg .* font-family="sans-serif" font-size="12">/],
};

export async function recordings(path: string, options: RecordingsOptions): Promise<void> {
  const { out, json } = options;
  const format = FORMATS[out === undefined ? ".csv" : extname(out).toLowerCase()];
  if (!format)
    throw new UsageError(`--out ${printable(out ?? "")}: the name must end in .csv, .vcd or .svg.`);
  const wanted = options.export ?? (out === undefined ? undefined : "last");
  if (wanted !== undefined && json)
    throw new UsageError("--json is for the list. Leave it out of an export.");
  const stateDir = await findStateDir(await findProjectFile(path));
  const folder = new RecordingFolder(join(stateDir, RECORDINGS_FOLDER), console.error);
  await folder.load();
  if (wanted === undefined) return list(folder.recordings, options);

  const id = /^\d+$/.test(wanted) ? recordingId(Number(wanted)) : wanted.replace(/\.rec$/, "");
  const recording = folder.recordings.findLast((one) => id === "last" || one.id === id);
  const rows = recording && (await folder.read(recording.id));
  if (!recording || !rows) {
    const known = folder.recordings.map((one) => one.id).join(", ") || "none";
    throw new UserError(
      `--export ${printable(wanted)}: there is no such recording. ${stateDir} has ${known}.`,
    );
  }
  const [write, mark] = format;
  // For the axes, and the names of the signals.
  const project = await loadProject(path);
  await writeExport(out, write({ ...toTrace(rows, project), marks: faultMarks(recording, rows) }), mark);
}

function list(all: readonly Recording[], { json }: JsonOption): void {
  const rows = all.map((recording) => {
    const faults = new Set(
      faultsIn(recording).map(({ faultCode, faultName }) => printable(`${faultCode} ${faultName}`)),
    );
    return [recording.id, localTime(recording.time), [...faults].join(", ")];
  });
  if (json) printJson({ ok: true, recordings: all });
  else if (all.length === 0) console.log("No fault has been recorded.");
  else
    console.log(
      `${formatTable([["Recording", "Time", "Faults"], ...rows], 3)}\n\nTo export one: --export ${all.at(-1)?.id} --out fault.csv`,
    );
}
