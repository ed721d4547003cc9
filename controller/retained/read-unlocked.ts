// Reads the retained data beside a controller that may be saving them.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../user-error.ts";
import type { Snapshot } from "./format.ts";
import type { Store } from "./store.ts";

const REREAD_AFTER_MS = 50;

/** Undefined if nothing has been saved yet. Rejects if they are damaged. */
export async function readUnlocked(store: Store): Promise<Snapshot | undefined> {
  let loaded = store.load();
  if (loaded.kind === "damaged") {
    // The controller may have been in the middle of a page.
    await sleep(REREAD_AFTER_MS);
    loaded = store.load();
  }
  if (loaded.kind === "damaged")
    throw new UserError(`${store.file} ${loaded.reason}. Run spc200 state recover, or restore a backup.`);
  return loaded.kind === "good" ? loaded.snapshot : undefined;
}
