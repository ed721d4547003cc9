// Runs the records that concern motion, and keeps one task's modal settings.
import type { TaskPlace } from "../faults.ts";
import type { Memory } from "../memory.ts";
import type { Axis } from "../motion/axis/axis.ts";
import type { Leg } from "../motion/axis/mover.ts";
import type { AxisName } from "../names.ts";
import type { Instruction, MoveInstruction, MoveShape, PerAxis, QualityClass, Rate } from "./instruction.ts";
import { readHundredths, readRate, readWorkpieceKg } from "./operands.ts";

const MOTION_KINDS = ["move", "acceleration", "deceleration", "quality", "switchPoint", "workpiece"] as const;

export type MotionInstruction = Extract<Instruction, { kind: (typeof MOTION_KINDS)[number] }>;

export function isMotionInstruction(instruction: Instruction): instruction is MotionInstruction {
  return MOTION_KINDS.some((kind) => kind === instruction.kind);
}

interface AxisModes {
  readonly axis: Axis;
  speedMmS: number;
  accelMmS2: number;
  decelMmS2: number;
  qualityClass: QualityClass;
  /** G25, while it is armed. */
  switchPercent: number | undefined;
}

const NO_LEGS: readonly Leg[] = [];

export class MotionRecords {
  private readonly memory: Memory;
  private shape: MoveShape = "fastest";
  private relative = false;
  /** The reader has refused every record that names an axis which is not here. */
  private readonly modes = {} as Record<AxisName, AxisModes>;

  constructor(axes: readonly Axis[], memory: Memory) {
    this.memory = memory;
    for (const axis of axes) {
      const { maxSpeedMmS, maxAccelMmS2, qualityClass } = axis.settings;
      this.modes[axis.name] = {
        axis,
        speedMmS: maxSpeedMmS,
        accelMmS2: maxAccelMmS2,
        decelMmS2: maxAccelMmS2,
        qualityClass,
        switchPercent: undefined,
      };
    }
  }

  /** Returns the legs to move, if any. A RecordFault leaves every setting as it was. */
  run(instruction: MotionInstruction, place: TaskPlace): readonly Leg[] {
    switch (instruction.kind) {
      case "move":
        return this.move(instruction, place);
      case "acceleration":
        this.setRates(instruction.rates, "accelMmS2");
        return NO_LEGS;
      case "deceleration":
        this.setRates(instruction.rates, "decelMmS2");
        return NO_LEGS;
      case "quality":
        for (const { axis, value } of instruction.classes) {
          const modes = this.modes[axis];
          modes.qualityClass = value === "configured" ? modes.axis.settings.qualityClass : value;
        }
        return NO_LEGS;
      case "switchPoint":
        for (const { axis, value } of instruction.percents) this.modes[axis].switchPercent = value;
        return NO_LEGS;
      case "workpiece":
        for (const { axis: name, value } of instruction.rates) {
          const { servo, settings } = this.modes[name].axis;
          servo.setWorkpiece(readWorkpieceKg(this.memory, name, value, settings.workpieceKg));
        }
        return NO_LEGS;
    }
  }

  /** Only a move that has really started uses up its axis's G25. */
  disarm(legs: readonly Leg[]): void {
    for (const { axis } of legs) this.modes[axis.name].switchPercent = undefined;
  }

  private move(instruction: MoveInstruction, place: TaskPlace): Leg[] {
    const targets = instruction.targets.map(({ axis, value }) => readHundredths(this.memory, axis, value));
    this.setRates(instruction.speeds, "speedMmS");
    this.shape = instruction.shape ?? this.shape;
    this.relative = instruction.relative ?? this.relative;
    return instruction.targets.map(({ axis }, i) => this.leg(this.modes[axis], targets[i], place));
  }

  private leg(modes: AxisModes, hundredths: number, place: TaskPlace): Leg {
    const leg = { ...modes, hundredths, place, shape: this.shape, relative: this.relative };
    if (this.shape !== "fastest") return leg;
    const { maxSpeedMmS, maxAccelMmS2 } = modes.axis.settings;
    return { ...leg, speedMmS: maxSpeedMmS, accelMmS2: maxAccelMmS2, decelMmS2: maxAccelMmS2 };
  }

  private setRates(rates: PerAxis<Rate>, setting: "speedMmS" | "accelMmS2" | "decelMmS2"): void {
    const limit = setting === "speedMmS" ? "maxSpeedMmS" : "maxAccelMmS2";
    // Two passes, so that a bad register on the last axis changes nothing on the first.
    for (let pass = 0; pass < 2; pass++) {
      for (const { axis, value } of rates) {
        const modes = this.modes[axis];
        const rate = readRate(this.memory, axis, value, modes.axis.settings[limit]);
        if (pass === 1) modes[setting] = rate;
      }
    }
  }
}
