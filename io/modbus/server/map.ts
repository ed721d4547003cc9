// The server's map: which block of values stands at each address.
import {
  type Direction,
  PIN_COUNT,
  readBit,
  signalAddress,
  signalAt,
  signalLabel,
} from "../../../spc200/signals.ts";
import { EXCEPTION, ModbusException, type Table } from "../protocol/protocol.ts";
import { HOLDING } from "./addresses.ts";
import { block, type RegisterBlock, type Tagger, unused } from "./registers/block.ts";
import { HOLDING_REGISTERS, writeInputBit } from "./registers/holding-registers.ts";
import { INPUT_REGISTERS } from "./registers/input-registers.ts";

const INPUT_END = Math.max(...INPUT_REGISTERS.map(endOf));

export const BLOCKS: Readonly<Record<Table, readonly RegisterBlock[]>> = {
  coil: [
    block(
      0,
      PIN_COUNT,
      "BOOL",
      pinTag("input"),
      (image, pin) => Number(readBit(image.rawInputs, pin)),
      writeInputBit,
    ),
  ],
  "discrete input": [
    block(0, PIN_COUNT, "BOOL", pinTag("output"), (image, pin) => Number(readBit(image.outputs, pin))),
  ],
  "holding register": [
    ...HOLDING_REGISTERS,
    ...INPUT_REGISTERS.map((row) => ({ ...row, start: HOLDING.mirror + row.start })),
  ],
  "input register": INPUT_REGISTERS,
};

/** Masters merge nearby tags into one read, so what lies between the blocks reads 0. */
const GAPS: Readonly<Record<Table, readonly RegisterBlock[]>> = {
  coil: [],
  "discrete input": [],
  "holding register": [
    unused(0, HOLDING.positions),
    unused(HOLDING.realPositions, HOLDING.inputsAgain - HOLDING.realPositions),
    unused(HOLDING.mirror, INPUT_END),
  ],
  "input register": [unused(0, INPUT_END)],
};

/** Throws a ModbusException if the map has no such address. */
export function blockAt(table: Table, address: number): RegisterBlock {
  const holds = (row: RegisterBlock): boolean => address >= row.start && address < endOf(row);
  const found = BLOCKS[table].find(holds) ?? GAPS[table].find(holds);
  if (!found) throw notInMap(table, address);
  return found;
}

/** Throws a ModbusException unless the address can be written. */
export function writableBlockAt(table: Table, address: number): Required<RegisterBlock> {
  const found = blockAt(table, address);
  if (found.write) return found as Required<RegisterBlock>;
  if (GAPS[table].includes(found)) throw notInMap(table, address);
  throw new ModbusException(EXCEPTION.illegalAddress, `${table} ${address} is read-only`);
}

function notInMap(table: Table, address: number): ModbusException {
  const hint = address > 30_000 ? "; addresses are zero-based, so 40001 is holding register 0" : "";
  return new ModbusException(
    EXCEPTION.illegalAddress,
    `${table} ${address} is not in the map${hint}. "spc200 map" lists it`,
  );
}

function endOf({ start, valueCount, addressesPerValue }: RegisterBlock): number {
  return start + valueCount * addressesPerValue;
}

function pinTag(direction: Direction): Tagger {
  return (pin, { mode }) => {
    const signal = signalAt(direction, pin >> 4, pin & 15);
    const kind = direction === "input" ? "Input" : "Output";
    return signal && [signalLabel(mode, signal).replace(".", "_"), `${kind} ${signalAddress(signal)}`];
  };
}
