// Runs the records that concern motion, and keeps one task's modal settings.
import type { TaskPlace } from "../faults/faults.ts";
import type { Memory } from "../memory.ts";
import type { Axis } from "../motion/axis/axis.ts";
import { Leg, legLists } from "../motion/axis/leg.ts";
import type { MoveRequest } from "../motion/axis/mover.ts";
import type { AxisName, TaskName } from "../names.ts";
import type { Instruction, MoveInstruction, MoveShape, PerAxis, QualityClass, Rate } from "./instruction.ts";
import { readHundredths, readRate, readWorkpieceKg } from "./operands.ts";

const MOTION_KINDS = ["move", "acceleration", "deceleration", "quality", "switchPoint", "workpiece"] as const;

export type MotionInstruction = Extract<Instruction, { kind: (typeof MOTION_KINDS)[number] }>;

export function isMotionInstruction(instruction: Instruction): instruction is MotionInstruction {
  return MOTION_KINDS.some((kind) => kind === instruction.kind);
}

interface AxisModes {
  readonly axis: Axis;
  /** Filled for each move. */
  readonly leg: Leg;
  speedMmS: number;
  accelMmS2: number;
  decelMmS2: number;
  qualityClass: QualityClass;
  /** G25, while it is armed. */
  switchPercent: number | undefined;
}

/** More than any record's number. */
const RECORDS_PER_PROGRAM = 1 << 16;

export class MotionRecords {
  private readonly task: TaskName;
  private readonly axes: readonly Axis[];
  private readonly memory: Memory;
  private shape: MoveShape = "fastest";
  private relative = false;
  /** The reader has refused every record that names an axis which is not here. */
  private readonly modes = {} as Record<AxisName, AxisModes>;
  /** By the number of legs. */
  private readonly requests: (MoveRequest & { legs: Leg[] })[];
  /** Of the records that have moved something. */
  private readonly places = new Map<number, TaskPlace>();

  constructor(task: TaskName, axes: readonly Axis[], memory: Memory) {
    this.task = task;
    this.axes = axes;
    this.memory = memory;
    this.requests = legLists(axes).map((legs) => ({ task, legs, moves: undefined }));
    for (const axis of axes) {
      const leg = new Leg(axis);
      const { speedMmS, accelMmS2, decelMmS2, qualityClass, switchPercent } = leg;
      this.modes[axis.name] = { axis, leg, speedMmS, accelMmS2, decelMmS2, qualityClass, switchPercent };
    }
  }

  /** Back to the modal settings of power-on. */
  reset(): void {
    this.shape = "fastest";
    this.relative = false;
    for (let i = 0; i < this.axes.length; i++) {
      const { name, settings } = this.axes[i];
      const modes = this.modes[name];
      modes.speedMmS = settings.maxSpeedMmS;
      modes.accelMmS2 = settings.maxAccelMmS2;
      modes.decelMmS2 = settings.maxAccelMmS2;
      modes.qualityClass = settings.qualityClass;
      modes.switchPercent = undefined;
    }
  }

  /** Returns what is to move, if anything; the next call fills it anew. A RecordFault leaves every setting as it was. */
  run(instruction: MotionInstruction, program: number, record: number): MoveRequest | undefined {
    switch (instruction.kind) {
      case "move":
        return this.move(instruction, program, record);
      case "acceleration":
        this.setRates(instruction.rates, "accelMmS2");
        return undefined;
      case "deceleration":
        this.setRates(instruction.rates, "decelMmS2");
        return undefined;
      case "quality":
        for (const { axis, value } of instruction.classes) {
          const modes = this.modes[axis];
          modes.qualityClass = value === "configured" ? modes.axis.settings.qualityClass : value;
        }
        return undefined;
      case "switchPoint":
        for (const { axis, value } of instruction.percents) this.modes[axis].switchPercent = value;
        return undefined;
      case "workpiece":
        for (const { axis: name, value } of instruction.rates) {
          const { servo, settings } = this.modes[name].axis;
          servo.setWorkpiece(readWorkpieceKg(this.memory, name, value, settings.workpieceKg));
        }
        return undefined;
    }
  }

  /** Only a move that has really started uses up its axis's G25. */
  disarm(legs: readonly Leg[]): void {
    for (let i = 0; i < legs.length; i++) this.modes[legs[i].axis.name].switchPercent = undefined;
  }

  private move(instruction: MoveInstruction, program: number, record: number): MoveRequest | undefined {
    const { targets } = instruction;
    const request = this.requests[targets.length];
    const { legs } = request;
    for (let i = 0; i < legs.length; i++) {
      const { axis, value } = targets[i];
      legs[i] = this.modes[axis].leg;
      legs[i].hundredths = readHundredths(this.memory, axis, value);
    }
    this.setRates(instruction.speeds, "speedMmS");
    this.shape = instruction.shape ?? this.shape;
    this.relative = instruction.relative ?? this.relative;
    if (legs.length === 0) return undefined;
    for (let i = 0; i < legs.length; i++) this.fill(legs[i], this.placeOf(program, record));
    request.moves = undefined;
    return request;
  }

  private fill(leg: Leg, place: TaskPlace): void {
    const { name, settings } = leg.axis;
    const modes = this.modes[name];
    const fastest = this.shape === "fastest";
    leg.place = place;
    leg.shape = this.shape;
    leg.relative = this.relative;
    leg.speedMmS = fastest ? settings.maxSpeedMmS : modes.speedMmS;
    leg.accelMmS2 = fastest ? settings.maxAccelMmS2 : modes.accelMmS2;
    leg.decelMmS2 = fastest ? settings.maxAccelMmS2 : modes.decelMmS2;
    leg.qualityClass = modes.qualityClass;
    leg.switchPercent = modes.switchPercent;
  }

  private placeOf(program: number, record: number): TaskPlace {
    const key = program * RECORDS_PER_PROGRAM + record;
    const place = this.places.get(key) ?? { task: this.task, program, record };
    this.places.set(key, place);
    return place;
  }

  private setRates(rates: PerAxis<Rate>, setting: "speedMmS" | "accelMmS2" | "decelMmS2"): void {
    const limit = setting === "speedMmS" ? "maxSpeedMmS" : "maxAccelMmS2";
    // Two passes, so that a bad register on the last axis changes nothing on the first.
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i < rates.length; i++) {
        const { axis, value } = rates[i];
        const modes = this.modes[axis];
        const rate = readRate(this.memory, axis, value, modes.axis.settings[limit]);
        if (pass === 1) modes[setting] = rate;
      }
    }
  }
}
