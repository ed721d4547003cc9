// Examines the native packages and device files that a project needs, without opening a device.
import { accessSync, constants, existsSync } from "node:fs";
import { join } from "node:path";
import type { DeviceNeed } from "../../io/needs.ts";
import { loadOptional } from "../../io/optional-package.ts";
import { hardwareOf, needsOf } from "../hardware/hardware.ts";
import type { Project } from "../project/project.ts";
import { codeOf, problemOf } from "../retained/disk.ts";
import { type CheckResult, failure, ok, warning } from "./check-result.ts";
import { AS_THE_SERVICE } from "./system.ts";

export function examinePackages(
  project: Project,
  load: (name: string, neededFor: string) => unknown = loadOptional,
): CheckResult[] {
  const subjects = new Map(devicesOf(project).map(({ packageName, subject }) => [packageName, subject]));
  return [...subjects].map(([packageName, subject]) => {
    try {
      load(packageName, subject);
      return ok("Package", `${packageName} loads`);
    } catch (error) {
      return failureFrom("Package", error);
    }
  });
}

/** `root` is the folder that holds dev and sys. */
export function examineDevices(project: Project, root: string): CheckResult[] {
  return devicesOf(project).map((device) => {
    const finding = examineDevice(root, device);
    const caveat = finding.level === "ok" && device.caveat?.(root);
    return caveat ? warning(device.subject, caveat.message, caveat.remedy) : finding;
  });
}

function devicesOf(project: Project): DeviceNeed[] {
  const devices = needsOf(hardwareOf(project)).flatMap((needs) => needs.devices ?? []);
  return [...new Map(devices.map((device) => [device.path, device])).values()];
}

function examineDevice(root: string, device: DeviceNeed): CheckResult {
  const { path, subject, folder } = device;
  if (!folder) return examineFile(root, path, device, constants.R_OK | constants.W_OK);
  try {
    const description = folder.describe(join(root, path));
    const finding = examineFile(root, join(path, folder.file), device, constants.W_OK);
    return finding.level === "ok" ? ok(subject, description) : finding;
  } catch (error) {
    return codeOf(error) === "EACCES" ? forbidden(path, device) : failureFrom(subject, error);
  }
}

function examineFile(root: string, path: string, device: DeviceNeed, access: number): CheckResult {
  // A relative path starts from the current folder, as it does in a run.
  const file = path.startsWith("/") ? join(root, path) : path;
  try {
    accessSync(file, access);
    return ok(device.subject, `${path} may be used`);
  } catch (error) {
    if (codeOf(error) === "EACCES") return forbidden(path, device);
    if (!existsSync(file)) return failure(device.subject, `${path} does not exist`, device.ifMissing);
    const remedy = "In a container or a changed service, make it writable.";
    return failure(device.subject, `${path} cannot be used: ${problemOf(error)}`, remedy);
  }
}

function forbidden(path: string, { subject, group }: DeviceNeed): CheckResult {
  const remedy = `Add the user to its group (sudo usermod -aG ${group} USER), and log in again. Or: ${AS_THE_SERVICE}`;
  return failure(subject, `this user may not use ${path}`, remedy);
}

/** The errors of io/ give the cause in their first sentence, and then the remedy. */
function failureFrom(subject: string, error: unknown): CheckResult {
  const [cause, ...remedy] = (error as Error).message.split(". ");
  return failure(subject, cause, remedy.join(". ") || "Reboot, and look for errors in sudo dmesg.");
}
