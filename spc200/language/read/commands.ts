// The commands of the language other than moves, one row each.
import type { Bit, Instruction, QualityClass } from "../instruction.ts";
import {
  readAxisWords,
  readBareAxes,
  readPercent,
  readPosition,
  readQualityClass,
  readRate,
} from "./words/axis-words.ts";
import { readBitToTest, readBitToWrite } from "./words/bits.ts";
import type { Cursor } from "./words/cursor.ts";
import { type Range, readWhole } from "./words/numbers.ts";
import { readSharedRegister } from "./words/position-registers.ts";
import {
  REGISTER_VALUE,
  readComparison,
  readDestination,
  readReference,
  readRegisterAndEquals,
  requireSeparateTarget,
} from "./words/references.ts";

/** Reads what follows the command's name. */
type OperandReader = (cursor: Cursor) => Instruction;

export interface CommandSyntax {
  readonly meaning: string;
  readonly read: OperandReader;
  readonly inRecordSelect?: true;
}

const WAIT: Range = { what: "a time", min: 0, max: 999_999, note: "in units of 10 ms" };
const WAIT_UNIT_MS = 10;

export const COMMANDS: Readonly<Record<string, CommandSyntax>> = {
  G04: { meaning: "wait", read: wait },
  G08: { meaning: "acceleration", read: rates("acceleration"), inRecordSelect: true },
  G09: { meaning: "deceleration", read: rates("deceleration"), inRecordSelect: true },
  G25: { meaning: "go on during a move", read: switchPoint },
  G28: { meaning: "load a position register", read: writePosition("loadPosition") },
  G29: { meaning: "add to a position register", read: writePosition("addPosition") },
  G60: { meaning: "quality class 3", read: fixedQuality(3), inRecordSelect: true },
  G61: { meaning: "quality class", read: quality, inRecordSelect: true },
  G62: { meaning: "quality class 1", read: fixedQuality(1), inRecordSelect: true },
  M00: { meaning: "synchronise with the host", read: () => ({ kind: "synchronise" }) },
  M02: { meaning: "return", read: () => ({ kind: "return" }) },
  M30: { meaning: "repeat the program", read: () => ({ kind: "repeat" }) },
  M37: { meaning: "workpiece mass", read: rates("workpiece") },
  M38: { meaning: "store the position", read: storePosition },
  E05: { meaning: "jump", read: (cursor) => ({ kind: "jump", record: readReference(cursor, "jump") }) },
  L: { meaning: "call", read: (cursor) => ({ kind: "call", program: readReference(cursor, "call") }) },
  "#TI": { meaning: "jump if an input is 1", read: testBit("input", true, "#TI0.0 12") },
  "#TQ": { meaning: "jump if an output is 1", read: testBit("output", true, "#TQ0.1 12") },
  "#TF": { meaning: "jump if a flag is 1", read: testBit("flag", true, "#TF5 12") },
  "#TNI": { meaning: "jump if an input is 0", read: testBit("input", false, "#TNI0.0 3") },
  "#TNQ": { meaning: "jump if an output is 0", read: testBit("output", false, "#TNQ0.1 12") },
  "#TNF": { meaning: "jump if a flag is 0", read: testBit("flag", false, "#TNF5 12") },
  "#SQ": { meaning: "set an output", read: writeBit("output", true) },
  "#SF": { meaning: "set a flag", read: writeBit("flag", true) },
  "#RQ": { meaning: "clear an output", read: writeBit("output", false) },
  "#RF": { meaning: "clear a flag", read: writeBit("flag", false) },
  "#LR": { meaning: "load a register", read: writeRegister("loadRegister") },
  "#AR": { meaning: "add to a register", read: writeRegister("addRegister") },
  "#TR": { meaning: "jump if a register is equal", read: testRegister },
};

/** The real device has these, but their definitions were not available, and a guess could move an axis. */
export const UNSUPPORTED_COMMANDS: readonly string[] = ["G74", "M10", "M11", "M12", "M13", "M14", "M39"];

function wait(cursor: Cursor): Instruction {
  return { kind: "wait", durationMs: readWhole(cursor, WAIT) * WAIT_UNIT_MS };
}

function rates(kind: "acceleration" | "deceleration" | "workpiece"): OperandReader {
  return (cursor) => ({ kind, rates: readAxisWords(cursor, readRate) });
}

function switchPoint(cursor: Cursor): Instruction {
  return { kind: "switchPoint", percents: readAxisWords(cursor, readPercent) };
}

function quality(cursor: Cursor): Instruction {
  return { kind: "quality", classes: readAxisWords(cursor, readQualityClass) };
}

function fixedQuality(value: QualityClass): OperandReader {
  return (cursor) => ({ kind: "quality", classes: readBareAxes(cursor).map((axis) => ({ axis, value })) });
}

function writePosition(kind: "loadPosition" | "addPosition"): OperandReader {
  return (cursor) => {
    const registerOn = readSharedRegister(cursor);
    const values = readAxisWords(cursor, readPosition);
    return { kind, register: registerOn(values.map(({ axis }) => axis)), values };
  };
}

function storePosition(cursor: Cursor): Instruction {
  const registerOn = readSharedRegister(cursor);
  const axes = readBareAxes(cursor);
  return { kind: "storePosition", register: registerOn(axes), axes };
}

function testBit(area: Bit["area"], level: boolean, example: string): OperandReader {
  return (cursor) => {
    requireSeparateTarget(cursor, example);
    const bit = readBitToTest(cursor, area);
    return { kind: "testBit", bit, level, record: readDestination(cursor, "jump") };
  };
}

function writeBit(area: "output" | "flag", level: boolean): OperandReader {
  return (cursor) => ({ kind: "writeBit", bit: readBitToWrite(cursor, area), level });
}

function writeRegister(kind: "loadRegister" | "addRegister"): OperandReader {
  return (cursor) => {
    const register = readRegisterAndEquals(cursor);
    return { kind, register, value: readWhole(cursor, REGISTER_VALUE) };
  };
}

function testRegister(cursor: Cursor): Instruction {
  requireSeparateTarget(cursor, "#TR5=0 12");
  return { kind: "testRegister", ...readComparison(cursor), record: readDestination(cursor, "jump") };
}
