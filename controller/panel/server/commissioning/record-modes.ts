// The modes that a move can inherit from other records: how each is set, named, and ranked for caution.
import type {
  Instruction,
  MoveInstruction,
  MoveShape,
  Rate,
} from "../../../../spc200/language/instruction.ts";
import type { MotionInstruction } from "../../../../spc200/language/motion-records.ts";
import type { Leg } from "../../../../spc200/motion/axis/leg.ts";
import type { AxisName } from "../../../../spc200/names.ts";

/** What a record says about one mode, as a record of its own that moves nothing. */
export interface Setting {
  readonly instruction: MotionInstruction;
  readonly rate?: Rate;
}

export interface ModalSetting {
  readonly axis: AxisName;
  /** G00 ignores it. */
  readonly isRate?: true;
  settingIn(instruction: Instruction): Setting | undefined;
  words(leg: Leg): string;
  /** The lowest is the safe choice. Left out: no choice is safe. */
  haste?(leg: Leg): number;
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

function ramp(axis: AxisName, kind: "acceleration" | "deceleration"): ModalSetting {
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

function modesOfAxis(axis: AxisName): ModalSetting[] {
  const speed: ModalSetting = {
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
  const quality: ModalSetting = {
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
export function modesOf({ targets }: MoveInstruction): ModalSetting[] {
  const [{ axis }] = targets;
  const distance: ModalSetting = {
    axis,
    settingIn: (instruction) =>
      instruction.kind === "move" && instruction.relative !== undefined
        ? { instruction: { ...NO_MOVE, relative: instruction.relative } }
        : undefined,
    words: ({ relative }) => (relative ? "G91" : "G90"),
  };
  const shape: ModalSetting = {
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
