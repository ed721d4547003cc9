// What the panel asks of its backup thread. Plain data.
import type { LoadedProject } from "../../project/project.ts";
import type { RestorePlan } from "../restore/install.ts";

export interface PackJob {
  readonly kind: "pack";
  readonly file: string;
  readonly stateDir: string;
}

export interface ExamineJob {
  readonly kind: "examine";
  readonly packed: Uint8Array;
  /** The running project's file, and the text that it runs from. */
  readonly file: string;
  readonly text: string;
  /** Also hand over all that the restore needs, which may be large. */
  readonly forRestore: boolean;
}

export interface Packed {
  readonly packed: Uint8Array;
  /** ASCII. */
  readonly fileName: string;
}

export interface Examined {
  readonly origin: string;
  /** In sentences. */
  readonly differences: readonly string[];
  readonly restore?: { readonly next: LoadedProject; readonly plan: RestorePlan };
}

export type Refusable<Result> = Result | { readonly refusal: string };
