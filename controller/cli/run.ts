// `spc200 run`
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { LoadedProject } from "../project/project.ts";
import { problemOf } from "../retained/disk.ts";
import { readRetention, stateFolder, trialFolder } from "../retained/start-up.ts";
import { withLockedFolders } from "../safety/locked-folders.ts";
import { recordRunningHardware } from "../safety/running-hardware.ts";
import { sandboxOf } from "../simulation/sandbox.ts";
import { withSimulatedAxes } from "../simulation/simulated-axis.ts";
import { UserError } from "../user-error.ts";
import { loadWithTextAndWarn } from "./load-and-warn.ts";
import { Runner, type RunOptions, type Surroundings } from "./running/runner.ts";

interface RunCommandOptions extends RunOptions {
  readonly simulate?: boolean;
  readonly sandbox?: boolean;
  readonly loadPositions?: boolean;
  /** Keeps the project's backupDir up to date. */
  readonly backsUp?: boolean;
}

export async function run(path: string, options: RunCommandOptions): Promise<void> {
  await (options.sandbox ? runSandbox : runProject)(await loadWithTextAndWarn(path), {
    ...options,
    backsUp: true,
  });
}

/** With its retained data. */
export async function runProject(
  loaded: LoadedProject,
  options: RunCommandOptions,
  beside?: Surroundings["beside"],
): Promise<void> {
  const { simulate } = options;
  let loadPositions = options.loadPositions ?? false;
  let folder = loaded.project.stateDir;
  const prepare: Surroundings["prepare"] = (inFile, stranded) => {
    const project = simulate ? withSimulatedAxes(inFile) : inFile;
    // A trial that has had a folder of its own never goes over to the machine's.
    if (folder === inFile.stateDir) folder = stateFolder(inFile, simulate);
    const retention = readRetention(project, folder, loadPositions);
    // A restart must not undo what has been taught since.
    loadPositions = false;
    const warning = recordRunningHardware(project, stranded);
    if (warning) console.error(warning);
    const { file, stateDir, backupDir } = inFile;
    // A trial's data are not the machine's.
    const backsUp = options.backsUp && backupDir && folder === stateDir;
    return { project, retention, backupJob: backsUp ? { file, stateDir, backupDir } : undefined };
  };
  // A simulated run has a folder of its own, but holds the real valves, so no real run may go on beside it.
  const folders = [loaded.project.stateDir, ...(simulate ? [trialFolder(loaded.project)] : [])];
  await withLockedFolders(folders, () => new Runner(options, { prepare, beside }).run(loaded));
}

/** What it retains lasts through its restarts, and no longer. */
async function runSandbox(loaded: LoadedProject, options: RunOptions): Promise<void> {
  const folder = temporaryFolder();
  const prepare: Surroundings["prepare"] = (inFile) => {
    const project = sandboxOf(inFile, folder);
    return { project, retention: readRetention(project, folder, false) };
  };
  try {
    await new Runner(options, { prepare, sandbox: true, yieldsPorts: true }).run(loaded);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function temporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "spc200-sandbox-"));
  } catch (error) {
    throw new UserError(
      `The sandbox needs a folder in ${tmpdir()}: ${problemOf(error)}. Set TMPDIR to another.`,
    );
  }
}
