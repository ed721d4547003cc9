// Turns a record's operands into numbers, at the moment the record runs.
import type { FaultCause, FaultName } from "../faults/faults.ts";
import { INVALID_POSITION, type Memory, positionSlot } from "../memory.ts";
import type { AxisName } from "../names.ts";
import type { JumpTarget, Position, Rate } from "./instruction.ts";

/** A record cannot be carried out. Whoever runs the record adds the place, and raises the fault. */
export class RecordFault extends Error {
  readonly fault: FaultCause;

  constructor(name: FaultName, detail: string, axis?: AxisName) {
    super(detail);
    this.fault = { name, detail, axis };
  }
}

export function readHundredths(memory: Memory, axis: AxisName, position: Position): number {
  return position.kind === "literal"
    ? position.hundredths
    : readPositionRegister(memory, axis, position.index);
}

export function readPositionRegister(memory: Memory, axis: AxisName, register: number): number {
  const hundredths = memory.positions[positionSlot(axis, register)];
  if (hundredths !== INVALID_POSITION) return hundredths;
  throw new RecordFault("invalid-position-register", `@${register} has never been written`, axis);
}

/** A speed in mm/s or a ramp in mm/s², never above the maximum. A register holds it in m/s or m/s². */
export function readRate(memory: Memory, axis: AxisName, rate: Rate, maximum: number): number {
  if (rate.kind === "percent") return (maximum * rate.percent) / 100;
  const hundredths = readHundredths(memory, axis, rate);
  if (hundredths > 0) return Math.min(10 * hundredths, maximum);
  const detail = `@${rate.index} holds ${(hundredths / 100).toFixed(2)}, but a speed or ramp must be above 0`;
  throw new RecordFault("rate-out-of-range", detail, axis);
}

/** A register holds it in kg, and may exceed the configured workpiece. */
export function readWorkpieceKg(memory: Memory, axis: AxisName, rate: Rate, configuredKg: number): number {
  if (rate.kind === "percent") return (configuredKg * rate.percent) / 100;
  const kg = readHundredths(memory, axis, rate) / 100;
  if (kg >= 0) return kg;
  throw new RecordFault(
    "rate-out-of-range",
    `@${rate.index} holds ${kg}, but a mass cannot be negative`,
    axis,
  );
}

export function readNumber(memory: Memory, reference: JumpTarget): number {
  return reference.kind === "number" ? reference.number : memory.registers[reference.index];
}
