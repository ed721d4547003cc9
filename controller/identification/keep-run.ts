// Writes an identification run to the state folder, in place of the axis's run before.

import { rm } from "node:fs";
import { problemOf, realDisk, replaceFile } from "../retained/disk.ts";
import { formatRun, type KeptRun, runFileIn } from "./run-file.ts";

/** Gives a line for the log. The result does not depend on this file, so a failure is no fault. */
export function keepRun(stateFolder: string, run: KeptRun): [level: "info" | "warning", message: string] {
  const file = runFileIn(stateFolder, run.axis);
  try {
    realDisk.makeFolder(stateFolder);
    replaceFile(realDisk, file, Buffer.from(formatRun(run)));
    return ["info", `The identification run of ${run.axis} is kept in ${file}.`];
  } catch (error) {
    // On a full disk, half a run would take the room that the retained data need.
    rm(`${file}.tmp`, () => {});
    return [
      "warning",
      `The identification run of ${run.axis} cannot be kept in ${file}: ${problemOf(error)}.`,
    ];
  }
}
