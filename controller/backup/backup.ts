// What a backup holds.
import { AXIS_NAMES } from "../../spc200/names.ts";
import type { Snapshot } from "../retained/format.ts";

/** Files of the state folder that ride along as they are. */
export const LOG_FILES: readonly string[] = ["events.log", "condition.log"];
export const RUN_FILES: readonly string[] = AXIS_NAMES.map((axis) => `identification-${axis}.csv`);

export interface ArchivedFile {
  /** Without its folder. */
  readonly name: string;
  readonly bytes: Buffer;
}

export interface ProjectFiles {
  readonly projectFile: ArchivedFile;
  /** By number. Where each belongs is for the project file to say. */
  readonly programs: ReadonlyMap<number, ArchivedFile>;
}

export interface Backup extends ProjectFiles {
  /** The project's folder and its computer, for a person to know it by. */
  readonly name: string;
  readonly host: string;
  /** ISO 8601, by that computer's clock. */
  readonly time: string;
  /** Undefined if nothing had been saved. */
  readonly retained: Snapshot | undefined;
  readonly stateFiles: readonly ArchivedFile[];
}
