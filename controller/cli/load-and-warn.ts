// Apart from output.ts, so that a command that reads no project does not load the readers.
import { loadProject } from "../project/load-project.ts";
import type { Project } from "../project/project.ts";
import { formatDiagnostic } from "../project/project-error.ts";

export async function loadAndWarn(path: string): Promise<Project> {
  const project = await loadProject(path);
  for (const warning of project.warnings) console.error(formatDiagnostic(warning));
  return project;
}
