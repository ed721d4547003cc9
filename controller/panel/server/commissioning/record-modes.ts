// The modes that a move inherits from other records, and which of them to take where the program leaves a choice.
import type {
  Instruction,
  MoveInstruction,
  MoveShape,
  Program,
  Rate,
} from "../../../../spc200/language/instruction.ts";
import type { MotionInstruction } from "../../../../spc200/language/motion-records.ts";
import { RecordFault } from "../../../../spc200/language/operands.ts";
import type { Leg } from "../../../../spc200/motion/axis/leg.ts";
import { type AxisName, recordLabel } from "../../../../spc200/names.ts";
import type { DeviceSettings } from "../../../../spc200/settings.ts";
import { type Origin, type Place, TaskFlow } from "./record-flow.ts";

/** What a record says about one mode, as a record of its own that moves nothing. */
interface Setting {
  readonly instruction: MotionInstruction;
  readonly rate?: Rate;
}

interface Mode {
  readonly axis: AxisName;
  /** G00 ignores it. */
  readonly isRate?: true;
  settingIn(instruction: Instruction): Setting | undefined;
  words(leg: Leg): string;
  /** The lowest is the safe choice. Left out: no choice is safe. */
  haste?(leg: Leg): number;
}

/** Runs these on a task that has just started, then the move itself, and returns its legs. */
export type Trial = (settings: readonly MotionInstruction[]) => readonly Leg[];

export interface Inherited {
  readonly settings: readonly MotionInstruction[];
  readonly origins?: string;
  readonly assumptions: readonly string[];
  readonly refusal?: string;
}

/** From the gentlest: G02 has twice the peak acceleration of G01. */
const SHAPES: Record<MoveShape, { readonly code: string; readonly haste: number }> = {
  trapezoid: { code: "G01", haste: 0 },
  sine: { code: "G02", haste: 1 },
  fastest: { code: "G00", haste: 2 },
};
const NO_MOVE = { kind: "move", targets: [], speeds: [] } as const;

function rounded(value: number): number {
  return Number(value.toFixed(1));
}

function ramp(axis: AxisName, kind: "acceleration" | "deceleration"): Mode {
  const [code, key] = kind === "acceleration" ? ["G08", "accelMmS2" as const] : ["G09", "decelMmS2" as const];
  return {
    axis,
    isRate: true,
    settingIn: (instruction) => {
      const own =
        instruction.kind === kind ? instruction.rates.find((rate) => rate.axis === axis) : undefined;
      return own && { instruction: { kind, rates: [own] }, rate: own.value };
    },
    words: (leg) => `${code} ${axis} (${rounded(leg[key])} mm/s²)`,
    haste: (leg) => leg[key],
  };
}

function modesOfAxis(axis: AxisName): Mode[] {
  const speed: Mode = {
    axis,
    isRate: true,
    settingIn: (instruction) => {
      const own =
        instruction.kind === "move" ? instruction.speeds.find((rate) => rate.axis === axis) : undefined;
      return own && { instruction: { ...NO_MOVE, speeds: [own] }, rate: own.value };
    },
    words: ({ speedMmS }) => `F${axis} (${rounded(speedMmS)} mm/s)`,
    haste: ({ speedMmS }) => speedMmS,
  };
  const quality: Mode = {
    axis,
    settingIn: (instruction) => {
      const own =
        instruction.kind === "quality" ? instruction.classes.find((entry) => entry.axis === axis) : undefined;
      return own && { instruction: { kind: "quality", classes: [own] } };
    },
    words: ({ qualityClass }) => `G61 ${axis}${qualityClass}`,
    haste: ({ qualityClass }) => -qualityClass,
  };
  return [speed, ramp(axis, "acceleration"), ramp(axis, "deceleration"), quality];
}

/** The shape comes before the rates, since it decides whether they count. */
function modesOf({ targets }: MoveInstruction): Mode[] {
  const [{ axis }] = targets;
  const distance: Mode = {
    axis,
    settingIn: (instruction) =>
      instruction.kind === "move" && instruction.relative !== undefined
        ? { instruction: { ...NO_MOVE, relative: instruction.relative } }
        : undefined,
    words: ({ relative }) => (relative ? "G91" : "G90"),
  };
  const shape: Mode = {
    axis,
    settingIn: (instruction) =>
      instruction.kind === "move" && instruction.shape
        ? { instruction: { ...NO_MOVE, shape: instruction.shape } }
        : undefined,
    words: (leg) => SHAPES[leg.shape].code,
    haste: (leg) => SHAPES[leg.shape].haste,
  };
  return [distance, shape, ...targets.flatMap((target) => modesOfAxis(target.axis))];
}

/** One value that a mode may have when the record is reached. */
interface Option {
  readonly setting: Setting | undefined;
  readonly from: string;
  readonly words: string;
  readonly haste: number;
}

/** Of one set of programs. It keeps what it has worked out of their flow. */
export class ProgramModes {
  readonly programs: ReadonlyMap<number, Program>;
  private readonly mains: readonly number[];
  private readonly hostOrders: boolean;
  private readonly flows = new Map<number, TaskFlow>();

  constructor(programs: ReadonlyMap<number, Program>, { mode, tasks }: DeviceSettings) {
    this.programs = programs;
    this.mains = [...new Set(Object.values(tasks))];
    this.hostOrders = mode === "record-select";
  }

  /** Throws the RecordFault of a register that the move needs. */
  inherit(place: Place, move: MoveInstruction, trial: Trial): Inherited {
    const settings: MotionInstruction[] = [];
    const assumptions = new Set<string>();
    const wordsByOrigin = new Map<string, string[]>();
    for (const mode of modesOf(move)) {
      if (mode.settingIn(move) || (mode.isRate && trial(settings)[0].shape === "fastest")) continue;
      const optionOf = (origin: Origin): Option => {
        const setting = origin === "start" ? undefined : mode.settingIn(origin.record.instruction);
        const legs = trial(setting ? [...settings, setting.instruction] : settings);
        const leg = legs.find(({ axis }) => axis.name === mode.axis) as Leg;
        return {
          setting,
          from: nameOf(origin, place),
          words: mode.words(leg),
          haste: mode.haste?.(leg) ?? 0,
        };
      };
      const origins = this.origins(place, mode, assumptions);
      const [taken, ...others] = origins.map(optionOf).sort((a, b) => a.haste - b.haste);
      const other = others.findLast(({ words }) => words !== taken.words);
      if (other) {
        const both = `The program can get here with ${taken.words} from ${taken.from}, or ${other.words} from ${other.from}`;
        const remedy = "so the target is not certain. Write G90 or G91 in the record, or step to it.";
        if (!mode.haste) return { settings, assumptions: [], refusal: `${both}, ${remedy}` };
        assumptions.add(`${both}. The first is taken, as the more cautious.`);
      }
      if (this.hostOrders && this.rivals(place, mode).some((rival) => differs(taken, () => optionOf(rival))))
        assumptions.add(
          "The host may order the records in any sequence, and so give this one other modes. Assumed: the sequence as written.",
        );
      if (!taken.setting) continue;
      const { instruction, rate } = taken.setting;
      settings.push(instruction);
      wordsByOrigin.set(taken.from, [...(wordsByOrigin.get(taken.from) ?? []), taken.words]);
      if (rate?.kind === "positionRegister")
        assumptions.add(`${taken.from} reads ${mode.axis}@${rate.index}. Assumed: what that holds now.`);
    }
    const origins = [...wordsByOrigin].map(([from, words]) => `${words.join(", ")} from ${from}`).join("; ");
    return { settings, origins: origins ? `It takes ${origins}.` : undefined, assumptions: [...assumptions] };
  }

  /** At least one, and one for each distinct setting. */
  private origins(place: Place, mode: Mode, assumptions: Set<string>): Origin[] {
    const sets = (instruction: Instruction): boolean => mode.settingIn(instruction) !== undefined;
    if (!this.hostOrders) {
      const inTasks = this.mains.flatMap((main) => this.flowOf(main).origins(place, sets));
      if (inTasks.length > 0) return distinct(inTasks, mode);
      const alone = this.flowOf(place.program).origins(place, sets);
      const assumed =
        alone.length > 0 ? "its program is started as a main program" : "the records above it have run";
      assumptions.add(`No task of the project gets to this record. Assumed: ${assumed}.`);
      if (alone.length > 0) return distinct(alone, mode);
    }
    const above = this.placesIn(place.program).filter(({ record }) => record.number < place.record.number);
    return [above.findLast(({ record }) => sets(record.instruction)) ?? "start"];
  }

  /** In Record Select any record may have come before, or none. */
  private rivals({ program }: Place, mode: Mode): Origin[] {
    return distinct(["start", ...this.placesIn(program)], mode);
  }

  private placesIn(program: number): Place[] {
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

function distinct(origins: readonly Origin[], mode: Mode): Origin[] {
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

function nameOf(origin: Origin, { program }: Place): string {
  if (origin === "start") return "the task's start";
  return (
    recordLabel(origin.record.number) + (origin.program === program ? "" : ` of program ${origin.program}`)
  );
}
