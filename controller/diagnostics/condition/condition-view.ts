// An axis's condition, as the panel, Modbus and the metrics show it. Types only, so that the page can import them.
import type { Figures } from "../../../spc200/motion/condition/figures.ts";
import type { Limits, WearName } from "../../../spc200/motion/condition/wear-watch.ts";
import type { AxisName } from "../../../spc200/names.ts";

export interface Work {
  readonly moves: number;
  readonly distanceMm: number;
  /** With the regulator on. */
  readonly regulatedS: number;
}

/** Its work is that of all runs. */
export interface AxisCondition extends Work {
  readonly axis: AxisName;
  readonly figures: Figures;
  /** Null until the axis has worked for long enough since its identification. */
  readonly reference: Figures | null;
  readonly limits: Limits;
  readonly warnings: readonly WearName[];
}

export interface DayFigures extends Work, Figures {
  /** Such as 2025-01-31, in the controller's time zone. */
  readonly date: string;
}

/** At /condition.json. */
export interface ConditionReport {
  readonly axes: readonly (AxisCondition & { readonly days: readonly DayFigures[] })[];
}
