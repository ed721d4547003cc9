// Runs an ISO program with no axes, to find what is certain to fail.
import type { Memory } from "../memory.ts";
import { AXIS_NAMES, axisIndex } from "../names.ts";
import type { DeviceSettings } from "../settings.ts";
import { IsoError, type Point, type Segment } from "./action.ts";
import { interpret } from "./interpret.ts";
import type { Machine } from "./machine.ts";
import { checkWithinLimits } from "./path/limits.ts";
import type { IsoProgram } from "./program.ts";
import { MOST_SEGMENTS } from "./runner.ts";

/** Loops and subprograms may take this many steps, beyond what the text itself can give. */
const SPARE_STEPS = 50_000;
const STEPS_PER_BLOCK = 4;
const STEPS_PER_SEGMENT = 8;
const MOST_ERRORS = 20;
/** Shares of each axis's travel. They are uneven, so that no two starts are a shift or a mirror of each other. */
const STARTS = [
  [0.503, 0.471, 0.529, 0.487],
  [0.013, 0.967, 0.041, 0.949],
  [0.981, 0.059, 0.937, 0.023],
];
const ENDLESS_PATH = `The path has more than ${MOST_SEGMENTS} segments. End the loop, or break the path with a dwell.`;

type Surroundings = Pick<DeviceSettings, "axes" | "iso">;

/** How far a dry run got. What comes after is checked only when the program runs. */
export type Reach =
  | { readonly until: "end" }
  | { readonly until: "live-value" | "start-position" | "step-limit"; readonly line: number };

export type DryRunNote = Pick<IsoError, "line" | "column" | "message">;

export interface DryRun {
  readonly errors: readonly IsoError[];
  /** About values that only a run can tell. One a line. */
  readonly warnings: readonly DryRunNote[];
  readonly reach: Reach;
}

/** An error counts only if it comes up, with the same figures, wherever the axes stand at the start. */
export function dryRun(program: IsoProgram, surroundings: Surroundings): DryRun {
  const [firstStart, ...otherStarts] = STARTS;
  const warnings = new Map<number, DryRunNote>();
  const first = runFrom(firstStart, program, surroundings, (line, column, message) => {
    if (warnings.size < MOST_ERRORS && !warnings.has(line)) warnings.set(line, { line, column, message });
  });
  let { errors } = first;
  for (const start of otherStarts) {
    if (errors.length === 0) break;
    const others = runFrom(start, program, surroundings).errors;
    errors = errors.filter((error) =>
      others.some(({ line, message }) => line === error.line && message === error.message),
    );
  }
  return { errors, warnings: [...warnings.values()], reach: first.reach };
}

class LiveValueRead extends Error {}

/** It takes every write, and ends the run at the first read. */
function unknownWords<Words extends object>(): Words {
  const refuse = (): never => {
    throw new LiveValueRead();
  };
  return new Proxy({} as Words, { get: refuse, set: () => true });
}

function runFrom(
  shares: readonly number[],
  program: IsoProgram,
  { axes, iso }: Surroundings,
  warn?: Machine["warn"],
): Omit<DryRun, "warnings"> {
  let position: Point = AXIS_NAMES.map((name, index) => {
    const [lowerMm, upperMm] = axes[name]?.limitsMm ?? [0, 0];
    return lowerMm + shares[index] * (upperMm - lowerMm);
  });
  const memory: Memory = { registers: unknownWords(), flagWords: unknownWords(), positions: unknownWords() };
  const actions = interpret(program, {
    settings: iso,
    axes: AXIS_NAMES.filter((name) => axes[name]),
    memory,
    commandedMm: (name) => position[axisIndex(name)],
    warn,
  });
  const errors: IsoError[] = [];
  let stepsLeft = SPARE_STEPS + STEPS_PER_BLOCK * program.blockLines.length;
  let pathSegments = 0;
  let line = 1;
  try {
    for (const action of actions) {
      if (action.kind !== "idle") line = action.line;
      if (action.kind === "segment") {
        position = action.to;
        if (++pathSegments > MOST_SEGMENTS) throw new IsoError(ENDLESS_PATH, line);
        noteBeyondLimits(action, axes, errors);
      } else if (action.kind !== "idle") pathSegments = 0;
      // A path that is still growing is followed on, to catch a loop that never lets it end.
      if (--stepsLeft < 0 && -stepsLeft > STEPS_PER_SEGMENT * pathSegments)
        return { errors, reach: { until: "step-limit", line } };
    }
    return { errors, reach: { until: "end" } };
  } catch (error) {
    if (error instanceof LiveValueRead) return { errors, reach: { until: "live-value", line } };
    if (!(error instanceof IsoError)) throw error;
    return { errors: [...errors, error], reach: { until: "start-position", line: error.line } };
  }
}

function noteBeyondLimits(segment: Segment, axes: Surroundings["axes"], errors: IsoError[]): void {
  if (errors.length >= MOST_ERRORS) return;
  try {
    checkWithinLimits(segment, axes);
  } catch (error) {
    if (!(error instanceof IsoError)) throw error;
    if (!errors.some(({ line }) => line === error.line)) errors.push(error);
  }
}
