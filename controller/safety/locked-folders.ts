// Whoever holds a state folder's lock may drive that project's hardware.
import { existsSync, realpathSync } from "node:fs";
import { lockFolder } from "../retained/lock.ts";

export async function withLockedFolders<Result>(
  folders: readonly string[],
  work: () => Promise<Result>,
): Promise<Result> {
  const releases: (() => void)[] = [];
  // Two names of one folder would lock each other out.
  const distinct = new Map(
    folders.map((folder) => [existsSync(folder) ? realpathSync(folder) : folder, folder]),
  );
  try {
    for (const folder of distinct.values()) releases.push(await lockFolder(folder));
    return await work();
  } finally {
    for (const release of releases) release();
  }
}
