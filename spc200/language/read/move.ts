// Reads a move: G00–G02, G90 or G91, targets and speeds, each optional and in any order.
import type { AxisName } from "../../names.ts";
import type { MoveInstruction, Position, Rate } from "../instruction.ts";
import { AXIS_LETTER, type AxisWords, addAxisWord, readPosition, readRate } from "./words/axis-words.ts";
import type { Cursor } from "./words/cursor.ts";
import { REFUSED } from "./words/numbers.ts";

type Modal = Pick<MoveInstruction, "shape" | "relative">;

export const MODAL_WORDS: Readonly<Record<string, Modal>> = {
  G00: { shape: "fastest" },
  G01: { shape: "trapezoid" },
  G02: { shape: "sine" },
  G90: { relative: false },
  G91: { relative: true },
};
/** O, I and L after the digits are mistyped digits, and are reported as that. */
const MODAL_WORD = /^G *(?:0?[012]|9[01])(?![\dOIL])/;

export function startsMove(cursor: Cursor): boolean {
  return cursor.sees(MODAL_WORD) || cursor.sees(/^[XYZUF]/);
}

export function readMove(cursor: Cursor): MoveInstruction {
  const modal: Modal = {};
  const targets: AxisWords<Position> = [];
  const speeds: AxisWords<Rate> = [];
  while (startsMove(cursor)) {
    if (cursor.sees(MODAL_WORD)) addModalWord(cursor, modal);
    else if (cursor.sees(AXIS_LETTER)) addAxisWord(cursor, targets, readTarget);
    else addSpeed(cursor, speeds, targets.at(-1)?.axis ?? "X");
  }
  return { kind: "move", ...modal, targets, speeds };
}

function addModalWord(cursor: Cursor, modal: Modal): void {
  const at = cursor.at;
  cursor.take(/^G/);
  const name = `G${cursor.take(/^\d+/)?.padStart(2, "0")}`;
  const word = MODAL_WORDS[name];
  const isShape = "shape" in word;
  if ((isShape ? modal.shape : modal.relative) !== undefined) {
    const group = isShape ? "G00, G01 and G02" : "G90 and G91";
    cursor.abandon(at, `${name} is one too many: a record takes only one of ${group}`);
  }
  Object.assign(modal, word);
}

function readTarget(cursor: Cursor, axis: AxisName): Position {
  const at = cursor.at;
  const target = readPosition(cursor, axis);
  const hundredths = target.kind === "literal" ? target.hundredths : REFUSED;
  cursor.mentions.push({ kind: "target", at, axis, hundredths });
  return target;
}

function addSpeed(cursor: Cursor, speeds: AxisWords<Rate>, likelyAxis: AxisName): void {
  const at = cursor.at;
  cursor.take(/^F/);
  if (!cursor.sees(AXIS_LETTER)) {
    const example = `F${likelyAxis}${cursor.take(/^\d{1,2}\b/) ?? 50}`;
    cursor.abandon(at, `${cursor.quoteWord(at)} names no axis; a speed is written like ${example}`);
  }
  addAxisWord(cursor, speeds, readRate, "F");
}
