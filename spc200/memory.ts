// The user's memory: registers, flags and position registers.
import { type AxisName, axisIndex } from "./names.ts";

export const REGISTER_COUNT = 100;
export const REGISTER_LIMIT = 32767;
export const USER_FLAG_COUNT = 64;
export const POSITION_REGISTER_COUNT = 100;
/** Positions are whole hundredths of a millimetre, so that they add exactly. This is 9999.99 mm. */
export const POSITION_LIMIT_HUNDREDTHS = 999_999;
/** A position register that was never written. */
export const INVALID_POSITION = -0x8000_0000;

export interface Memory {
  readonly registers: Int16Array;
  /** F0–F63, 16 to a word. */
  readonly flagWords: Uint16Array;
  /** Hundredths of a millimetre, indexed by `positionSlot`. */
  readonly positions: Int32Array;
}

export interface MemoryWrite {
  /** "identify" is a command: its value is the axis, 1–4, or 0 to abort. */
  readonly area: keyof Memory | "hostWords" | "identify";
  readonly index: number;
  readonly value: number;
  /** Of a 16-bit word: the bits that keep what they hold when the write is applied. `value` has 0 there. */
  readonly keptBits?: number;
}

export function positionSlot(axis: AxisName, register: number): number {
  return axisIndex(axis) * POSITION_REGISTER_COUNT + register;
}

export function toHundredths(mm: number): number {
  // Halves round away from zero, so that a distance and its negative cancel.
  return (Math.sign(mm) * Math.round(Math.abs(mm) * 100 + 1e-7)) | 0;
}
