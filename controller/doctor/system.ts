// Examines what every project stands on: Node, the kernel, the CPU clock, memory and power.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type CheckResult, failure, ok, warning } from "./check-result.ts";

export const AS_THE_SERVICE =
  "Set the service up (docs/guide/3-cabinet.md#install-spc200), then try as its user: sudo -u spc200 spc200 doctor PROJECT";

const CPU_POLICIES = "/sys/devices/system/cpu/cpufreq";
const MONITORS = "/sys/class/hwmon";
const THROTTLED = "/sys/devices/platform/soc/soc:firmware/get_throttled";
const UNDER_VOLTAGE_NOW = 1 << 0;
const UNDER_VOLTAGE_SINCE_BOOT = 1 << 16;

/** `needed` is package.json's range, such as ">=20.19". */
export function examineNode(version: string, needed: string): CheckResult {
  const oldest = needed.replace(">=", "");
  if (version.localeCompare(oldest, "en", { numeric: true }) >= 0) return ok("Node", version);
  return failure("Node", `${version} is too old`, `Install Node ${oldest} or later, then spc200 again.`);
}

/** Here and below, `root` is the folder that holds proc and sys. */
export function examineKernel(root: string): CheckResult {
  const release = read(root, "/proc/sys/kernel/osrelease");
  if (!release)
    return warning("Kernel", "this is not Linux", "Use Linux for real axes. Simulated ones run here.");
  if (/\bPREEMPT[_ ]RT\b/.test(read(root, "/proc/sys/kernel/version") ?? ""))
    return ok("Kernel", `${release}, PREEMPT_RT`);
  return warning(
    "Kernel",
    `${release} lacks PREEMPT_RT, so other work can delay a scan by milliseconds`,
    "On Raspberry Pi OS: sudo apt install linux-image-rpi-v8-rt, add kernel=kernel8_rt.img to /boot/firmware/config.txt, and reboot.",
  );
}

export function examineGovernor(root: string): CheckResult {
  const governors = new Set(
    list(root, CPU_POLICIES).flatMap((policy) => read(root, policy, "scaling_governor") ?? []),
  );
  if (governors.size === 0) return ok("CPU governor", "none: the kernel does not vary the clock");
  governors.delete("performance");
  if (governors.size === 0) return ok("CPU governor", "performance");
  return warning(
    "CPU governor",
    `${[...governors].join(", ")} lets the clock sink between scans`,
    `echo performance | sudo tee ${CPU_POLICIES}/policy*/scaling_governor; setting the service up (docs/guide/3-cabinet.md#install-spc200) makes that last.`,
  );
}

export function examineMemoryLock(root: string): CheckResult[] {
  const [, limitBytes] = /^Max locked memory +(\w+)/m.exec(read(root, "/proc/self/limits") ?? "") ?? [];
  if (!limitBytes) return [];
  if (limitBytes === "unlimited") return [ok("Memory lock", "no limit")];
  const message = `limited to ${Number(limitBytes) / 1024} kB, so a scan may have to wait for the disk`;
  return [warning("Memory lock", message, AS_THE_SERVICE)];
}

/** Nothing where no Pi's firmware reports it. */
export function examinePower(root: string): CheckResult[] {
  const monitor = list(root, MONITORS).find((folder) => read(root, folder, "name") === "rpi_volt");
  const alarm = monitor && read(root, monitor, "in0_lcrit_alarm");
  const throttled = read(root, THROTTLED);
  if (!alarm && !throttled) return [];
  const flags = Number.parseInt(throttled ?? "0", 16);
  const remedy = "Give the Pi a 5.1 V supply of its own (3 A; a Pi 5, 5 A) on a short, thick cable.";
  if (alarm === "1" || flags & UNDER_VOLTAGE_NOW)
    return [failure("Power", "under-voltage: the Pi slows down, and may reset in mid-move", remedy)];
  if (flags & UNDER_VOLTAGE_SINCE_BOOT)
    return [warning("Power", "there has been under-voltage since the Pi booted", remedy)];
  return [ok("Power", "no under-voltage now")];
}

function read(...path: string[]): string | undefined {
  try {
    return readFileSync(join(...path), "utf8").trim();
  } catch {
    return undefined;
  }
}

/** Paths from `root`. */
function list(root: string, folder: string): string[] {
  try {
    return readdirSync(join(root, folder)).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
