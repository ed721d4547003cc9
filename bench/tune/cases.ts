// The plants that the tuning is searched on, and what a run on one of them costs.
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { Tuning } from "../../spc200/motion/tuning.ts";
import type { Draws } from "../motion/draws.ts";
import { HARSH_CASES } from "../motion/harsh.ts";
import { drawPlant, PHYSICS, type PlantSpec, SETS } from "../motion/matrix.ts";
import { drawMoves } from "../motion/moves.ts";
import { linkedPlant, ORDINARY_LINK, ordinaryPlant } from "../motion/ordinary.ts";
import type { MoveRecord } from "../motion/summary.ts";
import { runTrial, type TrialOptions } from "../motion/trial.ts";
import { idealMeasurements } from "../motion/ideal-measurements.ts";

const MOVES = 5;
const WATCH_S = 1.2;

export interface Case {
  readonly spec: PlantSpec;
  readonly options: Omit<TrialOptions, "onScan">;
  /** The overshoot that its column of the targets allows. */
  readonly overshootMm: number;
}

const SEEDS = [...SETS.tuning, ...SETS.validation];
const onBoth = (plant: typeof drawPlant): PlantSpec[] =>
  SEEDS.flatMap((seed) => PHYSICS.map((physics) => plant(seed, physics)));
const family = (weight: number, specs: PlantSpec[], overshootMm: number, options: Case["options"] = {}) => ({
  weight,
  cases: specs.map((spec): Case => ({ spec, options, overshootMm })),
});
const widened = (toleranceMm: number): PlantSpec[] =>
  onBoth(drawPlant).map((spec) => ({ ...spec, settings: { ...spec.settings, toleranceMm } }));

export const FAMILIES = {
  clean: family(5, onBoth(drawPlant), 0.5),
  ordinary: family(8, onBoth(ordinaryPlant), 1),
  harsh: family(
    3,
    Object.values(HARSH_CASES).flatMap((plant) => PHYSICS.map((physics) => plant(physics))),
    2,
  ),
  link: family(1.5, onBoth(linkedPlant), 2, ORDINARY_LINK),
  nameplate: family(1.5, onBoth(drawPlant), 1, { identify: false }),
  slow: family(0.5, widened(0.5), 2, { scanMs: 5 }),
  coarse: family(0.5, widened(2), 3, { link: { cycleMs: 5, delayMs: 5 } }),
};

export function drawCase(draws: Draws): Case {
  const families = Object.values(FAMILIES);
  let rest = draws.between(
    0,
    families.reduce((sum, { weight }) => sum + weight, 0),
  );
  const { cases } = families.find(({ weight }) => (rest -= weight) < 0) ?? families[0];
  return cases[Math.floor(draws.between(0, cases.length))];
}

const identified = new Map<Case, Measurements | undefined>();

function measurementsOf(item: Case): Measurements | undefined {
  if (item.options.identify === false) return undefined;
  if (!identified.has(item))
    identified.set(
      item,
      process.env.IDEAL
        ? ({
            ...idealMeasurements(item.spec, item.options),
            viscousPerS: item.spec.truth.viscousNsM / item.spec.truth.massKg,
          } as Measurements)
        : runTrial(item.spec, { ...item.options, moves: 0 }).measurements,
    );
  return identified.get(item);
}

export function runCase(
  item: Case,
  tuning: Tuning,
  seed: number,
  count = MOVES,
  watchS = WATCH_S,
): MoveRecord[] {
  const { spec, options } = item;
  const moves = drawMoves(spec.settings, spec.truth.startMm, count, seed);
  const measurements = measurementsOf(item);
  return runTrial(spec, { ...options, identify: false, measurements, moves, watchS, tuning }).records;
}

/** Rises smoothly through 0.5 at the limit, and ever more slowly beyond it. */
function beyond(value: number, limit: number): number {
  const power = Math.max(value / limit, 0) ** 4;
  return power / (1 + power) + (0.1 * Math.log(1 + power)) / 4;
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
    1.5 * beyond(extraMs, 300) +
    0.03 * Math.log(1 + restingVoltsS / 20) +
    0.1 * Math.log(1 + movingVoltsS / 300) +
    0.05 * Math.log(1 + followingMm / 2)
  );
}
