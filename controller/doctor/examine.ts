// Is this computer fit to run a project? Opens no device, writes no file and contacts no server.
import { createRequire } from "node:module";
import type { Project } from "../project/project.ts";
import { lockFolder } from "../retained/lock.ts";
import { type CheckResult, warning } from "./check-result.ts";
import { examineDevices, examinePackages } from "./devices.ts";
import { judgeJitter, judgePriority, measureJitter } from "./jitter.ts";
import { examinePorts, examineState } from "./resources.ts";
import { examineGovernor, examineKernel, examineMemoryLock, examineNode, examinePower } from "./system.ts";

/** `root` is the folder that holds dev, proc and sys. */
export async function examine(project: Project, root = "/"): Promise<CheckResult[]> {
  const { engines } = createRequire(import.meta.url)("../../../package.json");
  return [
    examineNode(process.versions.node, engines.node),
    examineKernel(root),
    examineGovernor(root),
    ...examinePower(root),
    ...examineMemoryLock(root),
    ...examinePackages(project),
    ...examineDevices(project, root),
    ...(await examineIfIdle(project)),
  ];
}

/** A running controller has the ports by right, and a second real-time thread would compete with its scan. */
async function examineIfIdle(project: Project): Promise<CheckResult[]> {
  let release: () => void;
  try {
    release = await lockFolder(project.stateDir);
  } catch (error) {
    const [cause] = (error as Error).message.split(". ");
    return [
      warning(
        "Controller",
        `${cause}, so the folder, the ports, real time and jitter were not tried`,
        "Stop it first (sudo systemctl stop spc200), or read its timing from spc200 status.",
      ),
    ];
  }
  const findings = [examineState(project), ...(await examinePorts(project).finally(release))];
  const jitter = await measureJitter(project);
  return [...findings, judgePriority(project, jitter), judgeJitter(project, jitter)];
}
