// Reads an axis letter and the value that stands with it.
import { AXIS_NAMES, type AxisName } from "../../../names.ts";
import type { PerAxis, Position, PositionRegister, QualityClass, Rate } from "../../instruction.ts";
import type { Cursor } from "./cursor.ts";
import { type Range, readHundredths, readWhole } from "./numbers.ts";
import { readRegisterOfAxis } from "./position-registers.ts";

export const AXIS_LETTER = /^[XYZU]/;
const PERCENT: Range = { what: "a percentage", min: 0, max: 100, note: "0 means 100 %" };
const QUALITY_CLASS: Range = { what: "a quality class", min: 0, max: 6, note: "0 means as configured" };

export type AxisWords<Value> = PerAxis<Value>[number][];
type ValueReader<Value> = (cursor: Cursor, axis: AxisName) => Value;

/** One or more, as in `X40 Y50`. */
export function readAxisWords<Value>(cursor: Cursor, readValue: ValueReader<Value>): PerAxis<Value> {
  const words: AxisWords<Value> = [];
  do addAxisWord(cursor, words, readValue);
  while (cursor.sees(AXIS_LETTER));
  return words;
}

export function addAxisWord<Value>(
  cursor: Cursor,
  words: AxisWords<Value>,
  readValue: ValueReader<Value>,
  prefix: "" | "F" = "",
): void {
  const at = cursor.at;
  const axis = (cursor.take(AXIS_LETTER) ?? cursor.expected("an axis: X, Y, Z or U")) as AxisName;
  if (words.some((word) => word.axis === axis))
    cursor.abandon(at, `${prefix}${axis} is given twice in this record; keep one`);
  // `Y10 FY50` is one mistake, not two.
  const isReported = cursor.mentions.some((mention) => mention.kind === "target" && mention.axis === axis);
  if (!cursor.context.axes[axis] && !isReported) {
    const configured = AXIS_NAMES.filter((name) => cursor.context.axes[name]).join(", ") || "none";
    cursor.error(at, `axis ${axis} is not configured (the project has ${configured}); add it under "axes"`);
  }
  words.push({ axis, value: readValue(cursor, axis) });
}

export function readPosition(cursor: Cursor, axis: AxisName): Position {
  return readIfRegister(cursor, axis) ?? { kind: "literal", hundredths: readHundredths(cursor) };
}

export function readRate(cursor: Cursor, axis: AxisName): Rate {
  return readIfRegister(cursor, axis) ?? { kind: "percent", percent: readPercent(cursor) };
}

export function readPercent(cursor: Cursor): number {
  return readWhole(cursor, PERCENT) || 100;
}

export function readQualityClass(cursor: Cursor): QualityClass | "configured" {
  return (readWhole(cursor, QUALITY_CLASS) as QualityClass | 0) || "configured";
}

/** Axes that stand alone, as in `G60 X Y`. */
export function readBareAxes(cursor: Cursor): AxisName[] {
  const words = readAxisWords(cursor, (_, axis) => {
    if (cursor.sees(/^[-+@\d]/))
      cursor.abandon(cursor.at, `this command takes ${axis} with no value; remove ${cursor.quoteWord()}`);
  });
  return words.map(({ axis }) => axis);
}

function readIfRegister(cursor: Cursor, axis: AxisName): PositionRegister | undefined {
  return cursor.take(/^@/)
    ? { kind: "positionRegister", index: readRegisterOfAxis(cursor, axis) }
    : undefined;
}
