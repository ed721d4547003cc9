// What the panel can ask of the scan. Plain data: it crosses threads.
import type { MoveShape, Program, QualityClass } from "../../spc200/language/instruction.ts";
import type { AxisName, TaskName } from "../../spc200/names.ts";

export const JOG_LIMIT_MM_S = 50;
/** A jog, or a forced output, ends when it has not been renewed for this long. */
export const JOG_LEASE_MS = 200;

/** Why a command was refused; undefined if it was not. */
export type CommandRefusal = string | undefined;

export const INJECTED_FAULTS = [
  "obstacle",
  "no-air",
  "sensor-wire",
  "sensor-frozen",
  "hoses-swapped",
] as const;
export type InjectedFault = (typeof INJECTED_FAULTS)[number];

/** Need no control: they only stop things, or belong to the sandbox. */
export type OpenCommand =
  | { readonly kind: "take" }
  /** Stops whatever the panel set in motion. */
  | { readonly kind: "halt" }
  | { readonly kind: "input"; readonly pin: number; readonly level: boolean }
  | {
      readonly kind: "inject";
      readonly axis: AxisName;
      readonly fault: InjectedFault;
      readonly on: boolean;
    };

/** Need control. */
export type MasterCommand =
  | { readonly kind: "release" }
  /** Each press of a button has a new, higher `press`, and is sent again to renew it. */
  | {
      readonly kind: "jog";
      readonly axis: AxisName;
      readonly direction: 1 | -1;
      readonly speedMmS: number;
      readonly press: number;
    }
  | { readonly kind: "teach"; readonly axis: AxisName; readonly register: number }
  | { readonly kind: "position"; readonly axis: AxisName; readonly register: number; readonly mm: number }
  | { readonly kind: "register"; readonly index: number; readonly value: number }
  | { readonly kind: "flag"; readonly index: number; readonly level: boolean }
  | { readonly kind: "record"; readonly program: number; readonly record: number }
  | { readonly kind: "step"; readonly task: TaskName }
  | { readonly kind: "identify"; readonly axis: AxisName }
  | {
      readonly kind: "tune";
      readonly axis: AxisName;
      readonly gain: number;
      readonly damping: number;
      readonly filter: number;
    }
  | { readonly kind: "acknowledge" }
  | { readonly kind: "reset" }
  /** The panel raises ENABLE and STOP, as far as they are free, or lets them go. */
  | { readonly kind: "enable"; readonly on: boolean }
  /** Off is the wiring check. */
  | { readonly kind: "regulators"; readonly on: boolean }
  | WiringCommand;

export type End = "lower" | "upper";

/** Need the wiring check. */
export type WiringCommand =
  /** Renewed like a jog. */
  | { readonly kind: "force"; readonly pin: number; readonly level: boolean; readonly press: number }
  /** The slide stands on this end stop. */
  | { readonly kind: "teach-end"; readonly axis: AxisName; readonly end: End }
  | { readonly kind: "nudge"; readonly axis: AxisName }
  /** Stands in for a hand on a simulated slide. `share`: of the stroke. */
  | { readonly kind: "push"; readonly axis: AxisName; readonly share: number };

export interface PlannedMove {
  readonly axis: AxisName;
  /** From the project zero. */
  readonly targetMm: number;
  readonly shape: MoveShape;
  readonly speedMmS: number;
  readonly accelMmS2: number;
  readonly decelMmS2: number;
  readonly qualityClass: QualityClass;
}

/** Worked out by the panel's server, never by a page. The axes start together. Needs control. */
export interface MoveCommand {
  readonly kind: "move";
  readonly moves: readonly PlannedMove[];
}

/** Checked programs come in pieces, and then take the place of those with their numbers. Needs control. */
export type ProgramCommand =
  /** `isFirst`: what an earlier upload has left is dropped. */
  | { readonly kind: "program-piece"; readonly piece: Program; readonly isFirst: boolean }
  /** The tasks go back to their first records. */
  | { readonly kind: "swap-programs"; readonly hasPieces: boolean };

/** The scan trusts the ranges of its values: whoever takes one from outside checks them. */
export type Command = OpenCommand | MasterCommand | MoveCommand | ProgramCommand;
