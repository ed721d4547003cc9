// What the reader has to know about the project that the programs belong to.
import type { Diagnostic } from "../../diagnostic.ts";
import type { Reach } from "../../iso/dry-run.ts";
import type { Dialect } from "../../iso/settings.ts";
import type { DeviceSettings } from "../../settings.ts";
import type { Program } from "../instruction.ts";

export interface ProgramSource {
  readonly number: number;
  readonly file: string;
  readonly text: string;
  /** Only an ISO program has one. */
  readonly dialect?: Dialect;
  /** What this ISO text gave when it was last checked. It spares checking megabytes again. */
  readonly checked?: Program;
}

export interface Reading {
  /** Undefined if there is an error. */
  readonly program: Program | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Of an ISO program's dry run. */
  readonly reach?: Reach;
}

export type ProgramContext = Pick<
  DeviceSettings,
  "mode" | "tasks" | "axes" | "positions" | "iso" | "serverInputs"
> & {
  /** Programs that are declared but whose file could not be read: a call to one is no second error. */
  readonly unreadable?: readonly number[];
};
