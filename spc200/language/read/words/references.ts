// Reads registers R0–R99, and where a jump or a call leads.
import { REGISTER_COUNT, REGISTER_LIMIT } from "../../../memory.ts";
import type { JumpTarget } from "../../instruction.ts";
import { quote } from "../findings.ts";
import type { Cursor } from "./cursor.ts";
import { type Range, readWhole, readWholeBeforeTarget } from "./numbers.ts";

export const RECORD: Range = { what: "a record number", min: 0, max: 999 };
const PROGRAM: Range = { what: "a program number", min: 0, max: 99 };
const REGISTER: Range = { what: "a register number", min: 0, max: REGISTER_COUNT - 1 };
export const REGISTER_VALUE: Range = { what: "a value", min: -REGISTER_LIMIT, max: REGISTER_LIMIT };

export function readReference(cursor: Cursor, kind: "jump" | "call"): JumpTarget {
  if (cursor.take(/^R/)) return { kind: "register", index: readWhole(cursor, REGISTER) };
  return { kind: "number", number: readDestination(cursor, kind) };
}

export function readDestination(cursor: Cursor, kind: "jump" | "call"): number {
  const at = cursor.at;
  if (kind === "jump" && cursor.sees(/^N *\d/))
    cursor.abandon(at, `a jump target is a bare number; remove the N from ${cursor.quoteWord()}`);
  const number = readWhole(cursor, kind === "jump" ? RECORD : PROGRAM);
  if (!Number.isNaN(number)) cursor.mentions.push({ kind, at, number });
  return number;
}

/** The `5=` of `#LR5=10`. */
export function readRegisterAndEquals(cursor: Cursor): number {
  const register = readWhole(cursor, REGISTER);
  if (!cursor.take(/^=/)) cursor.expected('"=" and a value after the register number');
  return register;
}

export function readComparison(cursor: Cursor): { register: number; value: number } {
  return { register: readRegisterAndEquals(cursor), value: readWholeBeforeTarget(cursor, REGISTER_VALUE) };
}

/** Checked before the operand is read: in `#TF512` the trouble is the space, not a flag 512. */
export function requireSeparateTarget(cursor: Cursor, example: string): void {
  const isOneNumber = /^(?:\d+ *[.,=] *(?:[+-] *)?)?\d+$/.test(cursor.rest);
  if (!isOneNumber) return;
  const advice = `end the record with a space and a record number, as in "${example}"`;
  cursor.abandon(cursor.at, `no jump target follows ${quote(cursor.rest)}; ${advice}`);
}
