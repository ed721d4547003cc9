// The condition figures of an axis: the means of a span of its sums. The page imports it too.
import { SUM } from "./sums.ts";

/** The Modbus map has them in this order. */
export const FIGURE_NAMES = ["settlingMs", "frictionN", "centreVolts", "noiseMm", "humMm", "loadKg"] as const;
export type FigureName = (typeof FIGURE_NAMES)[number];
/** Null: the axis has done nothing that would show it. */
export type Figures = Readonly<Record<FigureName, number | null>>;

/** Less sliding than this says little. */
const LEAST_SLIDING_S = 1;

export function figuresOf(sums: ArrayLike<number>): Figures {
  const mean = (sum: number, weight: number, least: number): number | null =>
    sums[weight] >= least ? sums[sum] / sums[weight] : null;
  const settlingS = mean(SUM.settlingS, SUM.settledMoves, 1);
  return {
    settlingMs: settlingS === null ? null : 1000 * settlingS,
    frictionN: mean(SUM.frictionNS, SUM.slidingS, LEAST_SLIDING_S),
    centreVolts: mean(SUM.centreVoltsS, SUM.slidingS, LEAST_SLIDING_S),
    noiseMm: mean(SUM.noiseMmS, SUM.regulatedS, 1),
    humMm: mean(SUM.humMmS, SUM.regulatedS, 1),
    loadKg: mean(SUM.loadKgS, SUM.slidingS, LEAST_SLIDING_S),
  };
}

export function mapFigures(figureOf: (name: FigureName) => number | null): Figures {
  return Object.fromEntries(FIGURE_NAMES.map((name) => [name, figureOf(name)])) as Figures;
}
