// A thread for one job of the panel. Packing, and checking long programs, would leave its pages unanswered.
import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { firstInOneLine, ProjectError } from "../../project/project-error.ts";
import { UserError } from "../../user-error.ts";
import { collectProject } from "../collect.ts";
import { makeBackup } from "../make-backup.ts";
import { ArchiveRefused } from "../tarball.ts";
import { examine } from "./examine.ts";
import type { Examined, ExamineJob, Packed, PackJob, Refusable } from "./protocol.ts";

async function packForDownload({ file, stateDir }: PackJob): Promise<Packed> {
  const { backup, packed } = await makeBackup(await collectProject(file), stateDir);
  const label = `${backup.host}-${backup.name}-${backup.time.slice(0, 10)}`;
  return { packed, fileName: `${label.replace(/[^\w.-]/g, "_")}.tgz` };
}

async function carryOut(job: PackJob | ExamineJob): Promise<Refusable<Packed | Examined>> {
  try {
    return await (job.kind === "pack" ? packForDownload(job) : examine(job));
  } catch (error) {
    if (error instanceof ArchiveRefused) return { refusal: `The file ${error.message}` };
    if (error instanceof ProjectError)
      return { refusal: `The project on disk fails its check: ${firstInOneLine(error)}` };
    if (error instanceof UserError) return { refusal: error.message };
    throw error;
  }
}

try {
  // It has inherited the controller's. Only Linux sets this for one thread.
  if (process.platform === "linux") setPriority(0);
} catch {
  // The controller was started below that.
}
parentPort?.postMessage(await carryOut(workerData));
