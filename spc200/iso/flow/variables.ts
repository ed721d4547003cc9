// The # variables: the program's own, and the window onto registers, flags and position registers.
import {
  INVALID_POSITION,
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  REGISTER_LIMIT,
  toHundredths,
  USER_FLAG_COUNT,
} from "../../memory.ts";
import { AXIS_NAMES, type AxisName } from "../../names.ts";
import { readBit, writeBit } from "../../signals.ts";
import type { Machine } from "../machine.ts";
import { shown, UnplacedError, wholeNumber } from "./unplaced-error.ts";
import { isVacant, NEVER_SET, VACANT } from "./vacancy.ts";

const OWN_COUNT = 1000;
/** Far above the usual system variables of a CNC, so that a program which uses those is refused. */
export const FIRST_REGISTER = 90_000;
const FIRST_FLAG = 91_000;
const FIRST_POSITION = 92_000;

const RANGES = [
  { first: 0, count: OWN_COUNT, what: "the program's own" },
  { first: FIRST_REGISTER, count: REGISTER_COUNT, what: "registers" },
  { first: FIRST_FLAG, count: USER_FLAG_COUNT, what: "flags" },
  { first: FIRST_POSITION, count: AXIS_NAMES.length * POSITION_REGISTER_COUNT, what: "position registers" },
];

/** The number of a variable that exists. */
export function variableNumber(value: number, axes: readonly AxisName[]): number {
  const number = Math.round(value);
  if (!RANGES.some(({ first, count }) => number >= first && number < first + count)) {
    const known = RANGES.map(({ first, count, what }) => `#${first} to #${first + count - 1} (${what})`);
    throw new UnplacedError(`There is no variable #${shown(value)}. Use ${known.join(", ")}.`);
  }
  if (number >= FIRST_POSITION && !axes.includes(axisOf(number))) {
    throw new UnplacedError(
      `${describe(number)} belongs to an axis that is missing. Use one of ${axes.join(", ")}.`,
    );
  }
  return wholeNumber(value, "A variable's number", 0, number + 1);
}

/** What a variable would hold: for a position register, hundredths of a millimetre. */
export function storedValue(number: number, value: number): number {
  if (number < FIRST_REGISTER) return value;
  if (isVacant(value)) throw new UnplacedError(`${describe(number)} cannot be vacant. Give it a number.`);
  if (number < FIRST_FLAG) return wholeNumber(value, describe(number), -REGISTER_LIMIT, REGISTER_LIMIT);
  if (number < FIRST_POSITION) return wholeNumber(value, describe(number), 0, 1);
  const limitMm = POSITION_LIMIT_HUNDREDTHS / 100;
  if (Math.abs(value) < limitMm + 0.004) return toHundredths(value);
  throw new UnplacedError(`${describe(number)} cannot be ${shown(value)}. Use -${limitMm} to ${limitMm} mm.`);
}

function axisOf(number: number): AxisName {
  return AXIS_NAMES[Math.floor((number - FIRST_POSITION) / POSITION_REGISTER_COUNT)];
}

function describe(number: number): string {
  if (number < FIRST_FLAG) return `#${number} (register R${number - FIRST_REGISTER})`;
  if (number < FIRST_POSITION) return `#${number} (flag F${number - FIRST_FLAG})`;
  const register = (number - FIRST_POSITION) % POSITION_REGISTER_COUNT;
  return `#${number} (position register ${axisOf(number)}@${register})`;
}

/** Its numbers come from `variableNumber`. */
export class Variables {
  private readonly own = new Float64Array(OWN_COUNT).fill(NEVER_SET);
  private readonly hasVacancy: boolean;
  private readonly memory: Machine["memory"];

  constructor(memory: Machine["memory"], hasVacancy: boolean) {
    this.memory = memory;
    this.hasVacancy = hasVacancy;
    if (hasVacancy) this.own[0] = VACANT;
  }

  read(number: number, mayBeNeverSet: boolean): number {
    if (number < FIRST_REGISTER) {
      if (mayBeNeverSet || this.own[number] !== NEVER_SET) return this.own[number];
      const orVacant = this.hasVacancy ? `, or write #${number} = #0 if it is meant to be vacant` : "";
      throw new UnplacedError(
        `#${number} was never set. Give it a value first, as in #${number} = 0${orVacant}.`,
      );
    }
    if (number < FIRST_FLAG) return this.memory.registers[number - FIRST_REGISTER];
    if (number < FIRST_POSITION) return Number(readBit(this.memory.flagWords, number - FIRST_FLAG));
    const hundredths = this.memory.positions[number - FIRST_POSITION];
    if (hundredths !== INVALID_POSITION) return hundredths / 100;
    throw new UnplacedError(`${describe(number)} holds no position. Write or teach it first.`);
  }

  write(number: number, value: number): void {
    const stored = storedValue(number, value);
    if (number < FIRST_REGISTER) this.own[number] = stored;
    else if (number < FIRST_FLAG) this.memory.registers[number - FIRST_REGISTER] = stored;
    else if (number < FIRST_POSITION) writeBit(this.memory.flagWords, number - FIRST_FLAG, stored === 1);
    else this.memory.positions[number - FIRST_POSITION] = stored;
  }
}
