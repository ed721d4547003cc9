// The scope's four plots on one time axis, with their readouts.
import type uPlot from "uplot";
import type { Hello } from "../../protocol.ts";
import { html, setText } from "../frame/dom.ts";
import { drawLane, type LaneDrawing, lanesOf, laneValue } from "./scope-lanes.ts";
import {
  curve,
  gapLimitMs,
  offsetAt,
  rowsBetween,
  SCOPE_ROW,
  SCOPE_ROW_LENGTH,
  timesS,
} from "./scope-rows.ts";

// The server's address for the library, which the compiler cannot follow.
const UPLOT_URL = "/uplot.js";
const Plot: typeof uPlot = (await import(UPLOT_URL)).default;

/** Left and right of the curves; scope.css has the same. */
const MARGINS_PX = [76, 16];
const LANE_PX = 21;
const TIME_AXIS_PX = 30;

export interface View {
  readonly rows: Float64Array;
  readonly fromMs: number;
  readonly toMs: number;
  /** Its place in a row. */
  readonly axis: number;
  /** The time counts from here. */
  readonly zeroMs: number;
  readonly faultsMs: readonly number[];
}

interface Quantity {
  readonly name: string;
  readonly colour: string;
  readonly dash?: number[];
  value(rows: Float64Array, axisAt: number): number;
}

const position = (rows: Float64Array, at: number): number => rows[at + SCOPE_ROW.positionMm];
const reference = (rows: Float64Array, at: number): number => rows[at + SCOPE_ROW.referenceMm];

/** `leastSpan` keeps the noise of an axis at rest from filling a plot. */
const GRAPHS: readonly { unit: string; heightPx: number; leastSpan: number; quantities: Quantity[] }[] = [
  {
    unit: "mm",
    heightPx: 170,
    leastSpan: 1,
    quantities: [
      { name: "Position", colour: "--accent", value: position },
      { name: "Reference", colour: "--muted", dash: [6, 4], value: reference },
    ],
  },
  {
    unit: "mm",
    heightPx: 90,
    leastSpan: 0.4,
    quantities: [
      { name: "Error", colour: "--warn", value: (rows, at) => reference(rows, at) - position(rows, at) },
    ],
  },
  {
    unit: "V",
    heightPx: 90,
    leastSpan: 1,
    quantities: [{ name: "Valve", colour: "--good", value: (rows, at) => rows[at + SCOPE_ROW.valveVolts] }],
  },
];

export function part<Tag extends keyof HTMLElementTagNameMap>(
  parent: HTMLElement,
  tag: Tag,
  className = "",
  text = "",
): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(html(tag, className, text));
}

export class ScopePlots {
  private readonly host: HTMLElement;
  private readonly plots: uPlot[] = [];
  private readonly readouts: { element: HTMLElement; text(rows: Float64Array, at: number): string }[] = [];
  private view: View = { rows: new Float64Array(0), fromMs: 0, toMs: 1, axis: 0, zeroMs: 0, faultsMs: [] };
  private drawing: LaneDrawing = { rows: this.view.rows, gapMs: 1, zeroMs: 0 };

  constructor(host: HTMLElement, hello: Hello) {
    this.host = host;
    for (const graph of GRAPHS) this.addGraph(graph);
    this.addLanes(hello);
  }

  show(view: View): void {
    const rows = rowsBetween(view.rows, view.fromMs, view.toMs);
    const [gapMs, zeroMs] = [gapLimitMs(view.rows), view.zeroMs];
    this.view = view;
    this.drawing = { rows, gapMs, zeroMs };
    const times = timesS(rows, gapMs, zeroMs);
    const width = this.host.clientWidth;
    for (const [index, plot] of this.plots.entries()) {
      const curves = GRAPHS[index]?.quantities.map(({ value }) =>
        curve(rows, gapMs, (all, at) => value(all, at + view.axis)),
      );
      plot.batch(() => {
        if (plot.width !== width) plot.setSize({ width, height: plot.height });
        plot.setData(curves ? [times, ...curves] : [this.rangeS(), [0, 0]]);
      });
    }
  }

  /** Shows the values of the scan nearest to this time, and returns its time; undefined in a gap. */
  readAt(timeMs: number): number | undefined {
    const { rows, gapMs } = this.drawing;
    const distanceMs = (at: number): number => Math.abs((rows[at + SCOPE_ROW.timeMs] ?? Infinity) - timeMs);
    const next = offsetAt(rows, timeMs);
    const at = distanceMs(next - SCOPE_ROW_LENGTH) < distanceMs(next) ? next - SCOPE_ROW_LENGTH : next;
    const found = distanceMs(at) <= gapMs / 2;
    for (const { element, text } of this.readouts) setText(element, found ? text(rows, at) : "–");
    return found ? rows[at + SCOPE_ROW.timeMs] : undefined;
  }

  destroy(): void {
    for (const plot of this.plots) plot.destroy();
  }

  private addGraph({ unit, heightPx, leastSpan, quantities }: (typeof GRAPHS)[number]): void {
    const legend = part(this.host, "div", "scope-legend");
    for (const { name, colour, value } of quantities)
      this.addReadout(
        legend,
        name,
        colour,
        (rows, at) => `${value(rows, at + this.view.axis).toFixed(2)} ${unit}`,
      );
    const series = quantities.map(({ colour, dash }) => ({
      stroke: () => this.colour(colour),
      width: 1.5,
      dash,
      points: { size: 4, space: 12 },
    }));
    const range = (_: uPlot, min: number | null, max: number | null): [number, number] => {
      const [low, high] = [min ?? 0, max ?? 0];
      const half = 0.55 * Math.max(high - low, leastSpan);
      return [(low + high) / 2 - half, (low + high) / 2 + half];
    };
    this.addPlot(heightPx, series, range, { space: 15 });
  }

  private addLanes(hello: Hello): void {
    const lanes = lanesOf(hello);
    const colours = lanes.map(({ word }) => (word === SCOPE_ROW.inputs ? "--accent" : "--good"));
    const legend = part(this.host, "div", "scope-legend scope-signals");
    for (const [index, lane] of lanes.entries())
      this.addReadout(legend, lane.name, colours[index], (rows, at) => String(laneValue(lane, rows, at)));
    const names: uPlot.Axis = {
      splits: () => lanes.map((_, index) => index + 0.5),
      values: () => lanes.map(({ name }) => name).reverse(),
      grid: { show: false },
    };
    const draw = (plot: uPlot): void => {
      for (const [index, lane] of lanes.entries())
        drawLane(plot, lane, lanes.length - index, this.drawing, this.colour(colours[index]));
    };
    const unseen = { paths: () => null, points: { show: false } };
    this.addPlot(lanes.length * LANE_PX + TIME_AXIS_PX, [unseen], () => [0, lanes.length], names, draw);
  }

  private addReadout(
    legend: HTMLElement,
    name: string,
    colour: string,
    text: (rows: Float64Array, at: number) => string,
  ): void {
    const item = part(legend, "span", "", `${name} `);
    item.style.setProperty("--trace", `var(${colour})`);
    const element = part(item, "b");
    element.dataset.readout = name;
    this.readouts.push({ element, text });
  }

  /** The plot that draws the lanes is the lowest, and labels the time axis. */
  private addPlot(
    height: number,
    series: uPlot.Series[],
    range: uPlot.Range.Function,
    yAxis: uPlot.Axis,
    drawLanes?: (plot: uPlot) => void,
  ): void {
    const axis: uPlot.Axis = {
      stroke: () => this.colour("--muted"),
      font: "11px system-ui, sans-serif",
      grid: { stroke: () => this.colour("--line"), width: 1 },
      ticks: { show: false },
    };
    const values = (_: uPlot, splits: number[]): string[] =>
      splits.map((s) => (drawLanes ? `${Number(s.toFixed(3))} s` : ""));
    const draw = (plot: uPlot): void => {
      const { ctx, bbox } = plot;
      ctx.save();
      ctx.beginPath();
      ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
      ctx.clip();
      ctx.setLineDash([]);
      drawLanes?.(plot);
      ctx.fillStyle = this.colour("--bad");
      for (const faultMs of this.view.faultsMs) {
        const width = (faultMs === this.view.zeroMs ? 2 : 1) * devicePixelRatio;
        const x = plot.valToPos((faultMs - this.view.zeroMs) / 1000, "x", true);
        ctx.fillRect(x - width / 2, bbox.top, width, bbox.height);
      }
      ctx.restore();
    };
    const options: uPlot.Options = {
      width: 600,
      height,
      padding: [6, MARGINS_PX[1], drawLanes ? 0 : 6, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => this.rangeS() }, y: { range } },
      axes: [
        { ...axis, size: drawLanes ? TIME_AXIS_PX : 0, space: 60, values },
        { ...axis, size: MARGINS_PX[0], ...yAxis },
      ],
      series: [{}, ...series],
      hooks: { draw: [draw] },
    };
    this.plots.push(new Plot(options, [[], ...series.map(() => [])], this.host));
  }

  private rangeS(): [number, number] {
    const { fromMs, toMs, zeroMs } = this.view;
    return [(fromMs - zeroMs) / 1000, (toMs - zeroMs) / 1000];
  }

  /** Read at each drawing, so that the plots follow the page's theme. */
  private colour(variable: string): string {
    return getComputedStyle(this.host).getPropertyValue(variable);
  }
}
