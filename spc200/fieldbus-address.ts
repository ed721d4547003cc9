// Says what to write in place of an address of the SPC200's fieldbus module, I10.0–I13.15 or Q10.0–Q13.15.
import type { Mode } from "./names.ts";
import { type Direction, findSignal, type Signal, signalAddress, signalNames } from "./signals.ts";

const FIRST_MODULE = 10;
/**
 * The first pin that each byte of the fieldbus moves to. The first byte holds the control signals, in another order
 * than ours. The other seven get a place each, so that no two addresses are sent to the same pin.
 */
const PIN_OF_BYTE: readonly number[] = [0, 32, 16, 24, 48, 56, 64, 80];
const PLC_ACCESS: Readonly<Record<Direction, { verb: string; table: string }>> = {
  input: { verb: "writes", table: "holding register" },
  output: { verb: "reads", table: "input register" },
};

/** Takes an address ("I10.8") or a module ("I11"). Has no full stop; undefined for any other name. */
export function fieldbusAdvice(mode: Mode, written: string): string | undefined {
  const name = written.trim().toUpperCase();
  const [, letter, module, bit] = /^([IQ])(1[0-3])(?:[.,](0?\d|1[0-5]))?$/.exec(name) ?? [];
  if (!letter) return undefined;
  const direction = letter === "I" ? "input" : "output";
  const { verb, table } = PLC_ACCESS[direction];
  const lowByte = 2 * (Number(module) - FIRST_MODULE);
  const problem = `${name} belongs to the SPC200's fieldbus module, which spc200 does not have`;

  if (bit === undefined) {
    const modules = [...new Set(PIN_OF_BYTE.slice(lowByte, lowByte + 2).map((pin) => pin >> 4))];
    const names = modules.map((one) => letter + one).join(" and ");
    return `${problem}; use ${names}, which a PLC ${verb} over Modbus as ${table} ${modules.join(" and ")}`;
  }
  const byte = lowByte + (Number(bit) >> 3);
  if (byte === 0) {
    const names = signalNames(mode, direction);
    const signals = names.map((one) => `${one} ${signalAddress(findSignal(mode, one) as Signal)}`).join(", ");
    return `${problem}; its control signals are ${signals} here, which a PLC ${verb} over Modbus in ${table} 0`;
  }
  const pin = PIN_OF_BYTE[byte] + (Number(bit) & 7);
  return `${problem}; use a free ${direction} such as ${signalAddress({ direction, pin })}, which a PLC ${verb} over Modbus as bit ${pin & 15} of ${table} ${pin >> 4}`;
}
