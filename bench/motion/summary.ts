// What is recorded of a move, and the figures of many.
import type { MoveOrder } from "../../spc200/motion/servo.ts";
import { percentile } from "../figures.ts";
import type { ForceStep } from "./plants/later.ts";

export interface MoveRecord {
  readonly order: MoveOrder;
  readonly fromMm: number;
  readonly toleranceMm: number;
  /** Where an outside force came or went, if one did. */
  readonly forceStep: ForceStep | undefined;
  /** The first one, in the move or in the watch after it. */
  readonly fault: string | undefined;
  /** At RC, or at the fault that ended the move. Signed. */
  readonly errorMm: number;
  /** The worst, from RC to the end of the watch. */
  readonly watchedErrorMm: number;
  /** Beyond the target, up to the end of the watch. */
  readonly overshootMm: number;
  /** The highest speed at which an end stop was struck. 0: none was. */
  readonly impactMmS: number;
  readonly durationS: number;
  /** Beyond the nominal trapezoid and the monitoring time. Only for G01 and G02 within the axis's ability. */
  readonly extraMs: number | undefined;
  readonly followingMm: number;
  /** The valve's travel before and after RC. */
  readonly movingVoltsS: number;
  readonly restingVoltsS: number;
}

export interface Spread {
  readonly median: number;
  readonly p95: number;
  readonly p99: number;
  readonly worst: number;
}

export interface Summary {
  readonly moves: number;
  readonly faults: number;
  /** How many moves struck an end stop, and the highest speed at which one did. */
  readonly endStops: number;
  readonly impactMmS: number;
  /** Without a fault, and inside the window at RC. */
  readonly donePercent: number;
  /** Also inside throughout the watch. */
  readonly stayedPercent: number;
  readonly errorMm: Spread;
  readonly watchedErrorMm: Spread;
  readonly overshootMm: Spread;
  /** How many moves `extraMs` rests on. One that faulted counts with the time to its fault. */
  readonly timedMoves: number;
  readonly extraMs: Spread;
  readonly followingMm: Spread;
  readonly movingVoltsS: Spread;
  readonly restingVoltsS: Spread;
}

function spread(values: readonly number[]): Spread {
  const [median, p95, p99, worst] = [50, 95, 99, 100].map(
    (percent) => percentile(values, percent) ?? Number.NaN,
  );
  return { median, p95, p99, worst };
}

/** The window is each plant's own tolerance, unless one is given. */
export function summarise(records: readonly MoveRecord[], windowMm?: number): Summary {
  const faultless = records.filter(({ fault }) => fault === undefined);
  const percentInside = (error: "errorMm" | "watchedErrorMm"): number =>
    (100 * faultless.filter((record) => Math.abs(record[error]) <= (windowMm ?? record.toleranceMm)).length) /
    records.length;
  const extrasMs = records.flatMap(({ extraMs }) => extraMs ?? []);
  return {
    moves: records.length,
    faults: records.length - faultless.length,
    endStops: records.filter(({ impactMmS }) => impactMmS > 0).length,
    impactMmS: records.reduce((most, { impactMmS }) => Math.max(most, impactMmS), 0),
    donePercent: percentInside("errorMm"),
    stayedPercent: percentInside("watchedErrorMm"),
    errorMm: spread(records.map((record) => Math.abs(record.errorMm))),
    watchedErrorMm: spread(records.map((record) => record.watchedErrorMm)),
    overshootMm: spread(records.map((record) => record.overshootMm)),
    timedMoves: extrasMs.length,
    extraMs: spread(extrasMs),
    followingMm: spread(records.map((record) => record.followingMm)),
    movingVoltsS: spread(records.map((record) => record.movingVoltsS)),
    restingVoltsS: spread(records.map((record) => record.restingVoltsS)),
  };
}
