// Throw-away projects for the benchmarks, and a controller that runs one in another process.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "yaml";

export const DEFAULT_AXIS = { strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: "simulated" } };

/** The programs are numbered from 1; the first two belong to tasks A and B. */
export function benchProject(programs: readonly string[], settings: object = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "spc200-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const [index, text] of programs.entries()) writeFileSync(join(folder, `${index + 1}.nc`), text);
  const project = {
    version: 1,
    mode: "record-select",
    selfTestMs: 100,
    tasks: programs.length > 1 ? { A: 1, B: 2 } : { A: 1 },
    programs: Object.fromEntries(programs.map((_, index) => [index + 1, `${index + 1}.nc`])),
    axes: { X: DEFAULT_AXIS },
    io: [{ type: "modbus-server", port: 0 }],
    ...settings,
  };
  writeFileSync(join(folder, "spc200.yaml"), stringify(project, { aliasDuplicateObjects: false }));
  return folder;
}

/** As on the first line of the command. */
const LAUNCH_FLAGS = ["--single-threaded-gc"];
const KEPT_CHARACTERS = 10_000;

/** Resolves when its Modbus server listens. `printed` gives the start of its log. */
export function startController(
  folder: string,
  nodeFlags: readonly string[] = [],
  runFlags: readonly string[] = [],
  environment: NodeJS.ProcessEnv = {},
): Promise<{ child: ChildProcess; port: number; printed(): string }> {
  const main = fileURLToPath(new URL("../controller/cli/main.js", import.meta.url));
  const child = spawn(process.execPath, [...LAUNCH_FLAGS, ...nodeFlags, main, "run", folder, ...runFlags], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, ...environment },
  });
  process.on("exit", () => child.kill());
  let start = "";
  return new Promise((resolve, reject) => {
    child.on("exit", () => reject(new Error("The controller ended before it listened.")));
    child.stdout.on("data", (data) => {
      if (start.length > KEPT_CHARACTERS) return;
      start += data;
      const [, port] = /server on 127\.0\.0\.1:(\d+)/.exec(start) ?? [];
      if (port) resolve({ child, port: Number(port), printed: () => start });
    });
  });
}

/** Now, or with "VmHWM" at its highest. */
export function residentMb({ pid }: ChildProcess, field: "VmRSS" | "VmHWM" = "VmRSS"): number {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}
