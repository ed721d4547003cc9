// Keeps systemd's stop hook, and so the next run, behind the process that takes over from a hung I/O thread.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lockFolder, mayBeLocked } from "../retained/lock.ts";
import { PORTS_LIMIT_MS } from "./shutdown-limits.ts";

const LOOK_EVERY_MS = 20;

/** Until this process ends. The outputs come first, so it goes on without the lock too. */
export async function announceLastResort(stateDir: string): Promise<void> {
  await lockFolder(nameIn(stateDir)).catch(() => undefined);
}

/** The two would compete for pins and serial lines. One that is stuck is not waited for. */
export async function awaitLastResort(stateDirs: readonly string[]): Promise<void> {
  const endMs = performance.now() + PORTS_LIMIT_MS;
  for (const stateDir of new Set(stateDirs))
    while (performance.now() < endMs && (await mayBeLocked(nameIn(stateDir)))) await sleep(LOOK_EVERY_MS);
}

function nameIn(stateDir: string): string {
  return join(stateDir, "last-resort");
}
