// The server's map: one row for each block of addresses, saying how it is read and written.
import {
  INVALID_POSITION,
  type MemoryWrite,
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  REGISTER_LIMIT,
  toHundredths,
  USER_FLAG_COUNT,
} from "../../../spc200/memory.ts";
import { NAMEPLATE_NAMES } from "../../../spc200/motion/identify/nameplate.ts";
import { EXTRA_SLOTS, MEASUREMENT_NAMES } from "../../../spc200/motion/measurement-table.ts";
import { AXIS_NAMES, TASK_NAMES } from "../../../spc200/names.ts";
import {
  FAULT_TEXT_BYTES,
  HEALTH,
  IDENTIFICATION,
  type ProcessImage,
  STATUS,
} from "../../../spc200/process-image.ts";
import { MODULE_COUNT, PIN_COUNT, readBit, writeBit } from "../../../spc200/signals.ts";
import { EXCEPTION, Refusal, type Table } from "../protocol/protocol.ts";
import { HOLDING, IDENTIFY_KEY, INPUT, MAP_VERSION, STATUS_REGISTER_COUNT } from "./addresses.ts";

/** A scratch copy of what a request changes, so that a refusal halfway leaves no trace. */
export interface Draft {
  readonly inputs: Uint16Array;
  readonly memory: MemoryWrite[];
}

/** `index` counts values, not addresses. */
type Reader = (image: ProcessImage, index: number) => number;
/** Takes the value as a signed number. Throws a Refusal. */
type Writer = (draft: Draft, index: number, value: number) => void;

export interface Block {
  readonly start: number;
  readonly valueCount: number;
  /** A 32-bit value takes two, high word first. */
  readonly addressesPerValue: 1 | 2;
  readonly read: Reader;
  /** Left out: read-only. */
  readonly write?: Writer;
}

const AXIS_COUNT = AXIS_NAMES.length;

const INPUT_REGISTERS: readonly Block[] = [
  single(INPUT.outputs, MODULE_COUNT, (image, module) => image.outputs[module]),
  double(INPUT.faultCode, 1, (image) => image.status[STATUS.faultCode]),
  single(INPUT.records, TASK_NAMES.length, (image, task) => image.records[task]),
  single(INPUT.programs, TASK_NAMES.length, (image, task) => image.programs[task]),
  single(INPUT.scanCount, 1, (image) => image.status[STATUS.scanCount]),
  double(INPUT.measured, AXIS_COUNT, (image, axis) => toHundredths(image.measuredMm[axis])),
  double(INPUT.commanded, AXIS_COUNT, (image, axis) => toHundredths(image.commandedMm[axis])),
  // The first row that matches counts, so this one only fills the gaps.
  single(0, STATUS_REGISTER_COUNT, () => 0),
  single(INPUT.mapVersion, 1, () => MAP_VERSION),
  single(INPUT.mode, 1, (image) => image.status[STATUS.mode]),
  single(INPUT.axisMask, 1, (image) => image.status[STATUS.axisMask]),
  single(INPUT.selfTest, 1, (image) => image.status[STATUS.selfTest]),
  single(INPUT.rawInputs, MODULE_COUNT, (image, module) => image.rawInputs[module]),
  single(INPUT.valveMillivolts, AXIS_COUNT, (image, axis) => Math.round(1000 * image.valveVolts[axis])),
  single(INPUT.warnings, 1, (image) => image.status[STATUS.warnings]),
  single(
    INPUT.identification,
    Object.keys(IDENTIFICATION).length,
    (image, index) => image.identification[index],
  ),
  double(INPUT.health, Object.keys(HEALTH).length, (image, index) => image.health[index]),
  double(INPUT.linkCycles, AXIS_COUNT, (image, axis) => image.linkCycleUs[axis]),
  double(INPUT.linkDelays, AXIS_COUNT, (image, axis) => image.linkDelayUs[axis]),
  floats("measurements", MEASUREMENT_NAMES.length),
  floats("nameplates", NAMEPLATE_NAMES.length),
  floats("extraMeasurements", EXTRA_SLOTS),
  single(
    INPUT.faultText,
    FAULT_TEXT_BYTES / 2,
    ({ faultText }, pair) => (faultText[2 * pair] << 8) | faultText[2 * pair + 1],
  ),
];

const HOLDING_REGISTERS: readonly Block[] = [
  single(HOLDING.inputs, MODULE_COUNT, (image, module) => image.rawInputs[module], writeInputWord),
  single(HOLDING.registers, REGISTER_COUNT, (image, index) => image.registers[index], writeRegister),
  single(HOLDING.flags, USER_FLAG_COUNT / 16, (image, index) => image.flagWords[index], writeFlagWord),
  single(HOLDING.identify, 1, () => 0, writeIdentify),
  double(
    HOLDING.positions,
    AXIS_COUNT * POSITION_REGISTER_COUNT,
    (image, slot) => image.positions[slot],
    writePosition,
  ),
  ...INPUT_REGISTERS.map((block) => ({ ...block, start: HOLDING.mirror + block.start })),
];

const MAP: Readonly<Record<Table, readonly Block[]>> = {
  coil: [single(0, PIN_COUNT, (image, pin) => Number(readBit(image.rawInputs, pin)), writeInputBit)],
  "discrete input": [single(0, PIN_COUNT, (image, pin) => Number(readBit(image.outputs, pin)))],
  "holding register": HOLDING_REGISTERS,
  "input register": INPUT_REGISTERS,
};

/** Throws a Refusal if the map has no such address. */
export function blockAt(table: Table, address: number): Block {
  const block = MAP[table].find(
    ({ start, valueCount, addressesPerValue }) =>
      address >= start && address < start + valueCount * addressesPerValue,
  );
  if (!block) throw new Refusal(EXCEPTION.illegalAddress, `${table} ${address} is not in the map`);
  return block;
}

function single(start: number, valueCount: number, read: Reader, write?: Writer): Block {
  return { start, valueCount, addressesPerValue: 1, read, write };
}

function double(start: number, valueCount: number, read: Reader, write?: Writer): Block {
  return { start, valueCount, addressesPerValue: 2, read, write };
}

function writeInputBit(draft: Draft, pin: number, level: number): void {
  writeBit(draft.inputs, pin, level !== 0);
}

function writeInputWord(draft: Draft, module: number, word: number): void {
  draft.inputs[module] = word;
}

function writeRegister(draft: Draft, index: number, value: number): void {
  if (Math.abs(value) > REGISTER_LIMIT)
    throw new Refusal(EXCEPTION.illegalValue, `R${index} = ${value} is beyond ±${REGISTER_LIMIT}`);
  draft.memory.push({ area: "registers", index, value });
}

function writeFlagWord(draft: Draft, index: number, word: number): void {
  draft.memory.push({ area: "flagWords", index, value: word & 0xffff });
}

function writeIdentify(draft: Draft, index: number, command: number): void {
  const value = command - IDENTIFY_KEY;
  if (value < 0 || value > AXIS_COUNT)
    throw new Refusal(
      EXCEPTION.illegalValue,
      `${command} is no command; write ${IDENTIFY_KEY} + the axis, 1 to 4`,
    );
  draft.memory.push({ area: "identify", index, value });
}

function writePosition(draft: Draft, slot: number, hundredths: number): void {
  if (hundredths !== INVALID_POSITION && Math.abs(hundredths) > POSITION_LIMIT_HUNDREDTHS) {
    const axis = AXIS_NAMES[Math.floor(slot / POSITION_REGISTER_COUNT)];
    throw new Refusal(
      EXCEPTION.illegalValue,
      `${hundredths / 100} mm for position register ${slot % POSITION_REGISTER_COUNT} of axis ${axis} ` +
        `is beyond ±${POSITION_LIMIT_HUNDREDTHS / 100} mm; the high word comes first`,
    );
  }
  draft.memory.push({ area: "positions", index: slot, value: hundredths });
}

/** IEEE 754 singles, axis by axis. */
function floats(name: "measurements" | "nameplates" | "extraMeasurements", countPerAxis: number): Block {
  return double(INPUT[name], AXIS_COUNT * countPerAxis, (image, index) =>
    new DataView(image[name].buffer, image[name].byteOffset).getInt32(4 * index, true),
  );
}
