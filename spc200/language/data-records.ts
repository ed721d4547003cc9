// Runs the records that read and write memory, flags and free I/O.
import {
  POSITION_LIMIT_HUNDREDTHS,
  positionSlot,
  REGISTER_LIMIT,
  toHundredths,
  USER_FLAG_COUNT,
} from "../memory.ts";
import type { Axis } from "../motion/axis/axis.ts";
import { AXIS_NAMES, axisIndex } from "../names.ts";
import type { ProcessImage } from "../process-image.ts";
import { readBit, writeBit } from "../signals.ts";
import type { StatusFlags } from "../status-flags.ts";
import type { Bit, Instruction } from "./instruction.ts";
import { RecordFault, readHundredths, readPositionRegister } from "./operands.ts";

const DATA_KINDS = [
  "loadPosition",
  "addPosition",
  "storePosition",
  "writeBit",
  "loadRegister",
  "addRegister",
] as const;

export type DataInstruction = Extract<Instruction, { kind: (typeof DATA_KINDS)[number] }>;

export function isDataInstruction(instruction: Instruction): instruction is DataInstruction {
  return DATA_KINDS.some((kind) => kind === instruction.kind);
}

export class DataRecords {
  private readonly image: ProcessImage;
  private readonly statusFlags: StatusFlags;
  /** By axis index. */
  private readonly axes: Axis[] = [];
  private readonly results = new Int32Array(AXIS_NAMES.length);

  constructor(image: ProcessImage, axes: readonly Axis[], statusFlags: StatusFlags) {
    this.image = image;
    this.statusFlags = statusFlags;
    for (const axis of axes) this.axes[axis.index] = axis;
  }

  test({ area, index }: Bit): boolean {
    if (area !== "flag") return readBit(area === "input" ? this.image.inputs : this.image.outputs, index);
    return index < USER_FLAG_COUNT ? readBit(this.image.flagWords, index) : this.statusFlags.read(index);
  }

  /** A RecordFault changes nothing, so that the record can run again and never adds twice. */
  run(instruction: DataInstruction): void {
    const { image } = this;
    switch (instruction.kind) {
      case "writeBit":
        writeBit(
          instruction.bit.area === "flag" ? image.flagWords : image.outputs,
          instruction.bit.index,
          instruction.level,
        );
        break;
      case "loadRegister":
        image.registers[instruction.register] = instruction.value;
        break;
      case "addRegister":
        this.addRegister(instruction.register, instruction.value);
        break;
      case "storePosition":
        for (let i = 0; i < instruction.axes.length; i++) {
          const axis = instruction.axes[i];
          const { servo } = this.axes[axisIndex(axis)];
          image.positions[positionSlot(axis, instruction.register)] = toHundredths(servo.positionMm);
        }
        break;
      default:
        this.writePositions(instruction);
    }
  }

  private addRegister(register: number, value: number): void {
    const sum = this.image.registers[register] + value;
    if (Math.abs(sum) > REGISTER_LIMIT) {
      throw new RecordFault(
        "register-overflow",
        `R${register} would become ${sum}, beyond ±${REGISTER_LIMIT}`,
      );
    }
    this.image.registers[register] = sum;
  }

  private writePositions({
    kind,
    register,
    values,
  }: Extract<Instruction, { kind: "loadPosition" | "addPosition" }>): void {
    const { image, results } = this;
    for (let i = 0; i < values.length; i++) {
      const { axis, value } = values[i];
      const base = kind === "addPosition" ? readPositionRegister(image, axis, register) : 0;
      results[i] = base + readHundredths(image, axis, value);
      if (Math.abs(results[i]) > POSITION_LIMIT_HUNDREDTHS) {
        throw new RecordFault(
          "register-overflow",
          `@${register} would become ${results[i] / 100}, beyond ±9999.99`,
          axis,
        );
      }
    }
    for (let i = 0; i < values.length; i++)
      image.positions[positionSlot(values[i].axis, register)] = results[i];
  }
}
