// The messages about running one record from the panel. Types only, so that the page can import them.
import type { AxisName } from "../../../../spc200/names.ts";
import type { PlannedMove } from "../../../scan/commands.ts";

export type RecordRequest =
  | { readonly kind: "plan-record"; readonly program: number; readonly record: number }
  /** Needs control. `plan`: the id of the plan that this page showed. It is refused if that no longer holds. */
  | { readonly kind: "record"; readonly program: number; readonly record: number; readonly plan: number };

export interface RecordAnswer {
  readonly plan?: RecordPlan & { readonly id: number };
}

/** What a record would do if it ran now. */
export interface RecordPlan {
  /** The line as written. */
  readonly source: string;
  readonly moves: readonly ShownMove[];
  readonly writes: readonly RetainedWrite[];
  /** What else it does, if anything. */
  readonly effect?: string;
  /** Which records its modes come from, if any do. */
  readonly origins?: string;
  /** Where the program leaves a mode open, what was taken. */
  readonly assumptions: readonly string[];
  /** Why it cannot run. */
  readonly refusal?: string;
  /** It is refused only because it does nothing by itself: it sets modes, or steers the flow. */
  readonly onlyInProgram?: boolean;
}

export interface ShownMove extends PlannedMove {
  /** The axis's present target, which is what a relative move counts from. */
  readonly fromMm: number;
  readonly relative: boolean;
  /** Above `speedMmS` if a task can get to the record with a higher speed. */
  readonly hastiestMmS: number;
}

/** A change to the retained memory. */
export type RetainedWrite =
  | {
      readonly area: "position";
      readonly axis: AxisName;
      readonly index: number;
      /** In mm; null if it was never written. */
      readonly before: number | null;
      /** "here": where the axis stands. */
      readonly after: number | "here";
    }
  | {
      readonly area: "register" | "flag";
      readonly index: number;
      readonly before: number;
      readonly after: number;
    };
