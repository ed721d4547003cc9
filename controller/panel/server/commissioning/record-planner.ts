// Works out what a record would do now, by running the device's own interpreter on a copy of its memory.
import {
  type DataInstruction,
  DataRecords,
  isDataInstruction,
} from "../../../../spc200/language/data-records.ts";
import type { Instruction, MoveInstruction, Program } from "../../../../spc200/language/instruction.ts";
import {
  isMotionInstruction,
  type MotionInstruction,
  MotionRecords,
} from "../../../../spc200/language/motion-records.ts";
import { RecordFault, readWorkpieceKg } from "../../../../spc200/language/operands.ts";
import { INVALID_POSITION, positionSlot, toHundredths } from "../../../../spc200/memory.ts";
import { Axis } from "../../../../spc200/motion/axis/axis.ts";
import { Leg } from "../../../../spc200/motion/axis/leg.ts";
import { AXIS_NAMES, type AxisName, recordLabel } from "../../../../spc200/names.ts";
import { ProcessImage } from "../../../../spc200/process-image.ts";
import type { DeviceSettings } from "../../../../spc200/settings.ts";
import { readBit, signalAddress } from "../../../../spc200/signals.ts";
import { StatusFlags } from "../../../../spc200/status-flags.ts";
import { whyBeyondLimits } from "../../../scan/manual-moves.ts";
import type { ProgramPlace } from "./record-flow.ts";
import { ModeInheritance } from "./record-inheritance.ts";
import type { RecordPlan, RetainedWrite, ShownMove } from "./record-protocol.ts";

type PlanParts = Partial<Omit<RecordPlan, "source">>;

const ONLY_MODES =
  "This record moves nothing: it only sets modes for later ones. They get those from the program, so there is nothing to run.";
const ONLY_FLOW =
  "This record moves nothing: it steers the program's flow, and only has a meaning there. Step through it.";

export class RecordPlanner {
  private readonly project: DeviceSettings;
  private readonly image = new ProcessImage();
  /** They never scan: the interpreter only reads their settings and their target. */
  private readonly axes: readonly Axis[];
  private readonly motion: MotionRecords;
  private readonly data: DataRecords;
  private modes: ModeInheritance | undefined;

  constructor(project: DeviceSettings) {
    this.project = project;
    this.axes = AXIS_NAMES.flatMap((name) => {
      const settings = project.axes[name];
      return settings ? [new Axis(name, settings, project.scanMs, { report() {}, raise() {} })] : [];
    });
    this.motion = new MotionRecords("A", this.axes, this.image);
    this.data = new DataRecords(this.image, this.axes, new StatusFlags(this.axes, () => false));
  }

  plan(
    programs: ReadonlyMap<number, Program>,
    program: number,
    number: number,
    now: ProcessImage,
  ): RecordPlan {
    const record = programs.get(program)?.records.find((each) => each.number === number);
    const nothing = { source: record?.source ?? "", moves: [], writes: [], assumptions: [] };
    if (!record) return { ...nothing, refusal: `Program ${program} has no ${recordLabel(number)}.` };
    if (this.modes?.programs !== programs) this.modes = new ModeInheritance(programs, this.project);
    this.image.bytes.set(now.bytes);
    for (const { servo, index } of this.axes) servo.commandedMm = now.commandedMm[index];
    try {
      return { ...nothing, ...this.examine({ program, record }, this.modes) };
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      const { axis = "", detail } = error.fault;
      return { ...nothing, refusal: `${recordLabel(number)} cannot run: ${axis}${detail}.` };
    }
  }

  private examine(place: ProgramPlace, modes: ModeInheritance): PlanParts {
    const { instruction } = place.record;
    if (instruction.kind === "move" && instruction.targets.length > 0)
      return this.move(place, instruction, modes);
    if (isDataInstruction(instruction)) return this.write(instruction);
    if (instruction.kind === "iso") return { refusal: "An ISO program only runs as a whole." };
    if (instruction.kind !== "workpiece")
      return { refusal: isMotionInstruction(instruction) ? ONLY_MODES : ONLY_FLOW, onlyInProgram: true };
    const masses = instruction.rates.map(({ axis, value }) => {
      const kg = readWorkpieceKg(this.image, axis, value, this.axisOf(axis).settings.workpieceKg);
      return `${Number(kg.toFixed(2))} kg on ${axis}`;
    });
    return { effect: `It tunes for a workpiece of ${masses.join(" and ")}, also for the host's moves.` };
  }

  private move(place: ProgramPlace, instruction: MoveInstruction, modes: ModeInheritance): PlanParts {
    const trial = (settings: readonly MotionInstruction[]): readonly Leg[] => {
      this.motion.reset();
      for (const setting of settings) this.motion.run(setting, place.program, place.record.number);
      return this.motion.run(instruction, place.program, place.record.number)?.legs ?? [];
    };
    const inherited = modes.inherit(place, instruction, trial);
    if ("refusal" in inherited) return inherited;
    const { cautious, hastiest, origins, assumptions } = inherited;
    const hastiestMmS = trial(hastiest).map(({ speedMmS }) => speedMmS);
    const legs = trial(cautious).map((leg) => new Leg(leg.axis).settle(leg, false));
    const moves = legs.map((leg, at) => shown(leg, hastiestMmS[at]));
    const now = stateAssumptions(instruction, modes.programs);
    return { moves, origins, assumptions: [...assumptions, ...now], refusal: whyBeyondLimits(legs) };
  }

  private write(instruction: DataInstruction): PlanParts {
    if (instruction.kind === "writeBit" && instruction.bit.area !== "flag") {
      const output = signalAddress({ direction: "output", pin: instruction.bit.index });
      return { effect: `It sets output ${output} to ${Number(instruction.level)}, and leaves it so.` };
    }
    const before = this.cellsOf(instruction);
    if (instruction.kind === "storePosition")
      return { writes: before.map((cell) => ({ ...cell, after: "here" }) as RetainedWrite) };
    this.data.run(instruction);
    const after = this.cellsOf(instruction);
    return { writes: before.map((cell, at) => ({ ...cell, after: after[at].before }) as RetainedWrite) };
  }

  /** What the record writes to, with what each holds now. */
  private cellsOf(instruction: DataInstruction): Omit<RetainedWrite, "after">[] {
    const { registers, flagWords, positions } = this.image;
    if (instruction.kind === "writeBit") {
      const { index } = instruction.bit;
      return [{ area: "flag", index, before: Number(readBit(flagWords, index)) }];
    }
    const index = instruction.register;
    if ("value" in instruction) return [{ area: "register", index, before: registers[index] }];
    const axes = "axes" in instruction ? instruction.axes : instruction.values.map(({ axis }) => axis);
    return axes.map((axis) => {
      const hundredths = positions[positionSlot(axis, index)];
      return {
        area: "position",
        axis,
        index,
        before: hundredths === INVALID_POSITION ? null : hundredths / 100,
      };
    });
  }

  private axisOf(name: AxisName): Axis {
    return this.axes.find((axis) => axis.name === name) as Axis;
  }
}

/** The records that a run of the program would pass first are not run, so their work may not have been done. */
function stateAssumptions({ targets }: MoveInstruction, programs: ReadonlyMap<number, Program>): string[] {
  const anywhere = (holds: (instruction: Instruction) => boolean): boolean =>
    [...programs.values()].some(({ records }) => records.some(({ instruction }) => holds(instruction)));
  return targets.flatMap(({ axis, value }) => {
    const names = (entries: readonly { readonly axis: AxisName }[]): boolean =>
      entries.some((entry) => entry.axis === axis);
    const writes = (other: Instruction, register: number): boolean =>
      other.kind === "storePosition"
        ? other.register === register && other.axes.includes(axis)
        : (other.kind === "loadPosition" || other.kind === "addPosition") &&
          other.register === register &&
          names(other.values);
    return [
      ...(value.kind === "positionRegister" && anywhere((other) => writes(other, value.index))
        ? [
            `A program also writes ${axis}@${value.index}, so it may go elsewhere from here. Assumed: what that holds now.`,
          ]
        : []),
      ...(anywhere((other) => other.kind === "workpiece" && names(other.rates))
        ? [`A program sets the workpiece of ${axis} with M37. Assumed: the one that is set now.`]
        : []),
    ];
  });
}

function shown(leg: Leg, hastiestMmS: number): ShownMove {
  const { axis, relative, targetMm, shape, speedMmS, accelMmS2, decelMmS2, qualityClass } = leg;
  const fromMm = toHundredths(axis.servo.commandedMm) / 100;
  return {
    axis: axis.name,
    fromMm,
    relative,
    targetMm,
    shape,
    speedMmS,
    accelMmS2,
    decelMmS2,
    qualityClass,
    hastiestMmS,
  };
}
