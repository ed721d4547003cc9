// The plants that the tuning is searched on, and what a run on one of them costs.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { Tuning } from "../../spc200/motion/tuning.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { measureMargins } from "../motion/margins.ts";
import { drawMoves, fastestOrder } from "../motion/moves.ts";
import { Draws } from "../motion/plants/draws.ts";
import { HARSH_CASES } from "../motion/plants/harsh.ts";
import {
  drawPlant,
  PHYSICS,
  type PlantSpec,
  SETS,
  standardPlant,
  VALVE_CURVES,
  withValveCurve,
} from "../motion/plants/matrix.ts";
import { linkedPlant, ORDINARY_LINK, ordinaryPlant } from "../motion/plants/ordinary.ts";
import { LONG_MOVE_MOST_S } from "../motion/report/targets.ts";
import type { MoveRecord } from "../motion/summary.ts";
import { runTrial, type TrialOptions, type TrialResult } from "../motion/trial.ts";

const MOVES = 8;
const PEAK_SENSITIVITY = 3;
const LONG_MOVE_LEAST_S = 0.4;
const WATCH_S = 1.5;

export interface Case {
  readonly spec: PlantSpec;
  readonly options: Omit<TrialOptions, "onScan">;
  /** What its column of the targets allows. */
  readonly overshootMm: number;
  readonly extraMs: number;
}

const SEEDS = [...SETS.tuning, ...SETS.validation];
const onBoth = (plant: typeof drawPlant): PlantSpec[] =>
  SEEDS.flatMap((seed) => PHYSICS.map((physics) => plant(seed, physics)));
const family = (
  weight: number,
  specs: PlantSpec[],
  overshootMm: number,
  extraMs: number,
  options: Case["options"] = {},
) => ({
  weight,
  cases: specs.map((spec): Case => ({ spec, options, overshootMm, extraMs })),
});
const widened = (toleranceMm: number): PlantSpec[] =>
  onBoth(drawPlant).map((spec) => ({ ...spec, settings: { ...spec.settings, toleranceMm } }));

const standard = (changes: Partial<AxisSettings>[]): PlantSpec[] =>
  changes.flatMap((change) => PHYSICS.map((physics) => standardPlant(physics, change)));
const FACTORS = [0.5, 2].flatMap((gain) =>
  [0.5, 2].flatMap((damping) => [0.5, 2].map((filter) => ({ gain, damping, filter }))),
);
const reloaded = (spec: PlantSpec, factor: number): PlantSpec => ({
  ...spec,
  settings: { ...spec.settings, toleranceMm: 0.5 },
  later: { changes: { massKg: factor * spec.truth.massKg } },
});
const SHAPES = [
  {},
  { massKg: 3 },
  { massKg: 20 },
  { angleDeg: 90 },
  { rodMm: 10 },
  { strokeMm: 1250, limitsMm: [0, 1250] as const },
  { strokeMm: 200, limitsMm: [0, 200] as const },
];

export const FAMILIES = {
  clean: family(5, onBoth(drawPlant), 0.5, 150),
  ordinary: family(7, onBoth(ordinaryPlant), 1, 250),
  sticking: family(
    4,
    SEEDS.map((seed) => ordinaryPlant(seed, "built-in")),
    1,
    250,
  ),
  harsh: family(
    3,
    Object.values(HARSH_CASES).flatMap((plant) => PHYSICS.map((physics) => plant(physics))),
    2,
    400,
  ),
  pushed: family(
    0.7,
    onBoth(ordinaryPlant).map((spec) => ({
      ...reloaded(spec, 1),
      later: { forceStepN: 0.1 * spec.truth.boreMm ** 2 },
    })),
    2,
    400,
  ),
  reloaded: family(
    0.7,
    standard([{ massKg: 9 }, { massKg: 15 }]).flatMap((spec) => [
      reloaded(spec, 1 / 3),
      reloaded(spec, 30 / spec.truth.massKg),
    ]),
    2,
    400,
  ),
  factors: family(0.7, standard(FACTORS), 3, 700),
  link: family(1.5, onBoth(linkedPlant), 2, 400, ORDINARY_LINK),
  long: family(
    1,
    VALVE_CURVES.flatMap((curve) => standard([{}]).map((spec) => withValveCurve(spec, curve))),
    0.5,
    0,
    {
      moves: [450, 50, 450, 50, 450].map((targetMm) =>
        fastestOrder(standardPlant("built-in").settings, targetMm),
      ),
    },
  ),
  nameplate: family(1.5, onBoth(drawPlant), 1, 250, { identify: false }),
  usual: family(1.5, standard(SHAPES), 0.4, 120, { identify: false }),
  slow: family(0.5, widened(0.5), 2, 400, { scanMs: 5 }),
  slowest: family(0.5, widened(1), 2, 400, { scanMs: 10, identify: false }),
  guessed: family(0.7, onBoth(linkedPlant), 2, 400, { identify: false }),
  coarse: family(0.5, widened(2), 3, 400, { link: { cycleMs: 5, delayMs: 5 } }),
};

export function drawCase(draws: Draws): Case {
  const tickets = Object.values(FAMILIES).flatMap(({ weight, cases }) =>
    Array<Case[]>(Math.round(10 * weight)).fill(cases),
  );
  const cases = tickets[Math.floor(draws.between(0, tickets.length))];
  return cases[Math.floor(draws.between(0, cases.length))];
}

/** Identification takes longer than the moves, so its results are kept in a folder that all threads share. */
export function measurementsOf({ spec, options }: Case, folder: string): Measurements | undefined {
  if (options.identify === false) return undefined;
  const { gain, damping, filter, toleranceMm, ...nameplate } = spec.settings;
  const key = JSON.stringify([spec.physics, spec.truth, nameplate, options]);
  const file = join(folder, `${createHash("sha256").update(key).digest("hex")}.json`);
  if (!existsSync(file)) {
    writeFileSync(`${file}.${threadId}`, JSON.stringify(runTrial(spec, { ...options, moves: 0 })));
    renameSync(`${file}.${threadId}`, file);
  }
  return (JSON.parse(readFileSync(file, "utf8")) as TrialResult).measurements;
}

/** A real axis fits the model less well than a simulated one, so every other run gets measurements that are off. */
function blurred(found: Measurements, draws: Draws): Measurements {
  if (draws.chance(0.5)) return found;
  const offVolts = draws.between(-0.02, 0.02);
  const frictionFactor = draws.logBetween(0.8, 1.25);
  return {
    ...found,
    delayS: found.delayS + draws.between(-0.001, 0.001),
    deadLengthMm: found.deadLengthMm * draws.logBetween(0.8, 1.25),
    frictionMmS2: found.frictionMmS2 * frictionFactor,
    breakawayMmS2: found.breakawayMmS2 * frictionFactor * draws.logBetween(1, 1.15),
    curveVolts: found.curveVolts?.map((volts) => volts + offVolts),
  };
}

/** The mean of a few moves, and of the loop's margins. */
export function costOfRun(item: Case, tuning: Tuning, seed: number, folder: string): number {
  const { spec, options } = item;
  const moves = options.moves ?? drawMoves(spec.settings, spec.truth.startMm, MOVES, seed);
  const found = measurementsOf(item, folder);
  const measurements = found && blurred(found, new Draws(seed));
  const { records } = runTrial(
    { ...spec, truth: { ...spec.truth, seed: spec.physics === "built-in" ? seed : spec.truth.seed } },
    {
      ...options,
      identify: false,
      measurements,
      moves,
      watchS: WATCH_S,
      tuning,
    },
  );
  const analysed =
    spec.physics === "built-in" &&
    [FAMILIES.clean, FAMILIES.ordinary].some(({ cases }) => cases.includes(item));
  const margins =
    found && analysed
      ? 0.25 * Math.log(1 + (measureMargins(spec, found, tuning).peakSensitivity / PEAK_SENSITIVITY) ** 5)
      : 0;
  return margins + records.reduce((sum, record) => sum + costOf(item, record), 0) / records.length;
}

/** Rises smoothly through 0.5 at the limit, and ever more slowly beyond it. */
function beyond(value: number, limit: number): number {
  const power = Math.max(value / limit, 0) ** 4;
  return power / (1 + power) + (0.2 * Math.log(1 + power)) / 4;
}

/** Smooth stand-ins for the targets, so that a near miss counts before it is one. */
export function costOf(item: Case, record: MoveRecord): number {
  const {
    toleranceMm,
    fault,
    watchedErrorMm,
    overshootMm,
    extraMs = 0,
    restingVoltsS,
    movingVoltsS,
    followingMm,
  } = record;
  return (
    (fault ? 4 : 0) +
    2 * beyond(watchedErrorMm, 1.1 * toleranceMm) +
    beyond(overshootMm, 1.2 * item.overshootMm) +
    (item.options.moves
      ? beyond(record.durationS - LONG_MOVE_LEAST_S, LONG_MOVE_MOST_S - LONG_MOVE_LEAST_S)
      : beyond(extraMs, 1.1 * item.extraMs)) +
    0.12 * beyond(restingVoltsS, 25) +
    0.1 * Math.log(1 + movingVoltsS / 300) +
    0.06 * Math.log(1 + followingMm / 0.7)
  );
}
