// Tests that need a program from the system skip where it is missing, and fail instead in CI.
import { spawnSync } from "node:child_process";

/** Runs a command with mounts of its own, which nothing else on the machine sees. */
export const UNSHARE = [
  "unshare",
  ...(process.getuid?.() === 0 ? [] : ["--user", "--map-root-user"]),
  ...["--mount", "--propagation", "private"],
];

const PROBES = {
  "mount-namespace": [...UNSHARE, "mount", "-t", "tmpfs", "none", "/sys/class"],
  chromium: ["chromium", "--version"],
  mbpoll: ["mbpoll", "-V"],
  prometheus: ["prometheus", "--version"],
  socat: ["socat", "-V"],
  "python3-pymodbus": ["/usr/bin/python3", "-c", "import pymodbus.client"],
};

const REASONS = {
  "mount-namespace":
    "needs a private mount namespace: Linux with unshare, as root or with user namespaces allowed",
};

export function need(context, debianPackage) {
  const [command, ...args] = PROBES[debianPackage];
  if (spawnSync(command, args).status === 0) return;
  const reason = REASONS[debianPackage] ?? `needs ${debianPackage}: apt-get install ${debianPackage}`;
  if (process.env.CI === "true") throw new Error(reason);
  context.skip(reason);
}
