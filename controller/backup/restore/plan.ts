// Which files a restore writes.
import { readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { EVENTS_FILE } from "../../diagnostics/events/event-history.ts";
import type { Project } from "../../project/project.ts";
import { encodeFile } from "../../retained/format.ts";
import { Store } from "../../retained/store.ts";
import { recordPaths } from "../../safety/running-hardware.ts";
import { type Backup, LOG_FILES } from "../backup.ts";
import { ArchiveRefused } from "../tarball.ts";
import type { FileChange, RestorePlan } from "./install.ts";
import { logsToRestore } from "./logs.ts";

/** `project`: the backup's, as checked for its new place. Programs that are there already are left as they are. */
export function planRestore(backup: Backup, project: Project): RestorePlan {
  const { file, stateDir, panel } = project;
  const store = new Store(stateDir);
  // With none in the backup, the data that are here must not stay to pass for the backup's.
  const retained = backup.retained && encodeFile(backup.retained);
  const runs = backup.stateFiles.filter(({ name }) => !LOG_FILES.includes(name));
  const state: FileChange[] = [
    { path: store.file, bytes: retained },
    { path: store.spareFile, bytes: retained },
    ...[...logsToRestore(backup, stateDir), ...runs].map(({ name, bytes }) => ({
      path: join(stateDir, name),
      bytes,
    })),
  ];
  const reserved = [
    file,
    panel?.passwordFile,
    ...recordPaths(file, stateDir),
    ...LOG_FILES.map((name) => join(stateDir, name)),
    ...state.map(({ path }) => path),
  ];
  const programs = new Map<string, Buffer>();
  for (const [number, { bytes }] of backup.programs) {
    const program = project.programs.get(number);
    if (!program) continue;
    const path = resolve(program.file);
    if (reserved.includes(path) || programs.get(path)?.equals(bytes) === false)
      throw new ArchiveRefused(
        `has two different files for ${printable(path, 300)}, of which program ${number} is one. Take another backup.`,
      );
    programs.set(path, bytes);
  }
  return {
    projectFile: { path: file, bytes: backup.projectFile.bytes },
    programs: [...programs]
      .filter(([path, bytes]) => !holds(path, bytes))
      .map(([path, bytes]) => ({ path, bytes })),
    state,
  };
}

/** The event history is then the backup's. */
export function replacesHistory({ state }: RestorePlan): boolean {
  return state.some(({ path }) => basename(path) === EVENTS_FILE);
}

function holds(path: string, bytes: Buffer): boolean {
  try {
    const info = statSync(path);
    return info.isFile() && info.size === bytes.length && readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}
