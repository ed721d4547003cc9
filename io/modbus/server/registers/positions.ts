// Positions as a host writes them, DINT or REAL, and what was probably meant by one that cannot be right.
import {
  INVALID_POSITION,
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  toHundredths,
} from "../../../../spc200/memory.ts";
import { AXIS_NAMES } from "../../../../spc200/names.ts";
import { EXCEPTION, ModbusException } from "../../protocol/protocol.ts";
import { HOLDING } from "../addresses.ts";
import { bitsOfReal, realOfBits, swapWords } from "./block.ts";
import type { WordOrder, WriteDraft } from "./draft.ts";

export type PositionType = "DINT" | "REAL";

const QUIET_NAN = 0x7fc0_0000;
/** A round REAL with its words swapped is far smaller than this, and would pass for 0. No rounding error is. */
const LEAST_REAL_MM = 1e-10;
/** Stray bits often read as a tiny position, which would be a misleading guess. */
const LEAST_LIKELY_HUNDREDTHS = 100;

export function realOfPosition(hundredths: number): number {
  return hundredths === INVALID_POSITION ? QUIET_NAN : bitsOfReal(hundredths / 100);
}

/** In hundredths of a millimetre. Undefined: no position register can hold it. */
export function positionIn(bits: number, type: PositionType): number | undefined {
  if (type === "DINT")
    return bits === INVALID_POSITION || Math.abs(bits) <= POSITION_LIMIT_HUNDREDTHS ? bits : undefined;
  if ((bits & 0x7fff_ffff) === QUIET_NAN) return INVALID_POSITION;
  const mm = realOfBits(bits);
  const fits = Math.abs(100 * mm) < POSITION_LIMIT_HUNDREDTHS + 0.5;
  return fits && (mm === 0 || Math.abs(mm) >= LEAST_REAL_MM) ? toHundredths(mm) : undefined;
}

export function writePosition(draft: WriteDraft, slot: number, bits: number, type: PositionType): void {
  const value = positionIn(bits, type);
  if (value === undefined)
    throw new ModbusException(EXCEPTION.illegalValue, whyNoPosition(slot, bits, type, draft.wordOrder));
  draft.memory.push({ area: "positions", index: slot, value });
}

export function whyNoPosition(slot: number, bits: number, type: PositionType, wordOrder: WordOrder): string {
  const axis = AXIS_NAMES[Math.floor(slot / POSITION_REGISTER_COUNT)];
  const mm = type === "DINT" ? bits / 100 : Number(realOfBits(bits).toPrecision(7));
  const flaw = Math.abs(mm) < 1 ? "too small to be meant" : `beyond ±${POSITION_LIMIT_HUNDREDTHS / 100} mm`;
  const otherType = type === "DINT" ? "REAL" : "DINT";
  const otherOrder = `with wordOrder: ${wordOrder === "high-first" ? "low-first" : "high-first"}`;
  const address = (otherType === "REAL" ? HOLDING.realPositions : HOLDING.positions) + 2 * slot;
  const elsewhere = `as a ${otherType} at holding register ${address}`;
  const readings = [
    [elsewhere, positionIn(bits, otherType)],
    [otherOrder, positionIn(swapWords(bits), type)],
    [`${elsewhere} ${otherOrder}`, positionIn(swapWords(bits), otherType)],
  ] as const;
  const likely = readings
    .filter(
      ([, hundredths]) =>
        Math.abs(hundredths ?? 0) >= LEAST_LIKELY_HUNDREDTHS && hundredths !== INVALID_POSITION,
    )
    .map(([how, hundredths]) => `${how} it would be ${Number(hundredths) / 100} mm`);
  const hint = likely.join("; ") || `the ${type} was read with wordOrder: ${wordOrder}`;
  return `${mm} mm for position register ${slot % POSITION_REGISTER_COUNT} of axis ${axis} is ${flaw}; ${hint}`;
}
