// Where the check finds the files that a project names: on the disk, or in a backup.
import { readPassword } from "./read-password.ts";
import { readTextFile, type TextFile } from "./read-text-file.ts";

export interface NamedFiles {
  /** Why it will not do. It is asked before any program is read. */
  passwordProblem(file: string): Promise<string | undefined>;
  readProgram(number: number, file: string, limitMiB?: number): Promise<TextFile>;
}

export const FILES_ON_DISK: NamedFiles = {
  async passwordProblem(file) {
    const result = await readPassword(file);
    return "problem" in result ? result.problem : undefined;
  },
  readProgram: (_number, file, limitMiB) => readTextFile(file, limitMiB),
};
