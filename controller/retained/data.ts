// What survives a power cut, as plain data that can cross threads.
import {
  INVALID_POSITION,
  type Memory,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  USER_FLAG_COUNT,
} from "../../spc200/memory.ts";
import { AXIS_NAMES, type AxisName } from "../../spc200/names.ts";

export const FAULT_MESSAGE_LIMIT = 1000;

export interface RetainedFault {
  /** Wall clock, ISO 8601 in UTC. */
  readonly time: string;
  readonly code: string;
  readonly name: string;
  readonly message: string;
}

/** Finite numbers, under names of ASCII letters, digits and _. */
export type RetainedIdentification = Readonly<Record<string, number>>;

/** `positions` holds only what was written at run time; the project file supplies the rest. */
export interface RetainedData extends Memory {
  /** Oldest first. */
  readonly faults: RetainedFault[];
  readonly identification: Partial<Record<AxisName, RetainedIdentification>>;
}

export function emptyData(): RetainedData {
  return {
    positions: new Int32Array(AXIS_NAMES.length * POSITION_REGISTER_COUNT).fill(INVALID_POSITION),
    registers: new Int16Array(REGISTER_COUNT),
    flagWords: new Uint16Array(USER_FLAG_COUNT / 16),
    faults: [],
    identification: {},
  };
}
