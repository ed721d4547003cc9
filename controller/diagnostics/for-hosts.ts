// Puts the newest events and the condition figures where a Modbus server finds them.
import { HISTORY_KINDS, type HistoryKind } from "../../spc200/faults/history-kinds.ts";
import { FIGURE_NAMES, type Figures } from "../../spc200/motion/condition/figures.ts";
import { axisIndex } from "../../spc200/names.ts";
import { CONDITION_NAMES, LAST_EVENT_COUNT, type ServiceImage } from "../../spc200/service-image.ts";
import type { AxisCondition } from "./condition/condition-view.ts";
import type { DatedEntry } from "./events/entry.ts";
import type { StandingWarnings } from "./standing-warnings.ts";

/** Still positive to a PLC that reads the word as signed. */
const MOST_REPEATS = 0x7fff;

/** Takes them oldest first. */
export function showEvents(
  { events, lastEnding }: ServiceImage,
  entries: readonly DatedEntry[],
  ending?: HistoryKind,
): void {
  lastEnding[0] = ending ? HISTORY_KINDS.indexOf(ending) + 1 : 0;
  for (const [at, entry] of entries.slice(-LAST_EVENT_COUNT).reverse().entries()) {
    events.kind[at] = HISTORY_KINDS.indexOf(entry.kind) + 1;
    events.count[at] = Math.min(entry.count, MOST_REPEATS);
    events.code[at] = Number.parseInt(entry.code ?? "0", 16);
    events.timeS[at] = Date.parse(entry.time) / 1000;
    events.boot[at] = entry.boot;
    events.uptimeS[at] = entry.uptimeS;
  }
}

export function showCondition(
  image: ServiceImage,
  axes: readonly AxisCondition[],
  warnings: StandingWarnings,
): void {
  const listOf = (figures: Figures | null): number[] =>
    FIGURE_NAMES.map((name) => figures?.[name] ?? Number.NaN);
  for (const { axis, moves, distanceMm, regulatedS, figures, reference } of axes) {
    const index = axisIndex(axis);
    image.moves[index] = moves;
    image.axisWarnings[index] = warnings.bits(axis);
    image.condition.set(
      [distanceMm / 1e6, regulatedS / 3600, ...listOf(figures), ...listOf(reference)],
      index * CONDITION_NAMES.length,
    );
  }
}
