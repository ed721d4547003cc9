// What the device is told about itself. The project file declares ranges, defaults and help.
import type { IsoSettings } from "./iso/settings.ts";
import type { Program, QualityClass } from "./language/instruction.ts";
import { AXIS_NAMES, type AxisName, type Mode, type TaskName } from "./names.ts";

/** Either we work the clamp, through an output, or the PLC does and says so on an input. 1 is released. */
export interface ClampSettings {
  readonly outputPin?: number;
  readonly inputPin?: number;
  readonly releaseMs: number;
  readonly engageMs: number;
  /** Left out: it stays released while the regulator is on. */
  readonly afterMs?: number;
}

export interface AxisSettings {
  readonly strokeMm: number;
  readonly boreMm: number;
  readonly massKg: number;
  readonly workpieceKg: number;
  readonly rodMm: number;
  readonly angleDeg: number;
  readonly supplyBar: number;
  readonly valveLpm: number;
  /** From the axis zero, the cylinder's lower end. The drives take a sensor's fitting offset off. */
  readonly zeroMm: number;
  /** From the project zero. */
  readonly limitsMm: readonly [lower: number, upper: number];
  /** For messages only: what the project file gave in place of `limitsMm`. */
  readonly endPositionsMm?: readonly [lower: number, upper: number];
  readonly maxSpeedMmS: number;
  readonly maxAccelMmS2: number;
  readonly toleranceMm: number;
  readonly qualityClass: QualityClass;
  readonly timeoutS: number;
  readonly gain: number;
  readonly damping: number;
  readonly filter: number;
  readonly clamp?: ClampSettings;
}

export interface StartingPosition {
  readonly axis: AxisName;
  readonly register: number;
  readonly name?: string;
  /** Left out: the register has a name, and stays invalid until it is written. */
  readonly hundredths?: number;
}

/** Plain data: it crosses threads. */
export interface DeviceSettings {
  readonly mode: Mode;
  /** Program numbers. */
  readonly tasks: Readonly<Partial<Record<TaskName, number>>>;
  readonly programs: ReadonlyMap<number, Program>;
  readonly selfTestMs: number;
  readonly inputFilterMs: number;
  readonly scanMs: number;
  readonly recordsPerScan: number;
  readonly iso: IsoSettings;
  readonly g25: "target" | "path";
  /** The input that reports the valves' 24 V supply. */
  readonly valveSupplyPin?: number;
  /** For each Modbus server, the inputs that it carries: one word a module. */
  readonly serverInputs?: readonly (readonly number[])[];
  readonly axes: Readonly<Partial<Record<AxisName, AxisSettings>>>;
  readonly positions: readonly StartingPosition[];
}

/** The key of the project file that a message about the limits must name. */
export function limitsKeyOf(axis?: { readonly endPositionsMm?: unknown }): "limitsMm" | "endPositionsMm" {
  return axis?.endPositionsMm ? "endPositionsMm" : "limitsMm";
}

/** Whether one server carries all these inputs of module 0. A host's write brings them at once; wires are skewed. */
export function arriveTogether(
  { serverInputs }: Pick<DeviceSettings, "serverInputs">,
  mask: number,
): boolean {
  for (let i = 0; serverInputs && i < serverInputs.length; i++)
    if ((serverInputs[i][0] & mask) === mask) return true;
  return false;
}

/** The axis whose clamp this output works. No program may write it. */
export function clampOnOutput(axes: DeviceSettings["axes"], pin: number): AxisName | undefined {
  return AXIS_NAMES.find((name) => axes[name]?.clamp?.outputPin === pin);
}
