// Reads the program files that a project names, and has them checked.
import { dirname, isAbsolute, join } from "node:path";
import {
  type CheckedPrograms,
  type ProgramSource,
  readPrograms,
} from "../../spc200/language/read/read-programs.ts";
import { type Mode, TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import type { DeviceSettings } from "../../spc200/settings.ts";
import { printable } from "../../spc200/text/printable.ts";
import type { NamedFiles } from "./read/named-files.ts";
import type { YamlPlace } from "./read/place.ts";
import { ISO_SIZE_LIMIT_MIB } from "./read/read-text-file.ts";
import type { ProjectFile } from "./schema/project-file.ts";
import type { Draft } from "./schema/setting.ts";

export async function loadPrograms(
  draft: Draft<ProjectFile>,
  context: Pick<DeviceSettings, "axes" | "positions" | "iso" | "serverInputs">,
  root: YamlPlace,
  files: NamedFiles,
  settled?: DeviceSettings["programs"],
): Promise<CheckedPrograms> {
  const tasks = checkTasks(draft, root.at("tasks"));
  const sources: ProgramSource[] = [];
  const unreadable: number[] = [];
  for (const [key, entry] of Object.entries(draft.programs ?? {})) {
    const source = await readSource(Number(key), entry, draft.mode, root.at("programs").at(key), files);
    if (source) sources.push({ number: Number(key), ...source, checked: settled?.get(Number(key)) });
    else unreadable.push(Number(key));
  }
  // Without a mode or an axis, nearly every record would look wrong.
  if (!draft.mode || Object.keys(context.axes).length === 0)
    return { programs: new Map(), diagnostics: [], dryRuns: new Map() };
  return readPrograms(sources, { ...context, mode: draft.mode, tasks, unreadable });
}

/** Backslashes separate folders on every system, since projects are written on Windows and run on Linux. */
export function besideProject(projectFile: string, written: string): string {
  const path = written.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(projectFile), path);
}

async function readSource(
  number: number,
  entry: Draft<ProjectFile["programs"][string]> | undefined,
  mode: Mode | undefined,
  place: YamlPlace,
  files: NamedFiles,
): Promise<Omit<ProgramSource, "number"> | undefined> {
  const { file: path, dialect } =
    typeof entry === "object" ? entry : { file: entry, dialect: "spc200" as const };
  if (!path || !dialect) return undefined;
  if (dialect !== "spc200" && mode === "record-select")
    return place
      .at("dialect")
      .error(`a ${dialect} program has no records to select. Set "mode: start-stop", or remove it.`);
  const file = besideProject(place.findings.file, path);
  const result = await files.readProgram(number, file, dialect === "spc200" ? undefined : ISO_SIZE_LIMIT_MIB);
  if ("text" in result) return { file, text: result.text, ...(dialect !== "spc200" && { dialect }) };
  const hint = /\/[A-Za-z]:\//.test(`/${file}`) ? " Give the path from the project file's folder." : "";
  return (typeof entry === "object" ? place.at("file") : place).error(
    `${printable(file, 300)} ${result.problem}${hint}`,
  );
}

function checkTasks({ tasks, programs }: Draft<ProjectFile>, place: YamlPlace): DeviceSettings["tasks"] {
  const sound: Partial<Record<TaskName, number>> = {};
  for (const task of TASK_NAMES) {
    const number = tasks?.[task];
    if (number === undefined || !programs) continue;
    if (number in programs) sound[task] = number;
    else {
      const declared = Object.keys(programs).join(", ") || "none";
      place
        .at(task)
        .error(
          `program ${number} is not declared (declared: ${declared}). Add "${number}: FILE" under programs.`,
        );
    }
  }
  return sound;
}
