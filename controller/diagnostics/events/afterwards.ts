// Entries that are made while no controller runs. The caller holds the state folder's lock.
import { problemOf } from "../../retained/disk.ts";
import { EventHistory } from "./event-history.ts";
import { RunRecord } from "./run-record.ts";

/** An import, a recovery or a restore. `isCopy`: the history itself has just come from a backup. */
export function enterDataChange(folder: string, message: string, isCopy = false): void {
  amend(folder, (history, run) => {
    history.add({ kind: "data", message });
    if (isCopy) run.forget();
  });
}

/** For a run whose service thread could not say it. */
export function enterShutdown(folder: string, message: string): void {
  amend(folder, (_, run) => run.isOpen && run.end({ kind: "shutdown", message }));
}

/** For the stop hook, which systemd tells how the process ended. */
export function enterUncleanStop(folder: string, message: string): void {
  amend(folder, (_, run) => run.isOpen && run.endUncleanly(message));
}

/** Never throws: what is entered has happened all the same. */
function amend(folder: string, change: (history: EventHistory, run: RunRecord) => void): void {
  try {
    const history = new EventHistory(folder);
    const { revision } = history;
    change(history, new RunRecord(history));
    history.storeCounts();
    if (history.revision !== revision) history.file.saveAll();
  } catch (error) {
    console.error(`The event history in ${folder} cannot be saved: ${problemOf(error)}.`);
  }
}
