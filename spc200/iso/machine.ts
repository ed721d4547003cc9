// What an ISO program can see of the controller. It may use this only at its start, and after a settle.
import type { Memory } from "../memory.ts";
import type { AxisName } from "../names.ts";
import type { IsoSettings } from "./settings.ts";

export interface Machine {
  readonly settings: IsoSettings;
  readonly axes: readonly AxisName[];
  readonly memory: Memory;
  /** Where the axis was last sent, from the project zero. */
  commandedMm(axis: AxisName): number;
  /** The panel was the last to move it. Left out in a dry run. */
  movedByHand?(axis: AxisName): boolean;
  /** Takes a doubt about a running block. Only a dry run has it. */
  warn?(line: number, column: number, message: string): void;
}
