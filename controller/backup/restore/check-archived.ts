// Checks the project in a backup as if it had been restored, without reading or writing a file.
import { basename } from "node:path";
import { checkProject } from "../../project/load-project.ts";
import type { LoadedProject } from "../../project/project.ts";
import { ProjectError } from "../../project/project-error.ts";
import { textFileOf } from "../../project/read/read-text-file.ts";
import type { ProjectFiles } from "../backup.ts";
import { ArchiveRefused, damaged } from "../tarball.ts";

/** `file`: where the project file would be. Rejects with ArchiveRefused. */
export async function checkArchived(
  { projectFile, programs }: ProjectFiles,
  file: string,
): Promise<LoadedProject> {
  const source = textFileOf(projectFile.bytes);
  if ("problem" in source) throw damaged("its project file is too large, or is no text");
  try {
    const project = await checkProject(file, source.text, undefined, {
      // No backup has one.
      passwordProblem: async () => undefined,
      async readProgram(number, _path, limitMiB) {
        const program = programs.get(number);
        return program ? textFileOf(program.bytes, limitMiB) : { problem: "is not in the backup." };
      },
    });
    return { project, text: source.text };
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    const errors = error.diagnostics
      .filter(({ severity }) => severity === "error")
      // The files at these paths are others, if there are any.
      .map((diagnostic) => ({ ...diagnostic, file: basename(diagnostic.file) }));
    throw new ArchiveRefused(`holds a project that fails its check:\n${new ProjectError(errors).message}`);
  }
}
