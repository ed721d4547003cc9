// Whose event history and condition figures go on after a restore: the backup's, or those that are in the folder.
import { join } from "node:path";
import type { DatedEntry } from "../../diagnostics/events/entry.ts";
import { EVENTS_FILE, EventHistory } from "../../diagnostics/events/event-history.ts";
import { realDisk } from "../../retained/disk.ts";
import { type ArchivedFile, type Backup, LOG_FILES } from "../backup.ts";
import { entryAt } from "./install.ts";

/** Logs that continue the backup's are newer, and stay. Those of a new Pi's trial runs give way to the machine's. */
export function logsToRestore({ stateFiles }: Backup, stateDir: string): ArchivedFile[] {
  const logs = stateFiles.filter(({ name }) => LOG_FILES.includes(name));
  const read = (): Buffer | undefined => logs.find(({ name }) => name === EVENTS_FILE)?.bytes;
  const archived = new Set(
    new EventHistory(stateDir, undefined, { ...realDisk, read }).entries.map(identityOf),
  );
  const isAnothers =
    archived.size > 0 && !new EventHistory(stateDir).entries.some((entry) => archived.has(identityOf(entry)));
  return logs.filter(({ name }) => isAnothers || !entryAt(join(stateDir, name)));
}

function identityOf({ number, time, clockTime, uptimeS }: DatedEntry): string {
  return `${number} ${clockTime ?? time} ${uptimeS}`;
}
