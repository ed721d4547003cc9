// Writes an identification run to the state folder, in place of the axis's run before.

import { problemOf, realDisk } from "../retained/disk.ts";
import { replaceFile } from "../retained/replace-file.ts";
import { formatRun, type KeptRun, runFileIn } from "./run-file.ts";

/** Gives a line for the log. The result does not depend on this file, so a failure is no fault. */
export function keepRun(stateFolder: string, run: KeptRun): [level: "info" | "warning", message: string] {
  const file = runFileIn(stateFolder, run.axis);
  try {
    realDisk.makeFolder(stateFolder);
    replaceFile(realDisk, file, Buffer.from(formatRun(run)));
    return ["info", `The identification run of ${run.axis} is kept in ${file}.`];
  } catch (error) {
    return [
      "warning",
      `The identification run of ${run.axis} cannot be kept in ${file}: ${problemOf(error)}.`,
    ];
  }
}
