// The input registers that show the newest events and each axis's condition.
import { HISTORY_KINDS } from "../../../../spc200/faults/history-kinds.ts";
import { WARNINGS } from "../../../../spc200/faults/warnings.ts";
import { AXIS_NAMES } from "../../../../spc200/names.ts";
import { CONDITION_NAMES, type EVENT_FIELDS, LAST_EVENT_COUNT } from "../../../../spc200/service-image.ts";
import { INPUT } from "../addresses.ts";
import { bitsOfReal, block, byAxis, type RegisterBlock, type Tag, type ValueType } from "./block.ts";

export const WARNING_BITS = WARNINGS.map((name, bit) => `Bit ${bit}: ${name}`).join(". ");
const KINDS = HISTORY_KINDS.map((kind, index) => `${index + 1} ${kind}`).join(", ");

// biome-ignore format: a table
export const DIAGNOSTIC_REGISTERS: readonly RegisterBlock[] = [
  events(INPUT.eventKinds, "UINT", "kind", ["EventKind", `Event 1 is the newest. ${KINDS}`]),
  events(INPUT.eventCounts, "UINT", "count", ["EventTimes", "How often that event came"]),
  events(INPUT.eventCodes, "DWORD", "code", ["EventCode", "Its fault code, or 0"]),
  events(INPUT.eventTimes, "DWORD", "timeS", ["EventTime", "Its time, from 1970 in UTC", "s"]),
  events(INPUT.eventBoots, "UINT", "boot", ["EventBoot", "The number of the computer's boot"]),
  events(INPUT.eventUptimes, "DWORD", "uptimeS", ["EventUptime", "Its time from that boot", "s"]),
  block(INPUT.lastEnding, 1, "UINT", ["LastEnding", "How the run before this one ended: 2 as asked, 3 by itself, 4 uncleanly"],
    ({ service }) => service.lastEnding[0]),
  block(INPUT.moves, AXIS_NAMES.length, "DWORD", byAxis((axis) => [`${axis}_Moves`, `The moves of ${axis} in all runs`]),
    ({ service }, axis) => service.moves[axis]),
  block(INPUT.axisWarnings, AXIS_NAMES.length, "WORD", byAxis((axis) => [`${axis}_Warnings`, `The bits of Warnings that concern ${axis}`]),
    ({ service }, axis) => service.axisWarnings[axis]),
  block(INPUT.condition, AXIS_NAMES.length * CONDITION_NAMES.length, "REAL",
    byAxis((axis, index) => [`${axis}_Condition_${CONDITION_NAMES[index]}`, "Condition figure; NaN until it is known"], CONDITION_NAMES.length),
    ({ service }, index) => bitsOfReal(service.condition[index])),
];

function events(
  start: number,
  type: ValueType,
  field: (typeof EVENT_FIELDS)[number],
  [name, ...rest]: Tag,
): RegisterBlock {
  const tag = (index: number): Tag => [`${name}_${index + 1}`, ...rest];
  return block(start, LAST_EVENT_COUNT, type, tag, ({ service }, index) => service.events[field][index]);
}
