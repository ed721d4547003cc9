// What a part of the motion benchmark is given, and what it gives back.
import type { Table } from "../../table.ts";
import type { Workers } from "../jobs.ts";
import type { SetName } from "../plants/matrix.ts";

export interface Scope {
  readonly workers: Workers;
  readonly sets: readonly SetName[];
  readonly quick: boolean;
  readonly ideal: boolean;
  readonly baseline: boolean;
}

export interface Findings {
  readonly tables: Record<string, Table>;
  /** The figures depend on the computer. */
  readonly timed?: boolean;
  /** Drawn only when they are to be written. */
  readonly plots?: Record<string, () => string>;
}
