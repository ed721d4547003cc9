// Reads a machine's files for a backup. It takes no lock, and what it takes of the project is what it has checked.
import { readFile, stat } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { printable } from "../../spc200/text/printable.ts";
import { checkProject, readProjectText } from "../project/load-project.ts";
import type { Project } from "../project/project.ts";
import { readTextFile, textFileOf } from "../project/read/read-text-file.ts";
import { codeOf, problemOf } from "../retained/disk.ts";
import type { Snapshot } from "../retained/format.ts";
import { UserError } from "../user-error.ts";
import type { ArchivedFile, Backup, ProjectFiles } from "./backup.ts";
import { MIB } from "./limits.ts";

const STATE_FILE_LIMIT_BYTES = 8 * MIB;
const IS_PASSWORD =
  "is also the panel's password file, which no backup may hold. Give the password a file of its own.";

export interface CollectedProject extends ProjectFiles {
  readonly project: Pick<Project, "file" | "stateDir" | "panel">;
}

/** Rejects if it fails its check. The password file need not be readable. `willRead` hears of each file beforehand. */
export async function collectProject(
  file: string,
  willRead?: (path: string) => void,
): Promise<CollectedProject> {
  willRead?.(file);
  await readProjectText(file);
  const projectFile = await readWhole(file);
  const source = textFileOf(projectFile.bytes);
  if ("problem" in source) throw new UserError(`${printable(projectFile.name)} ${source.problem}`);

  const programs = new Map<number, ArchivedFile>();
  let passwordFile: string | undefined;
  const {
    stateDir,
    panel,
    file: absolute,
  } = await checkProject(file, source.text, undefined, {
    async passwordProblem(path) {
      passwordFile = path;
      return (await isSameFile(file, path)) ? `the project file ${IS_PASSWORD}` : undefined;
    },
    async readProgram(number, path, limitMiB) {
      willRead?.(path);
      if (await isSameFile(path, passwordFile)) return { problem: IS_PASSWORD };
      // This explains a file that is missing, or is none.
      const found = await readTextFile(path, limitMiB);
      if ("problem" in found) return found;
      const program = await readWhole(path);
      programs.set(number, program);
      return textFileOf(program.bytes, limitMiB);
    },
  });
  return { project: { file: absolute, stateDir, panel }, projectFile, programs };
}

/** Of `stateFileNames`, those that are there. `leftOut` says why one that is there was not taken. */
export async function assemble(
  { project, projectFile, programs }: CollectedProject,
  stateDir: string,
  retained: Snapshot | undefined,
  stateFileNames: readonly string[],
): Promise<{ backup: Backup; leftOut: string[] }> {
  const stateFiles: ArchivedFile[] = [];
  const leftOut: string[] = [];
  for (const name of stateFileNames) {
    const path = join(stateDir, name);
    try {
      const info = await stat(path);
      if (!info.isFile()) throw new Error("it is not a regular file");
      if (info.size > STATE_FILE_LIMIT_BYTES) throw new Error("it is too large");
      if (await isSameFile(path, project.panel?.passwordFile)) throw new Error("it is the password file");
      stateFiles.push({ name, bytes: await readFile(path) });
    } catch (error) {
      // The machine runs without these, so they must not cost it its backup.
      if (codeOf(error) !== "ENOENT") leftOut.push(`${name} is left out: ${problemOf(error)}.`);
    }
  }
  const label = { name: basename(dirname(project.file)), host: hostname(), time: new Date().toISOString() };
  return { backup: { ...label, projectFile, programs, retained, stateFiles }, leftOut };
}

async function readWhole(path: string): Promise<ArchivedFile> {
  try {
    return { name: basename(path), bytes: await readFile(path) };
  } catch (error) {
    throw new UserError(`${printable(path, 300)} cannot be read: ${problemOf(error)}.`);
  }
}

/** Through any link, symbolic or hard. */
async function isSameFile(one: string, other: string | undefined): Promise<boolean> {
  if (other === undefined) return false;
  const [a, b] = await Promise.all(
    [one, other].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  );
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}
