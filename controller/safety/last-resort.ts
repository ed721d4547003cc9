// The end of a process whose I/O thread hangs. That thread holds the pins, so another process takes them.
import { spawn } from "node:child_process";
import { writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Hardware, linkedPart, withOutputs } from "../hardware/hardware.ts";
import { CONTROL } from "../threads/shared-memory/shared.ts";
import { ServiceManager } from "./service-manager.ts";
import {
  LAST_SAVE_LIMIT_MS,
  PORTS_LIMIT_MS,
  THREAD_END_LIMIT_MS,
  WAITING_FOR_DISK,
} from "./shutdown-limits.ts";

const STDERR = 2;

export async function abandonProcess(
  hardware: Hardware,
  stateDir: string,
  control: Int32Array<SharedArrayBuffer>,
): Promise<void> {
  try {
    const started = startSafeStateProcess(hardware, stateDir);
    ServiceManager.find()?.allowSilence(2 * PORTS_LIMIT_MS + 2 * THREAD_END_LIMIT_MS + LAST_SAVE_LIMIT_MS);
    await Promise.race([started, sleep(PORTS_LIMIT_MS)]);
    if (linkedPart(hardware).drives.length > 0) Atomics.wait(control, CONTROL.linkEnded, 0, PORTS_LIMIT_MS);
    if (Atomics.wait(control, CONTROL.saved, 0, THREAD_END_LIMIT_MS) !== "timed-out") return;
    // Not through the log: the thread that writes it is the one that waits for the disk.
    sayIfPossible(WAITING_FOR_DISK);
    Atomics.wait(control, CONTROL.saved, 0, LAST_SAVE_LIMIT_MS);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}

/** Resolves once it is ready to outlive the controller. */
function startSafeStateProcess(hardware: Hardware, stateDir: string): Promise<unknown> {
  const script = fileURLToPath(new URL("./safe-state-process.js", import.meta.url));
  // The settings go with it: the project file may have been edited since it was loaded.
  const child = spawn(process.execPath, [script, JSON.stringify(withOutputs(hardware)), stateDir], {
    detached: true,
    stdio: ["ignore", "pipe", STDERR],
  });
  return new Promise((resolve) => {
    child.on("error", resolve).on("exit", resolve).stdout?.on("data", resolve);
  });
}

function sayIfPossible(line: string): void {
  try {
    writeSync(STDERR, `${line}\n`);
  } catch {
    // Nobody reads it any more, which is no reason to lose the save.
  }
}
