// The end of a process whose main thread hangs. That thread holds the pins and links, so another process takes them.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Project } from "../project/project.ts";
import { CONTROL } from "../threads/shared-memory/shared.ts";

const SAVING_LIMIT_MS = 1000;

export function abandonProcess({ mode, axes, io }: Project, control: Int32Array<SharedArrayBuffer>): void {
  try {
    const script = fileURLToPath(new URL("./safe-state-process.js", import.meta.url));
    // The settings go with it: the project file may have been edited since it was loaded.
    spawn(process.execPath, [script, JSON.stringify({ mode, axes, io })], {
      detached: true,
      stdio: ["ignore", "ignore", 2],
    });
    Atomics.wait(control, CONTROL.saved, 0, SAVING_LIMIT_MS);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}
