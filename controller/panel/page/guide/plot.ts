// A small plot of one curve, which follows the width of its card.
import type uPlot from "uplot";
import type { Curves } from "../../server/commissioning/guide-protocol.ts";
import { html } from "../frame/dom.ts";

// The server's address for the library, which the bundler must not follow.
const UPLOT_URL = "/uplot.js";
const Plotter: typeof uPlot = (await import(UPLOT_URL)).default;

const HEIGHT_PX = 170;

export class Plot {
  readonly element: HTMLElement;
  private readonly host = html("div");
  private readonly plot: uPlot;
  private markedAt: number | undefined;

  /** `xRange`: else that of the values. */
  constructor(title: string, xUnit: string, colour: string, xRange?: [number, number]) {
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
      scales: { x: { time: false, range: xRange } },
      axes: [
        { ...axis, size: 26, values: plain(` ${xUnit}`) },
        { ...axis, size: 52, space: 24, values: plain("") },
      ],
      series: [{}, { stroke: () => this.colour(colour), width: 1.25, points: { show: false } }],
      hooks: { draw: [(plot) => this.drawMark(plot)] },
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

  /** `markedAt`: the height of a dashed line, such as a target. */
  show(xs: readonly number[], ys: readonly (number | null)[], markedAt?: number): void {
    this.markedAt = markedAt;
    this.plot.setData([[...xs], [...ys]]);
  }

  private drawMark(plot: uPlot): void {
    if (this.markedAt === undefined) return;
    const { ctx, bbox } = plot;
    const y = plot.valToPos(this.markedAt, "y", true);
    if (y < bbox.top || y > bbox.top + bbox.height) return;
    ctx.save();
    ctx.strokeStyle = this.colour("--muted");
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
