// What the scan asks of a task, and gives to it, in either mode.
import type { Reporter } from "../../spc200/events.ts";
import type { FaultCause } from "../../spc200/faults/faults.ts";
import type { HostChoices } from "../../spc200/host-words.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { Mover } from "../../spc200/motion/axis/mover.ts";
import type { ProcessImage } from "../../spc200/process-image.ts";
import type { DeviceSettings } from "../../spc200/settings.ts";
import type { StatusFlags } from "../../spc200/status-flags.ts";
import type { SteppedClock } from "../../statecharts/clock.ts";

export interface TaskSurroundings {
  readonly settings: DeviceSettings;
  readonly image: ProcessImage;
  readonly clock: SteppedClock;
  readonly axes: readonly Axis[];
  readonly mover: Mover;
  readonly reporter: Reporter;
  readonly statusFlags: StatusFlags;
  readonly hostChoices: HostChoices;
  acknowledgeFault(): void;
}

/** One step of the input filter on module 0. Both tasks get the same one, whatever the first does with it. */
export interface InputStep {
  readonly levels: number;
  readonly changed: number;
  readonly rising: number;
  /** Bits that fell because their port died. */
  readonly lost: number;
  /** READY was 1 before the step, and still is. */
  readonly ready: boolean;
  /** A fault stood before the step. */
  readonly faulted: boolean;
  readonly stopped: boolean;
}

export interface Task {
  /** Its bits of output module 0. */
  readonly outputs: number;
  /** Its program was stopped on the way, and the next START continues it. */
  readonly halted?: boolean;
  readonly running?: boolean;
  readonly chart: { readonly activeMask: number };
  /** Runs one record, and halts. False: it has no program. */
  step?(): boolean;
  /** What keeps this START from beginning its program, if anything. */
  startFault?(continuesAnother: boolean): FaultCause | undefined;
  onStart?(continuesAnother: boolean): void;
  onInputs(step: InputStep): void;
  onSupervisor(event: "HALT" | "FAULT" | "RESET"): void;
  /** Once a scan. */
  run(): void;
}
