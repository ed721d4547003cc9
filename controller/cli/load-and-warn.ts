// Apart from output.ts, so that a command that reads no project does not load the readers.
import { loadWithText } from "../project/load-project.ts";
import type { LoadedProject, Project } from "../project/project.ts";
import { formatDiagnostic } from "../project/project-error.ts";

export async function loadAndWarn(path: string): Promise<Project> {
  return (await loadWithTextAndWarn(path)).project;
}

export async function loadWithTextAndWarn(path: string): Promise<LoadedProject> {
  const loaded = await loadWithText(path);
  for (const warning of loaded.project.warnings) console.error(formatDiagnostic(warning));
  return loaded;
}
