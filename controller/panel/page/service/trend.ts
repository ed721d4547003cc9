// One condition figure from day to day, against its value at identification and the limits of its warning.
import type { DayFigures } from "../../../diagnostics/condition/condition-view.ts";
import { Plot } from "../guide/plot.ts";

const DAY_S = 86_400;
const WEEK_S = 7 * DAY_S;

export class Trend {
  readonly element: HTMLElement;
  private readonly plot: Plot;

  constructor(title: string) {
    // From the data: the range that the library offers for a single day is years wide.
    this.plot = new Plot(title, "date", "--accent", ({ data: [timesS] }) => {
      const [firstS = 0, lastS = 0] = [timesS?.[0], timesS?.[timesS.length - 1]];
      return [Math.min(firstS, lastS - WEEK_S) - DAY_S / 2, lastS + DAY_S / 2];
    });
    this.element = this.plot.element;
  }

  show(
    days: readonly DayFigures[],
    figureOf: (day: DayFigures) => number | null,
    reference?: number | null,
    limits?: readonly number[],
  ): void {
    const [timesS, values]: [number[], (number | null)[]] = [[], []];
    for (const day of days) {
      const [timeS, lastS] = [Date.parse(`${day.date}T00:00`) / 1000, timesS.at(-1)];
      if (lastS !== undefined && timeS - lastS > WEEK_S) {
        // A line across a long standstill would show a trend that nobody measured.
        timesS.push(lastS + DAY_S);
        values.push(null);
      }
      timesS.push(timeS);
      values.push(figureOf(day));
    }
    this.plot.show(timesS, values, reference ?? undefined, limits);
  }
}
