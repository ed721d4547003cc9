// The settings of a drive, of whichever kind.
import { DRIVE_KINDS, type DriveEntry } from "../../hardware/kinds.ts";
import { unionOf } from "./setting.ts";

export const driveSchema = unionOf<DriveEntry>(DRIVE_KINDS);

/** With the defaults that depend on the axis filled in. */
export type DriveSettings =
  | Exclude<DriveEntry, { type: "simulated" }>
  | (Extract<DriveEntry, { type: "simulated" }> & { startMm: number });
