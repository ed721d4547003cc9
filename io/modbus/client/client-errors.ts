// Puts a Modbus client's failures into plain words.

/** By exception code: its name, and what spc200's server means by it. */
const EXCEPTIONS: Readonly<Record<number, string | undefined>> = {
  1: "(illegal function). On an spc200, this client may not write: list its address under allow",
  2: "(illegal data address). The address is not in the map, is read-only, or is half of a 32-bit value",
  3: "(illegal data value). A value or the quantity is out of range",
  4: "(server device failure)",
  5: "(acknowledge). The device is still working on the request",
  6: "(server busy). On an spc200, another client is driving the inputs, or the request queue is full",
  10: "(gateway path unavailable)",
  11: "(gateway target did not respond). Check the unit id",
};

const SOCKET_ERRORS: Readonly<Record<string, string | undefined>> = {
  ECONNREFUSED: "nothing is listening there. Check that the server runs, and on which port",
  ECONNRESET: "the server reset the connection",
  EPIPE: "the server closed the connection",
  ETIMEDOUT: "the host does not answer",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "its network cannot be reached",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
};

/** The device answers, but cannot be used as it is. The connection is still good. */
export class DeviceError extends Error {}

/** The server understood the request and refused it. */
export class ModbusExceptionError extends DeviceError {
  override readonly name = "ModbusExceptionError";
  readonly exception: number;
  /** Such as "read coils 0–9". */
  readonly action: string;
  readonly functionCode: number;

  constructor(server: string, action: string, exception: number, functionCode: number) {
    const meaning = EXCEPTIONS[exception] ?? "(not a standard one)";
    super(`${server} refused to ${action}: exception ${exception} ${meaning}.`);
    this.exception = exception;
    this.action = action;
    this.functionCode = functionCode;
  }
}

export function falseIfRefused(error: unknown): false {
  if (error instanceof ModbusExceptionError) return false;
  throw error;
}

/** By exception code: its name, and what to do about it on a coupler or a PLC. */
const REMEDIES: Readonly<Record<number, string | undefined>> = {
  2: "(illegal data address). Check the table and the address, which is zero-based: 40001 is holding register 0",
  3: "(illegal data value). Check the number of signals, or counts and bits",
  4: "(server device failure). Check the module, and whether the coupler's watchdog has tripped",
  6: "(server busy). Check whether another client holds it",
};

/** For a server that the project file names. */
export function describeDeviceError(error: unknown, server: string): string {
  if (!(error instanceof ModbusExceptionError)) return (error as Error).message;
  const remedy = error.exception === 1 ? illegalFunction(error.functionCode) : REMEDIES[error.exception];
  return remedy
    ? `${server} refused to ${error.action}: exception ${error.exception} ${remedy}.`
    : error.message;
}

function illegalFunction(functionCode: number): string {
  const name = `(illegal function ${functionCode})`;
  if (functionCode === 23) return `${name}. Set writeFunction: 16`;
  return functionCode === 15 || functionCode === 16
    ? `${name}. If it takes only functions 5 and 6, set writeFunction: 6. Else check that it lets this client write`
    : `${name}. Check the table, and that the server lets this client write`;
}

/** A register's address or value, as manuals print it. */
export function hex(word: number): string {
  return `0x${word.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** What modbus-serial and node:net fail with; the former's are not all Errors. */
export interface ClientFailure {
  readonly code?: string;
  readonly message?: string;
  readonly modbusCode?: number;
}

export function describeFailure({ code = "", message = "" }: ClientFailure): string {
  return SOCKET_ERRORS[code] ?? (message || code || "unknown cause");
}
