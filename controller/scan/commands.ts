// What the panel can ask of the scan. Plain data: it crosses threads.
import type { Program } from "../../spc200/language/instruction.ts";
import type { AxisName, TaskName } from "../../spc200/names.ts";

export const JOG_LIMIT_MM_S = 50;
/** A jog stops when it has not been renewed for this long. */
export const JOG_LEASE_MS = 200;

export const INJECTED_FAULTS = [
  "obstacle",
  "no-air",
  "sensor-wire",
  "sensor-frozen",
  "hoses-swapped",
] as const;
export type InjectedFault = (typeof INJECTED_FAULTS)[number];

/** Need no control: they only stop things, or belong to the sandbox of `demo --no-host`. */
export type OpenCommand =
  | { readonly kind: "take" }
  /** Stops whatever the panel set in motion. */
  | { readonly kind: "halt" }
  | { readonly kind: "input"; readonly pin: number; readonly level: boolean }
  | {
      readonly kind: "mishap";
      readonly axis: AxisName;
      readonly mishap: InjectedFault;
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
  | { readonly kind: "reset" };

/** Checked programs come in pieces, and then take the place of those with their numbers. Needs control. */
export type ProgramCommand =
  /** `isFirst`: what an earlier upload has left is dropped. */
  | { readonly kind: "program-piece"; readonly piece: Program; readonly isFirst: boolean }
  /** The tasks go back to their first records. */
  | { readonly kind: "swap-programs"; readonly hasPieces: boolean };

/** The scan trusts the ranges of its values: whoever takes one from outside checks them. */
export type Command = OpenCommand | MasterCommand | ProgramCommand;
