// The backup that a user asks for, by the command or from the panel.
import { readUnlocked } from "../retained/read-unlocked.ts";
import { Store } from "../retained/store.ts";
import { pack } from "./archive.ts";
import { type Backup, LOG_FILES, RUN_FILES } from "./backup.ts";
import { assemble, type CollectedProject } from "./collect.ts";

/** Rejects if the retained data are damaged. `stateDir`: that of the running controller, if the file has been edited since. */
export async function makeBackup(
  collected: CollectedProject,
  stateDir: string = collected.project.stateDir,
): Promise<{ backup: Backup; packed: Buffer; leftOut: string[] }> {
  const retained = await readUnlocked(new Store(stateDir));
  const { backup, leftOut } = await assemble(collected, stateDir, retained, [...LOG_FILES, ...RUN_FILES]);
  return { backup, packed: pack(backup), leftOut };
}
