// Reads the address of an input, an output or a flag.
import { fieldbusAdvice } from "../../../fieldbus-address.ts";
import { USER_FLAG_COUNT } from "../../../memory.ts";
import { clampOnOutput } from "../../../settings.ts";
import {
  CONTROL_OUTPUTS,
  type Direction,
  INPUT_MASKS,
  MODULE_COUNT,
  OUTPUT_MASKS,
  signalAddress,
  signalAt,
  signalLabel,
} from "../../../signals.ts";
import type { Bit } from "../../instruction.ts";
import { quote } from "../findings.ts";
import type { Cursor } from "./cursor.ts";
import { REFUSED, refuseSplitDigits } from "./numbers.ts";

const STATUS_FLAGS: readonly (readonly [first: number, last: number])[] = [
  [64, 67],
  [72, 75],
  [80, 89],
];
const USER_FLAGS = `F0 to F${USER_FLAG_COUNT - 1}`;

export function readBitToTest(cursor: Cursor, area: Bit["area"]): Bit {
  return { area, index: area === "flag" ? readFlag(cursor) : readPin(cursor, area) };
}

export function readBitToWrite(cursor: Cursor, area: "output" | "flag"): Bit {
  const at = cursor.at;
  const bit = readBitToTest(cursor, area);
  refuseSplitDigits(cursor, at);
  if (area === "flag" && bit.index >= USER_FLAG_COUNT)
    cursor.error(at, `F${bit.index} is a status flag and cannot be written; use one of ${USER_FLAGS}`);
  if (area === "output" && bit.index < 16 && CONTROL_OUTPUTS & (1 << bit.index)) {
    const name = signalLabel(cursor.context.mode, { direction: area, pin: bit.index });
    const free = "use Q0.0 to Q0.2, or another module";
    cursor.error(at, `Q0.${bit.index} is the control output ${name} and cannot be written; ${free}`);
  }
  const clamped = area === "output" && clampOnOutput(cursor.context.axes, bit.index);
  if (clamped) {
    const address = signalAddress({ direction: area, pin: bit.index });
    cursor.error(at, `${address} works the clamp of ${clamped} and cannot be written; use another output`);
  }
  return bit;
}

function readFlag(cursor: Cursor): number {
  const at = cursor.at;
  const digits = cursor.take(/^\d+/) ?? cursor.expected(`a flag number, ${USER_FLAGS}`);
  const flag = Number(digits);
  if (flag < USER_FLAG_COUNT || STATUS_FLAGS.some(([first, last]) => flag >= first && flag <= last))
    return flag;
  const status = STATUS_FLAGS.map(([first, last]) => `F${first} to F${last}`).join(", ");
  const flags = `the user flags are ${USER_FLAGS}, the read-only status flags ${status}`;
  cursor.error(at, `there is no flag ${quote(`F${digits}`)}: ${flags}`);
  return REFUSED;
}

function readPin(cursor: Cursor, direction: Direction): number {
  const at = cursor.at;
  const letter = direction === "input" ? "I" : "Q";
  const address = cursor.take(/^\d+ *[.,] *\d+/) ?? cursor.expected(`a module and a bit, as in ${letter}0.1`);
  const [module, bit] = address.split(/[.,]/).map(Number);
  const signal = signalAt(direction, module, bit);
  if (signal) return signal.pin;
  const mask = (direction === "input" ? INPUT_MASKS : OUTPUT_MASKS)[module];
  const pins = mask
    ? `module ${module} has ${letter}${module}.0 to ${letter}${module}.${31 - Math.clz32(mask)}`
    : `the modules are 0 to ${MODULE_COUNT - 1}`;
  const advice = fieldbusAdvice(cursor.context.mode, `${letter}${module}.${bit}`);
  cursor.error(at, advice ?? `there is no ${direction} ${quote(letter + address)}: ${pins}`);
  return REFUSED;
}
