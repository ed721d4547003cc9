// Jogs and single records from the panel.
import { DataRecords, isDataInstruction } from "../../spc200/language/data-records.ts";
import { isMotionInstruction, MotionRecords } from "../../spc200/language/motion-records.ts";
import { RecordFault } from "../../spc200/language/operands.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { Leg } from "../../spc200/motion/axis/leg.ts";
import type { HandMove } from "../../spc200/motion/axis/mover.ts";
import { recordLabel } from "../../spc200/names.ts";
import type { Refusal } from "./commands.ts";
import { JOG_LEASE_MS, JOG_LIMIT_MM_S, type MasterCommand, type PlannedMove } from "./commands.ts";
import type { TaskSurroundings } from "./task.ts";

type Jog = Extract<MasterCommand, { kind: "jog" }>;

const JOG_MM_S2 = 1000;

export class ManualMoves {
  private readonly device: TaskSurroundings;
  private readonly data: DataRecords;
  /** Apart from the tasks', so that a trial leaves the host's speeds and ramps as they were. */
  private readonly motion: MotionRecords;
  private jogging = false;
  private press = Number.NEGATIVE_INFINITY;
  private leaseEndsMs = 0;

  constructor(device: TaskSurroundings) {
    this.device = device;
    this.data = new DataRecords(device.image, device.axes, device.statusFlags);
    this.motion = new MotionRecords("A", device.axes, device.image);
  }

  forgetModes(): void {
    this.motion.reset();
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

  renewJog({ press }: Jog): Refusal {
    const { nowMs } = this.device.clock;
    if (press !== this.press || !this.jogging || !this.device.mover.movesByHand || nowMs > this.leaseEndsMs)
      return "The jog has ended. Press again.";
    this.leaseEndsMs = nowMs + JOG_LEASE_MS;
    return undefined;
  }

  jog(axis: Axis, { direction, speedMmS }: Jog): Refusal {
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

  runRecord(program: number, record: number): Refusal {
    const found = this.device.settings.programs.get(program)?.records.find(({ number }) => number === record);
    if (!found) return `Program ${program} has no ${recordLabel(record)}.`;
    const { instruction } = found;
    try {
      if (isMotionInstruction(instruction))
        return this.start(this.motion.run(instruction, program, record)?.legs ?? []);
      if (!isDataInstruction(instruction))
        return "This record only has a meaning in its program. Step through it.";
      this.data.run(instruction);
      return undefined;
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      return `${recordLabel(record)} cannot run: ${error.fault.detail}.`;
    }
  }

  move(planned: readonly PlannedMove[]): Refusal {
    const axisOf = (name: string): Axis => this.device.axes.find((axis) => axis.name === name) as Axis;
    return this.request(planned.map((move) => ({ ...move, axis: axisOf(move.axis), released: false })));
  }

  private start(legs: readonly Leg[]): Refusal {
    return this.request(
      legs.map((leg) => ({
        ...new Leg(leg.axis).settle(leg, false),
        place: undefined,
        switchMm: Number.NaN,
      })),
    );
  }

  private request(moves: readonly HandMove[]): Refusal {
    for (const { axis, targetMm } of moves) {
      const [lowerMm, upperMm] = axis.settings.limitsMm;
      if (targetMm < lowerMm || targetMm > upperMm)
        return `The target of ${axis.name}, ${targetMm.toFixed(2)} mm, is beyond its limits, ${lowerMm} to ${upperMm} mm.`;
    }
    this.device.mover.requestByHand(moves);
    return undefined;
  }
}
