// Thins a run of scans out for a plot.
import type { Curves } from "./guide-protocol.ts";

type Column = (scan: number) => number;

/** Each stretch of scans gives its lowest and its highest value, in their order, so that no peak is lost. */
export function thinOut(scans: number, mostPoints: number, columns: Record<keyof Curves, Column>): Curves {
  const length = Math.max(Math.ceil((2 * scans) / mostPoints), 2);
  const stretches = Array.from({ length: Math.floor(scans / length) }, (_, index) => index * length);
  const extremes = (column: Column): (number | null)[] =>
    stretches.flatMap((first) => {
      const values = Array.from({ length }, (_, at) => column(first + at)).filter(Number.isFinite);
      if (values.length === 0) return [null, null];
      const pair = [Math.min(...values), Math.max(...values)];
      return pair.sort((a, b) => values.indexOf(a) - values.indexOf(b)).map(rounded);
    });
  return {
    timeS: stretches.flatMap((first) =>
      [first, first + (length >> 1)].map((scan) => rounded(columns.timeS(scan))),
    ),
    positionMm: extremes(columns.positionMm),
    valveVolts: extremes(columns.valveVolts),
  };
}

function rounded(value: number): number {
  return Math.round(1e4 * value) / 1e4;
}
