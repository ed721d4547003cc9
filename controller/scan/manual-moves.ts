// Jogs, planned moves and single records from the panel.
import { DataRecords, isDataInstruction } from "../../spc200/language/data-records.ts";
import { MotionRecords } from "../../spc200/language/motion-records.ts";
import { RecordFault } from "../../spc200/language/operands.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { HandMove } from "../../spc200/motion/axis/mover.ts";
import { type AxisName, recordLabel } from "../../spc200/names.ts";
import type { CommandRefusal } from "./commands.ts";
import { JOG_LEASE_MS, JOG_LIMIT_MM_S, type MasterCommand, type PlannedMove } from "./commands.ts";
import type { TaskSurroundings } from "./task.ts";

type Jog = Extract<MasterCommand, { kind: "jog" }>;

const JOG_MM_S2 = 1000;

export class ManualMoves {
  private readonly device: TaskSurroundings;
  private readonly data: DataRecords;
  /** For M37. */
  private readonly motion: MotionRecords;
  private jogging = false;
  private press = Number.NEGATIVE_INFINITY;
  private leaseEndsMs = 0;

  constructor(device: TaskSurroundings) {
    this.device = device;
    this.data = new DataRecords(device.image, device.axes, device.statusFlags);
    this.motion = new MotionRecords("A", device.axes, device.image);
  }

  update(): void {
    if (!this.jogging) return;
    const { mover, clock } = this.device;
    if (clock.nowMs > this.leaseEndsMs && mover.movesByHand) mover.cut();
    this.jogging = mover.movesByHand;
  }

  /** A press counts once, refused or not: a button that is still held must not start the axis later. */
  isNewPress({ press }: Jog): boolean {
    const isNew = press > this.press;
    if (isNew) this.leaseEndsMs = 0;
    this.press = Math.max(press, this.press);
    return isNew;
  }

  renewJog({ press }: Jog): CommandRefusal {
    const { nowMs } = this.device.clock;
    if (press !== this.press || !this.jogging || !this.device.mover.movesByHand || nowMs > this.leaseEndsMs)
      return "The jog has ended. Press again.";
    this.leaseEndsMs = nowMs + JOG_LEASE_MS;
    return undefined;
  }

  jog(axis: Axis, { direction, speedMmS }: Jog): CommandRefusal {
    const { limitsMm, maxSpeedMmS, maxAccelMmS2, qualityClass } = axis.settings;
    const targetMm = limitsMm[direction > 0 ? 1 : 0];
    if ((targetMm - axis.servo.commandedMm) * direction <= 0) return `${axis.name} is at its software limit.`;
    const accelMmS2 = Math.min(JOG_MM_S2, maxAccelMmS2);
    const move = {
      axis,
      targetMm,
      shape: "trapezoid",
      speedMmS: Math.min(speedMmS, JOG_LIMIT_MM_S, maxSpeedMmS),
      accelMmS2,
      decelMmS2: accelMmS2,
      qualityClass,
      isJog: true,
      released: false,
    } as const;
    this.device.mover.requestByHand([move]);
    this.jogging = true;
    this.leaseEndsMs = this.device.clock.nowMs + JOG_LEASE_MS;
    return undefined;
  }

  /** One that moves nothing. A move needs its program's modes, so the panel's server works it out and sends `move`. */
  runRecord(program: number, record: number): CommandRefusal {
    const found = this.device.settings.programs.get(program)?.records.find(({ number }) => number === record);
    if (!found) return `Program ${program} has no ${recordLabel(record)}.`;
    const { instruction } = found;
    try {
      if (instruction.kind === "workpiece") this.motion.run(instruction, program, record);
      else if (isDataInstruction(instruction)) this.data.run(instruction);
      else return "This record only has a meaning in its program.";
      return undefined;
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      return `${recordLabel(record)} cannot run: ${error.fault.detail}.`;
    }
  }

  move(planned: readonly PlannedMove[]): CommandRefusal {
    const moves = planned.map((move) => ({ ...move, axis: this.axisOf(move.axis), released: false }));
    const refusal = whyBeyondLimits(moves);
    if (!refusal) this.device.mover.requestByHand(moves);
    return refusal;
  }

  private axisOf(name: AxisName): Axis {
    return this.device.axes.find((axis) => axis.name === name) as Axis;
  }
}

export function whyBeyondLimits(moves: readonly Pick<HandMove, "axis" | "targetMm">[]): CommandRefusal {
  for (const { axis, targetMm } of moves) {
    const [lowerMm, upperMm] = axis.settings.limitsMm;
    if (!(targetMm >= lowerMm && targetMm <= upperMm))
      return `The target of ${axis.name}, ${targetMm.toFixed(2)} mm, is beyond its limits, ${lowerMm} to ${upperMm} mm.`;
  }
  return undefined;
}
