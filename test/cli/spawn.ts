// Runs the built command line, as a user would.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { writeProject } from "../rig.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = `${ROOT}dist/controller/cli/main.js`;

const TIMING_FAULT = /FAULT +\w+ (link-slow|scan-slow|scan-stalled).*/;

export function launch(command, args, options = {}) {
  const child = spawn(command, args, { cwd: ROOT, ...options });
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (data) => (seen[stream] += data));
  const ended = new Promise((resolve) => child.on("close", (status) => resolve({ status, ...seen })));
  onTestFinished(async ({ task }) => {
    child.kill("SIGKILL");
    await ended;
    const [late] = TIMING_FAULT.exec(seen.stdout) ?? [];
    // vitest.config.ts tries a test again after this error, and after no other.
    if (late && task.result.state === "fail")
      throw new Error(`This computer held the controller up: ${late}`);
  });
  const printed = async (pattern) => {
    await eventually(() => seen.stdout + seen.stderr).toMatch(pattern);
    return pattern.exec(seen.stdout + seen.stderr);
  };
  return { child, seen, ended, printed };
}

export function eventually(read) {
  return expect.poll(read, { timeout: 30_000, interval: 10 });
}

export function start(...args) {
  return launch(process.execPath, [MAIN, ...args]);
}

export function spc200(...args) {
  return start(...args).ended;
}

export async function json(...args) {
  return JSON.parse((await spc200(...args, "--json")).stdout);
}

/** A controller in real time, past its self-test, on a free loopback port. */
export async function runningIn(folder, ...args) {
  const controller = start("run", folder, ...args);
  const port = Number((await controller.printed(/server on 127.0.0.1:(\d+)/))[1]);
  await controller.printed(/Self-test passed|FAULT/);
  return { ...controller, folder, port, to: ["--to", `127.0.0.1:${port}`] };
}

export function running({ watchdogMs = 0, ...options }) {
  return runningIn(writeProject({ io: [{ type: "modbus-server", port: 0, watchdogMs }], ...options }));
}
