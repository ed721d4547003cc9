// The figures that the regulator is meant to reach.

import { judged, mm, ms, percent } from "../../table.ts";
import type { Job } from "../jobs.ts";
import { fastestOrder } from "../moves.ts";
import { type Physics, type PlantSpec, standardPlant, withValveCurve } from "../plants/matrix.ts";
import type { Summary } from "../summary.ts";

export interface Figure {
  readonly name: string;
  readonly value: (summary: Summary) => number;
  readonly show: (value: number) => string;
  /** Neither: it is only reported. */
  readonly least?: number;
  readonly most?: number;
}

const DONE: Figure = { name: "Done", value: (s) => s.donePercent, show: percent };
const STAYED: Figure = { name: "Stayed for 2 s", value: (s) => s.stayedPercent, show: percent };
const FAULTS: Figure = { name: "Faults", value: (s) => s.faults, show: String };
const END_STOPS: Figure = { name: "End stops", value: (s) => s.endStops, show: String };
const IMPACT: Figure = {
  name: "Hardest impact",
  value: (s) => s.impactMmS,
  show: (mmS) => `${mmS.toFixed(0)} mm/s`,
};
const OVERSHOOT: Figure = { name: "Overshoot, 99 %", value: (s) => s.overshootMm.p99, show: mm };
const EXTRA_TIME: Figure = { name: "Extra time, 95 %", value: (s) => s.extraMs.p95, show: ms };
const RESTING_TRAVEL: Figure = {
  name: "Valve at rest, median",
  value: (s) => s.restingVoltsS.median,
  show: voltsS,
};
const MOVES: Figure = { name: "Moves", value: (s) => s.moves, show: String };

export const MATRIX_FIGURES: readonly Figure[] = [
  { name: "Done without a fault, within ±0.2 mm", value: (s) => s.donePercent, show: percent, least: 100 },
  { name: "Stayed within ±0.2 mm for 2 s", value: (s) => s.stayedPercent, show: percent, least: 99 },
  { ...FAULTS, most: 0 },
  { name: "Overshoot, 99 %", value: (s) => s.overshootMm.p99, show: mm, most: 0.5 },
  { name: "Overshoot, worst", value: (s) => s.overshootMm.worst, show: mm, most: 1 },
  { name: "Extra time to RC, median", value: (s) => s.extraMs.median, show: ms, most: 60 },
  { name: "Extra time to RC, 95 %", value: (s) => s.extraMs.p95, show: ms, most: 150 },
  { ...RESTING_TRAVEL, most: 20 },
  { name: "Error at RC, median", value: (s) => s.errorMm.median, show: mm },
  { name: "Peak following error, 95 %", value: (s) => s.followingMm.p95, show: mm },
  { name: "Valve travel in a move, median", value: (s) => s.movingVoltsS.median, show: voltsS },
  { name: "Valve travel after RC, 95 %", value: (s) => s.restingVoltsS.p95, show: voltsS },
  { name: "Moves", value: (s) => s.moves, show: String },
  { name: "Moves timed", value: (s) => s.timedMoves, show: String },
];

export const ORDINARY_FIGURES: readonly Figure[] = [
  { ...DONE, least: 99.5 },
  { ...STAYED, least: 98 },
  {
    name: "Faults in 1,000 moves",
    value: (s) => (1000 * s.faults) / s.moves,
    show: (rate) => rate.toFixed(1),
    most: 1,
  },
  { ...OVERSHOOT, most: 1 },
  { ...EXTRA_TIME, most: 250 },
  { ...RESTING_TRAVEL, most: 20 },
  { name: "Overshoot, worst", value: (s) => s.overshootMm.worst, show: mm },
  END_STOPS,
  IMPACT,
  MOVES,
];

export const HARSH_FIGURES: readonly Figure[] = [
  { ...DONE, least: 100 },
  { ...STAYED, least: 95 },
  { ...FAULTS, most: 0 },
  { name: "Overshoot, 95 %", value: (s) => s.overshootMm.p95, show: mm, most: 2 },
  { ...END_STOPS, most: 0 },
  IMPACT,
  EXTRA_TIME,
  { ...RESTING_TRAVEL, most: 50 },
];

export const LINK_FIGURES: readonly Figure[] = [
  { ...DONE, least: 99 },
  STAYED,
  FAULTS,
  OVERSHOOT,
  EXTRA_TIME,
  RESTING_TRAVEL,
  END_STOPS,
  MOVES,
];

export const LONG_MOVE_MOST_S = 0.55;
export const FINE_TOLERANCE_MM = 0.05;
export const FINE_LEAST_PERCENT = 95;

function voltsS(value: number): string {
  return `${value.toFixed(1)} V/s`;
}

export function meets({ value, least, most }: Figure, summary: Summary): boolean {
  return (least === undefined || value(summary) >= least) && (most === undefined || value(summary) <= most);
}

export function judgedCell(figure: Figure, summary: Summary): string {
  return judged(figure.show(figure.value(summary)), meets(figure, summary));
}

export function targetText({ show, least, most }: Figure): string {
  if (least !== undefined) return `${least < 100 ? "≥ " : ""}${show(least)}`;
  return most === undefined ? "" : `${most > 0 ? "≤ " : ""}${show(most)}`;
}

/** G00 over 400 mm, there and back, on the standard axis. */
export function longMoveJob(
  physics: Physics,
  moves: number,
  curve: PlantSpec["truth"]["valveCurve"] = "straight",
): Job {
  const spec = withValveCurve(standardPlant(physics), curve);
  const orders = Array.from({ length: moves }, (_, index) =>
    fastestOrder(spec.settings, index % 2 ? 50 : 450),
  );
  // Identification leaves the axis anywhere, so a first move takes it to the start.
  return { spec, options: { moves: [fastestOrder(spec.settings, 50), ...orders], watchS: 0.5 } };
}

export function fineToleranceJob(physics: Physics, moves: number): Job {
  return {
    spec: standardPlant(physics, { toleranceMm: FINE_TOLERANCE_MM }),
    options: { moves, watchS: 0.5 },
  };
}
