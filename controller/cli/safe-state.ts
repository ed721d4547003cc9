// `spc200 safe-state`

import { loadProject } from "../project/load-project.ts";
import { lockFolder } from "../retained/lock.ts";
import { writeSafeState } from "../safety/safe-state.ts";
import { UserError } from "../user-error.ts";

export async function safeState(path: string): Promise<void> {
  const project = await loadProject(path);
  // Beside a running controller, closing a valve for one instant would only disturb a move.
  const release = await lockFolder(project.stateDir);
  const problems = await writeSafeState(project).finally(release);
  if (problems.length > 0) throw new UserError(["The safe state is not complete.", ...problems].join("\n"));
  console.log("Safe state written: valves at 5 V, outputs at 0.");
}
