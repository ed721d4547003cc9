// The Modbus application protocol: turns a request PDU into a checked request, and builds the answers.

export const EXCEPTION = { illegalFunction: 1, illegalAddress: 2, illegalValue: 3, busy: 6 } as const;
export type ExceptionCode = (typeof EXCEPTION)[keyof typeof EXCEPTION];

/** A request that is answered with an exception. The message is for the log. */
export class ModbusException extends Error {
  readonly exception: ExceptionCode;

  constructor(exception: ExceptionCode, reason: string) {
    super(reason);
    this.exception = exception;
  }
}

export type BitTable = "coil" | "discrete input";
export type RegisterTable = "holding register" | "input register";
export type Table = BitTable | RegisterTable;

export interface Read {
  readonly table: Table;
  readonly start: number;
  readonly count: number;
}

export interface Write {
  readonly table: "coil" | "holding register";
  readonly start: number;
  /** 0 or 1 for coils, 0–65535 for registers. */
  readonly values: readonly number[];
  /** Function 22: the bits of the one register that stay as they are. Its value has 0 there. */
  readonly keptBits?: number;
}

/** Function 23 has both parts. */
export interface Request {
  readonly read?: Read;
  readonly write?: Write;
}

const COIL_ON = 0xff00;
const EXCEPTION_FLAG = 0x80;

/** By function code. The quantity limits are those of the Modbus specification. */
const PARSERS: Readonly<Record<number, ((pdu: Buffer) => Request) | undefined>> = {
  1: (pdu) => ({ read: parseRead(sized(pdu, 5), "coil", 2000) }),
  2: (pdu) => ({ read: parseRead(sized(pdu, 5), "discrete input", 2000) }),
  3: (pdu) => ({ read: parseRead(sized(pdu, 5), "holding register", 125) }),
  4: (pdu) => ({ read: parseRead(sized(pdu, 5), "input register", 125) }),
  5: (pdu) => ({ write: parseSingleWrite(sized(pdu, 5), "coil") }),
  6: (pdu) => ({ write: parseSingleWrite(sized(pdu, 5), "holding register") }),
  15: (pdu) => ({ write: parseMultipleWrite(pdu, 1, "coil", 1968) }),
  16: (pdu) => ({ write: parseMultipleWrite(pdu, 1, "holding register", 123) }),
  22: (pdu) => ({ write: parseMaskWrite(sized(pdu, 7)) }),
  23: (pdu) => ({
    // First, because it checks the length of the whole PDU.
    write: parseMultipleWrite(pdu, 5, "holding register", 121),
    read: parseRead(pdu, "holding register", 125),
  }),
};

/** Throws a ModbusException. Knows nothing of the map. */
export function parseRequest(pdu: Buffer): Request {
  const parse = PARSERS[pdu[0]];
  if (!parse)
    throw new ModbusException(
      EXCEPTION.illegalFunction,
      `this function is not supported; use ${Object.keys(PARSERS).join(", ")}`,
    );
  return parse(pdu);
}

export function readResponse(functionCode: number, table: Table, values: readonly number[]): Buffer {
  const byteCount = dataBytes(table, values.length);
  const pdu = Buffer.alloc(2 + byteCount);
  pdu[0] = functionCode;
  pdu[1] = byteCount;
  values.forEach((value, index) => {
    if (holdsBits(table)) pdu[2 + (index >> 3)] |= value << (index & 7);
    else pdu.writeUInt16BE(value & 0xffff, 2 + 2 * index);
  });
  return pdu;
}

/** Functions 5, 6, 15 and 16 answer with the first five bytes of the request, and 22 with all of it. */
export function writeResponse(requestPdu: Buffer): Buffer {
  return Buffer.from(requestPdu.subarray(0, requestPdu[0] === 22 ? 7 : 5));
}

export function exceptionResponse(functionCode: number, exception: ExceptionCode): Buffer {
  return Buffer.of(functionCode | EXCEPTION_FLAG, exception);
}

function parseRead(pdu: Buffer, table: Table, maxCount: number): Read {
  return { table, start: pdu.readUInt16BE(1), count: quantity(pdu.readUInt16BE(3), maxCount) };
}

function parseSingleWrite(pdu: Buffer, table: Write["table"]): Write {
  const start = pdu.readUInt16BE(1);
  const value = pdu.readUInt16BE(3);
  if (table !== "coil") return { table, start, values: [value] };
  if (value !== 0 && value !== COIL_ON) throw illegalValue("a coil takes only 0x0000 or 0xFF00");
  return { table, start, values: [value === COIL_ON ? 1 : 0] };
}

function parseMaskWrite(pdu: Buffer): Write {
  const keptBits = pdu.readUInt16BE(3);
  const values = [pdu.readUInt16BE(5) & ~keptBits];
  return { table: "holding register", start: pdu.readUInt16BE(1), values, keptBits };
}

function parseMultipleWrite(pdu: Buffer, offset: number, table: Write["table"], maxCount: number): Write {
  const dataOffset = offset + 5;
  if (pdu.length < dataOffset) throw illegalValue(`the request ends after ${pdu.length} bytes`);
  const count = quantity(pdu.readUInt16BE(offset + 2), maxCount);
  const byteCount = pdu[offset + 4];
  if (byteCount !== dataBytes(table, count))
    throw illegalValue(`the byte count ${byteCount} does not fit the quantity ${count}`);
  const data = sized(pdu, dataOffset + byteCount).subarray(dataOffset);
  const values = Array.from({ length: count }, (_, index) =>
    holdsBits(table) ? (data[index >> 3] >> (index & 7)) & 1 : data.readUInt16BE(2 * index),
  );
  return { table, start: pdu.readUInt16BE(offset), values };
}

function holdsBits(table: Table): table is BitTable {
  return table === "coil" || table === "discrete input";
}

function dataBytes(table: Table, count: number): number {
  return holdsBits(table) ? Math.ceil(count / 8) : 2 * count;
}

function sized(pdu: Buffer, lengthBytes: number): Buffer {
  if (pdu.length !== lengthBytes)
    throw illegalValue(`the request has ${pdu.length} bytes instead of ${lengthBytes}`);
  return pdu;
}

function quantity(count: number, maxCount: number): number {
  if (count < 1 || count > maxCount) throw illegalValue(`the quantity ${count} is outside 1–${maxCount}`);
  return count;
}

function illegalValue(reason: string): ModbusException {
  return new ModbusException(EXCEPTION.illegalValue, reason);
}
