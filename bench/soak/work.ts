// The soak's programs, and the choice of the next record: short moves, absolute and relative.
import type { AxisName, TaskName } from "../../spc200/names.ts";
import type { Draws } from "../motion/plants/draws.ts";
import { benchProject, DEFAULT_AXIS } from "../projects.ts";

export const AXIS_OF: Readonly<Record<TaskName, AxisName>> = { A: "X", B: "Y" };
const MIDDLE_MM = 250;
const REACH_MM = 20;
/** The positions lie on this grid, so that a move too many or too few is far outside the tolerance. */
const STEP_MM = 2;

/** Even records are absolute, odd ones relative. */
const RECORDS = Array.from({ length: 32 }, (_, record) => {
  const rank = record >> 1;
  const steps = rank < 8 ? rank - 8 : rank - 7;
  const relative = record % 2 === 1;
  return { relative, mm: (relative ? 0 : MIDDLE_MM) + STEP_MM * steps };
});

/** With `slowMoves`, every third record is slow enough for a lost link to cut it short. */
export function soakProject(slowMoves: boolean, settings: object = {}): string {
  const programs = Object.values(AXIS_OF).map((axis) =>
    RECORDS.map(({ relative, mm }, record) => {
      const percent = slowMoves && record % 3 === 0 ? 2 : 50;
      return `N${String(record).padStart(3, "0")} G01 ${relative ? "G91" : "G90"} ${axis}${mm} F${axis}${percent}`;
    }).join("\n"),
  );
  return benchProject(programs, { axes: { X: DEFAULT_AXIS, Y: DEFAULT_AXIS }, ...settings });
}

export interface Job {
  readonly record: number;
  readonly relative: boolean;
  readonly targetMm: number;
}

/** `fromMm` is the last target. It is unknown at first and after a failure, and then the move is absolute. */
export function nextJob(draws: Draws, fromMm: number | undefined): Job {
  for (;;) {
    const record = Math.floor(draws.between(0, RECORDS.length));
    const { relative, mm } = RECORDS[record];
    const targetMm = relative ? (fromMm ?? Number.NaN) + mm : mm;
    if (targetMm !== fromMm && Math.abs(targetMm - MIDDLE_MM) <= REACH_MM)
      return { record, relative, targetMm };
  }
}
