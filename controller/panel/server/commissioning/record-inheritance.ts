// Finds the records that a move inherits its modes from, and takes the cautious side where there is a choice.
import type { Instruction, MoveInstruction, Program } from "../../../../spc200/language/instruction.ts";
import type { MotionInstruction } from "../../../../spc200/language/motion-records.ts";
import { RecordFault } from "../../../../spc200/language/operands.ts";
import type { Leg } from "../../../../spc200/motion/axis/leg.ts";
import { recordLabel } from "../../../../spc200/names.ts";
import type { DeviceSettings } from "../../../../spc200/settings.ts";
import { type Origin, type ProgramPlace, TaskFlow } from "./record-flow.ts";
import { type ModalSetting, modesOf, type Setting } from "./record-modes.ts";

/** Runs these on a task that has just started, then the move itself, and returns its legs. */
export type TryMove = (settings: readonly MotionInstruction[]) => readonly Leg[];

export type Inherited =
  | { readonly refusal: string }
  | {
      /** The two differ where the ways to the record do. */
      readonly cautious: readonly MotionInstruction[];
      readonly hastiest: readonly MotionInstruction[];
      readonly origins: string | undefined;
      readonly assumptions: readonly string[];
    };

/** A mode that the record does not set itself. */
interface Question {
  readonly mode: ModalSetting;
  /** At least one, and one for each distinct setting. */
  readonly origins: readonly Origin[];
  /** In Record Select any record may have come before, or none. */
  readonly rivals: readonly Origin[];
  readonly assumption?: string;
}

/** One value that a mode may have when the record is reached. */
interface Option {
  readonly setting: Setting | undefined;
  readonly from: string;
  readonly words: string;
  readonly haste: number;
}

const AS_WRITTEN =
  "The host may order the records in any sequence, and so give this one other modes. Assumed: the sequence as written.";
const UNREACHED = "No task of the project gets to this record. Assumed:";
const KEPT_RECORDS = 1000;

/** Of one set of programs. It keeps what it has worked out of their flow. */
export class ModeInheritance {
  readonly programs: ReadonlyMap<number, Program>;
  private readonly mains: readonly number[];
  private readonly hostOrders: boolean;
  private readonly flows = new Map<number, TaskFlow>();
  private readonly questions = new Map<string, readonly Question[]>();

  constructor(programs: ReadonlyMap<number, Program>, { mode, tasks }: DeviceSettings) {
    this.programs = programs;
    this.mains = [...new Set(Object.values(tasks))];
    this.hostOrders = mode === "record-select";
  }

  /** Throws the RecordFault of a register that the move needs. */
  inherit(place: ProgramPlace, move: MoveInstruction, trial: TryMove): Inherited {
    const [cautious, hastiest]: MotionInstruction[][] = [[], []];
    const assumptions = new Set<string>();
    const wordsByOrigin = new Map<string, string[]>();
    for (const { mode, origins, rivals, assumption } of this.questionsOf(place, move)) {
      if (mode.isRate && trial(cautious)[0].shape === "fastest") continue;
      const optionOf = (origin: Origin): Option => {
        const setting = origin === "start" ? undefined : mode.settingIn(origin.record.instruction);
        const legs = trial(setting ? [...cautious, setting.instruction] : cautious);
        const leg = legs.find(({ axis }) => axis.name === mode.axis) as Leg;
        return {
          setting,
          from: nameOf(origin, place),
          words: mode.words(leg),
          haste: mode.haste?.(leg) ?? 0,
        };
      };
      const [taken, ...others] = origins.map(optionOf).sort((a, b) => a.haste - b.haste);
      const other = others.findLast(({ words }) => words !== taken.words);
      if (assumption) assumptions.add(assumption);
      if (other) {
        const both = `The program can get here with ${taken.words} from ${taken.from}, or ${other.words} from ${other.from}`;
        if (!mode.haste)
          return { refusal: `${both}, so the target is not certain. Write G90 or G91 in the record.` };
        assumptions.add(`${both}. The first is taken, as the more cautious.`);
      }
      if (rivals.some((rival) => differs(taken, () => optionOf(rival)))) assumptions.add(AS_WRITTEN);
      const { setting: hasty } = other ?? taken;
      if (hasty) hastiest.push(hasty.instruction);
      if (!taken.setting) continue;
      const { instruction, rate } = taken.setting;
      cautious.push(instruction);
      wordsByOrigin.set(taken.from, [...(wordsByOrigin.get(taken.from) ?? []), taken.words]);
      if (rate?.kind === "positionRegister")
        assumptions.add(`${taken.from} reads ${mode.axis}@${rate.index}. Assumed: what that holds now.`);
    }
    const origins = [...wordsByOrigin].map(([from, words]) => `${words.join(", ")} from ${from}`).join("; ");
    return {
      cautious,
      hastiest,
      origins: origins ? `It takes ${origins}.` : undefined,
      assumptions: [...assumptions],
    };
  }

  /** A page asks again whenever a register changes, and this part depends on none. */
  private questionsOf(place: ProgramPlace, move: MoveInstruction): readonly Question[] {
    const key = `${place.program} ${place.record.number}`;
    const questions =
      this.questions.get(key) ??
      modesOf(move).flatMap((mode) => (mode.settingIn(move) ? [] : this.question(place, mode)));
    if (this.questions.size >= KEPT_RECORDS) this.questions.clear();
    this.questions.set(key, questions);
    return questions;
  }

  private question(place: ProgramPlace, mode: ModalSetting): Question {
    const sets = (instruction: Instruction): boolean => mode.settingIn(instruction) !== undefined;
    const places = this.placesIn(place.program);
    const above = places.findLast(
      ({ record }) => record.number < place.record.number && sets(record.instruction),
    );
    if (this.hostOrders)
      return { mode, origins: [above ?? "start"], rivals: distinct(["start", ...places], mode) };
    const inTasks = this.mains.flatMap((main) => this.flowOf(main).origins(place, sets));
    if (inTasks.length > 0) return { mode, origins: distinct(inTasks, mode), rivals: [] };
    const alone = distinct(this.flowOf(place.program).origins(place, sets), mode);
    return alone.length > 0
      ? {
          mode,
          origins: alone,
          rivals: [],
          assumption: `${UNREACHED} its program is started as a main program.`,
        }
      : {
          mode,
          origins: [above ?? "start"],
          rivals: [],
          assumption: `${UNREACHED} the records above it have run.`,
        };
  }

  private placesIn(program: number): ProgramPlace[] {
    return (this.programs.get(program)?.records ?? []).map((record) => ({ program, record }));
  }

  private flowOf(main: number): TaskFlow {
    // Only the tasks' are kept, and the latest other: each holds all the programs.
    if (!this.flows.has(main)) {
      for (const kept of this.flows.keys()) if (!this.mains.includes(kept)) this.flows.delete(kept);
      this.flows.set(main, new TaskFlow(this.programs, main));
    }
    return this.flows.get(main) as TaskFlow;
  }
}

function distinct(origins: readonly Origin[], mode: ModalSetting): Origin[] {
  const bySetting = new Map<string, Origin>();
  for (const origin of origins) {
    const key = JSON.stringify(origin === "start" ? undefined : mode.settingIn(origin.record.instruction));
    if (!bySetting.has(key)) bySetting.set(key, origin);
  }
  return [...bySetting.values()];
}

function differs(taken: Option, rival: () => Option): boolean {
  try {
    return rival().words !== taken.words;
  } catch (error) {
    if (error instanceof RecordFault) return true;
    throw error;
  }
}

function nameOf(origin: Origin, { program }: ProgramPlace): string {
  if (origin === "start") return "the task's start";
  return (
    recordLabel(origin.record.number) + (origin.program === program ? "" : ` of program ${origin.program}`)
  );
}
