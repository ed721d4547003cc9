// Finds a project's state folder although the project has a mistake, which may be just what the history explains.

import { existsSync } from "node:fs";
import { loadHardware, stateDirOf } from "../../project/load-hardware.ts";
import { ProjectError } from "../../project/project-error.ts";
import { readRunningHardware } from "../../safety/running-hardware.ts";

/** If the file is not even YAML: that of the last run on real hardware, or else the default, if it is there. */
export async function findStateDir(file: string): Promise<string> {
  try {
    return (await loadHardware(file)).stateDir;
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    const stateDir =
      readRunningHardware(file, stateDirOf(file), () => {}).at(0)?.stateDir ?? stateDirOf(file);
    if (existsSync(stateDir)) return stateDir;
    throw error;
  }
}
