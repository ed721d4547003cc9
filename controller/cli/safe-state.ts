// `spc200 safe-state`
import { isDeepStrictEqual } from "node:util";
import { type Hardware, withOutputs } from "../hardware/hardware.ts";
import { type LoadedHardware, loadHardware, stateDirOf } from "../project/load-hardware.ts";
import { findProjectFile } from "../project/load-project.ts";
import { awaitLastResort } from "../safety/last-resort-lock.ts";
import { withLockedFolders } from "../safety/locked-folders.ts";
import { type RunningHardware, readRunningHardware } from "../safety/running-hardware.ts";
import { SAFE_STATE_WRITTEN, writeSafeState } from "../safety/safe-state.ts";
import { UserError } from "../user-error.ts";

const SERVICE_RESULTS: Readonly<Record<string, string>> = {
  watchdog: "systemd killed the controller, which had stopped answering",
  "oom-kill": "The kernel killed the controller, since the computer ran out of memory",
  timeout: "systemd killed the controller, which took too long to start or to stop",
};

export async function safeState(path: string): Promise<void> {
  const file = await findProjectFile(path);
  const inFile = await loadHardware(file).catch((error: Error) => error);
  const stateDir = inFile instanceof Error ? stateDirOf(file) : inFile.stateDir;
  const records = readRunningHardware(file, stateDir, (skipped, reason) =>
    console.error(`${skipped} is not used: ${reason}.`),
  );
  const { hardware, stranded = [], mistakes } = choose(records, inFile);
  // Beside a running controller, closing a valve for one instant would only disturb a move.
  const folders = [stateDir, ...records.map((record) => record.stateDir)];
  if (process.env.SERVICE_RESULT) await awaitLastResort(folders);
  const failures = await withLockedFolders(folders, async () => {
    const all = await writeSafeState(hardware);
    // In turn, since they may share a device.
    for (const earlier of stranded) all.push(...(await writeSafeState(earlier)));
    await enterWhyItEnded(records[0]?.stateDir ?? stateDir);
    return all;
  });
  const problems = [...failures, ...mistakes];
  if (problems.length > 0) throw new UserError(["The safe state is not complete.", ...problems].join("\n"));
  console.log(SAFE_STATE_WRITTEN);
}

/** systemd tells its stop hook. Last, and loaded only then, so that no valve waits for it. */
async function enterWhyItEnded(stateDir: string): Promise<void> {
  const { SERVICE_RESULT: result, EXIT_CODE: how = "", EXIT_STATUS: status = "" } = process.env;
  if (!result) return;
  const { enterUncleanStop } = await import("../diagnostics/events/afterwards.ts");
  const cause = SERVICE_RESULTS[result] ?? "The controller was killed or crashed";
  enterUncleanStop(stateDir, `${cause} (${[result, how, status].join(" ").trim()}).`);
}

/** What the last run drove; failing that, what the project file names. */
function choose(
  records: readonly RunningHardware[],
  inFile: LoadedHardware | Error,
): { hardware: Hardware; stranded?: readonly Hardware[]; mistakes: string[] } {
  const sound = inFile instanceof Error || inFile.mistakes.length > 0 ? undefined : inFile;
  const record = records.find(({ mayBeOld }) => !mayBeOld) ?? (sound ? undefined : records[0]);
  if (!record) {
    if (inFile instanceof Error) throw inFile;
    return inFile;
  }
  if (!sound || !isDeepStrictEqual(withOutputs(sound.hardware), record.hardware)) {
    const copies = records.map(({ path }) => path).join(" and ");
    console.error(
      `The project file has changed, so the last run's hardware settings are used. To use the file's, delete ${copies}.`,
    );
  }
  return { hardware: record.hardware, stranded: record.stranded, mistakes: [] };
}
