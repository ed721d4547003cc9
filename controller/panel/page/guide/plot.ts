// A small plot of one curve, which follows the width of its card.
import type uPlot from "uplot";
import { localTime } from "../../../log/clock-text.ts";
import type { Curves } from "../../server/commissioning/guide-protocol.ts";
import { html } from "../frame/dom.ts";

// The server's address for the library, which the bundler must not follow.
const UPLOT_URL = "/uplot.js";
const Plotter: typeof uPlot = (await import(UPLOT_URL)).default;

const HEIGHT_PX = 170;
const DATE_STEPS_S = [1, 2, 4, 7, 14, 30, 60, 90, 180, 365, 730, 1825].map((days) => 86_400 * days);

function dates(_: uPlot, splits: number[]): string[] {
  return splits.map((timeS) => localTime(1000 * timeS).slice(0, 10));
}

export class Plot {
  readonly element: HTMLElement;
  private readonly host = html("div");
  private readonly plot: uPlot;
  private markedAt: number | undefined;
  private limits: readonly number[] = [];

  /** `xUnit` "date": the values are days, in seconds from 1970. `xRange`: else that of the values. */
  constructor(title: string, xUnit: string, colour: string, xRange?: uPlot.Scale.Range) {
    const isDaily = xUnit === "date";
    this.element = html(
      "figure",
      { class: "plot", "aria-label": title },
      html("figcaption", {}, title),
      this.host,
    );
    const axis: uPlot.Axis = {
      stroke: () => this.colour("--muted"),
      font: "11px system-ui, sans-serif",
      grid: { stroke: () => this.colour("--line"), width: 1 },
      ticks: { show: false },
    };
    const plain =
      (unit: string) =>
      (_: uPlot, splits: number[]): string[] =>
        splits.map((value) => `${Number(value.toFixed(3))}${unit}`);
    const options: uPlot.Options = {
      width: 300,
      height: HEIGHT_PX,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: isDaily, range: xRange },
        ...(isDaily && { y: { range: (_, low, high) => this.withLines(low, high) } }),
      },
      axes: [
        {
          ...axis,
          size: 26,
          values: plain(` ${xUnit}`),
          ...(isDaily && { space: 85, incrs: DATE_STEPS_S, values: dates }),
        },
        { ...axis, size: 52, space: 24, values: plain("") },
      ],
      series: [
        {},
        {
          stroke: () => this.colour(colour),
          width: 1.25,
          points: { show: isDaily, size: 3, fill: () => this.colour(colour) },
        },
      ],
      hooks: { draw: [(plot) => this.drawLines(plot)] },
    };
    this.plot = new Plotter(options, [[], []], this.host);
    new ResizeObserver(
      ([
        {
          contentRect: { width },
        },
      ]) => width > 0 && this.plot.setSize({ width, height: HEIGHT_PX }),
    ).observe(this.host);
  }

  /** `markedAt`: the height of a dashed line, such as a target. `limits`: more of them, in the colour of a warning. */
  show(
    xs: readonly number[],
    ys: readonly (number | null)[],
    markedAt?: number,
    limits: readonly number[] = [],
  ): void {
    this.markedAt = markedAt;
    this.limits = limits;
    this.plot.setData([[...xs], [...ys]]);
  }

  private withLines(low: number | null, high: number | null): uPlot.Range.MinMax {
    const heights = [low, high, this.markedAt, ...this.limits].filter((height) => typeof height === "number");
    return heights.length > 0
      ? Plotter.rangeNum(Math.min(...heights), Math.max(...heights), 0.1, true)
      : [0, 1];
  }

  private drawLines(plot: uPlot): void {
    if (this.markedAt !== undefined) this.drawLine(plot, this.markedAt, "--muted");
    for (const limit of this.limits) this.drawLine(plot, limit, "--warn");
  }

  private drawLine(plot: uPlot, height: number, colour: string): void {
    const { ctx, bbox } = plot;
    const y = plot.valToPos(height, "y", true);
    if (y < bbox.top || y > bbox.top + bbox.height) return;
    ctx.save();
    ctx.strokeStyle = this.colour(colour);
    ctx.setLineDash([6, 4]);
    ctx.stroke(new Path2D(`M${bbox.left} ${y}h${bbox.width}`));
    ctx.restore();
  }

  private colour(variable: string): string {
    return getComputedStyle(document.body).getPropertyValue(variable);
  }
}

/** The position and the valve's voltage of a run, side by side. Hidden until there is one. */
export function runPlots(subject: string): {
  element: HTMLElement;
  show(curves: Curves, targetMm?: number): void;
} {
  const [position, valve] = [
    new Plot(`Position in ${subject}, mm`, "s", "--accent"),
    new Plot(`Valve in ${subject}, V`, "s", "--good"),
  ];
  const element = html("div", { class: "plots", hidden: "" }, position.element, valve.element);
  return {
    element,
    show({ timeS, positionMm, valveVolts }, targetMm) {
      element.hidden = false;
      position.show(timeS, positionMm, targetMm);
      valve.show(timeS, valveVolts);
    },
  };
}
