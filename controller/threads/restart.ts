// What one controller leaves to the next, when the panel has asked for a restart. Plain data: it crosses threads.
import type { AxisName } from "../../spc200/names.ts";
import type { RestorePlan } from "../backup/restore/install.ts";
import type { RestartOutcome } from "../panel/editor/settings-protocol.ts";
import type { LoadedProject } from "../project/project.ts";

export type { RestartOutcome };

export interface RestartOrder {
  /** By this the page that asked knows the outcome as its own. */
  readonly id: string;
  readonly next: LoadedProject;
  /** With all that was saved in this run. It runs again if `next` cannot. */
  readonly previous: LoadedProject;
  /** `next` is not in the file yet, and goes there only once it has started. */
  readonly saves: boolean;
  /** `next` is a backup's. Its files are put in place while no controller runs, and taken back if it cannot start. */
  readonly restores?: { readonly plan: RestorePlan; readonly origin: string };
  /** The regulators stay off, whatever ENABLE says. */
  readonly wiringCheck: boolean;
  /** A nudge has found their loops reversed. That holds until they run turned round. */
  readonly reversedAxes: readonly AxisName[];
  /** The axes whose loops `next` turns round, or closes over another kind of drive. */
  readonly turnedLoops: readonly AxisName[];
  /** The time that each of the panel's sessions has left, in ms. */
  readonly logins?: ReadonlyMap<string, number>;
}
