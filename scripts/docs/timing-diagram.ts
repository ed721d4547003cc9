// Draws a timing diagram from a run of the real controller, with the charts' active states below the signals.
import { type Shape, svg } from "../../controller/panel/diagram/chart-drawing.ts";
import { machinesOf } from "../../controller/panel/server/chart-view.ts";
import type { Project } from "../../controller/project/project.ts";
import { Simulation } from "../../controller/simulation/simulation.ts";
import { findSignal } from "../../spc200/signals.ts";
import { leafStates, namesIn } from "../../statecharts/chart.ts";
import { CHARACTER_PX, picture } from "./picture.ts";

/** What a PLC can do. */
export interface Plc {
  set(input: string, level: boolean): void;
  wait(ms: number): void;
  until(output: string, level: boolean): void;
  /** What came before is not drawn. */
  beginDiagram(): void;
}

export interface Scene {
  readonly title: string;
  readonly signals: readonly string[];
  /** Of the supervisor, or of task A. */
  readonly regions: readonly string[];
  readonly play: (plc: Plc) => void;
}

/** A stretch of columns in which a row has one value. */
interface Span {
  readonly value: string;
  readonly from: number;
  to: number;
}

const LONGEST_WAIT_MS = 10_000;
const NAMES_PX = 90;
const ROW_PX = 34;
const LEVEL_PX = 20;
const LEAST_COLUMN_PX = 44;
const PADDING_PX = 10;

/** One column for each change. So it shows the order of events, and a retuned regulator does not redraw it. */
function record(project: Project, { signals, regions, play }: Scene): string[][] {
  const sim = new Simulation(project);
  const leaves = machinesOf(project.mode)
    .slice(0, 2)
    .map(({ machine }) => leafStates(machine));
  let columns: string[][] = [];
  const look = (): void => {
    const active = leaves.flatMap((paths, chart) =>
      namesIn(paths, sim.device.image.chartStates[chart]).map((path) => path.split(".")),
    );
    const column = [
      ...signals.map((signal) => String(Number(sim.get(signal)))),
      ...regions.map((region) => active.find(([name]) => name === region)?.[1] ?? ""),
    ];
    if (column.join() !== columns.at(-1)?.join()) columns.push(column);
  };
  const wait = (ms: number): void => {
    for (let step = 0; step < ms; step++) {
      look();
      sim.advance(1);
      look();
    }
  };
  play({
    set: (input, level) => sim.set(input, level),
    wait,
    until: (output, level) => {
      for (let ms = 0; sim.get(output) !== level; ms++) {
        if (ms > LONGEST_WAIT_MS) throw new Error(`${output} does not become ${Number(level)}.`);
        wait(1);
      }
    },
    beginDiagram: () => {
      columns = columns.slice(-1);
    },
  });
  return columns;
}

function spansOf(columns: readonly string[][], row: number): Span[] {
  const spans: Span[] = [];
  for (const [at, { [row]: value }] of columns.entries()) {
    const last = spans.at(-1);
    if (last?.value === value) last.to++;
    else spans.push({ value, from: at, to: at + 1 });
  }
  return spans;
}

/** The columns' edges, far enough apart for each state's name. */
function edgesOf(count: number, named: readonly Span[]): number[] {
  const edges = [NAMES_PX];
  for (let to = 1; to <= count; to++) {
    const ending = named.filter((span) => span.to === to);
    const needs = ending.map(({ value, from }) => edges[from] + value.length * CHARACTER_PX + 2 * PADDING_PX);
    edges.push(Math.max(edges[to - 1] + LEAST_COLUMN_PX, ...needs));
  }
  return edges;
}

export function timingDiagram(project: Project, scene: Scene): string {
  const { title, signals, regions } = scene;
  const columns = record(project, scene);
  const rows = [...signals, ...regions].map((name, row) => ({ name, spans: spansOf(columns, row) }));
  const edges = edgesOf(
    columns.length,
    rows.slice(signals.length).flatMap(({ spans }) => spans),
  );
  const height = rows.length * ROW_PX + PADDING_PX;
  const drawn = rows.flatMap(({ name, spans }, row): Shape[] => {
    const top = PADDING_PX + row * ROW_PX;
    const y = top + LEVEL_PX - 6;
    const heading = svg("text", { class: "name", x: PADDING_PX, y }, name);
    const signal = row < signals.length ? findSignal(project.mode, name) : undefined;
    if (signal) {
      const steps = spans.map(({ value, to }) => `${top + (value === "1" ? 0 : LEVEL_PX)}H${edges[to]}`);
      return [heading, svg("path", { class: signal.direction, d: `M${NAMES_PX} ${steps.join("V")}` })];
    }
    const boxes = spans.flatMap(({ value, from, to }) => [
      svg("rect", {
        class: "box",
        x: edges[from],
        y: top,
        width: edges[to] - edges[from],
        height: LEVEL_PX,
        rx: 6,
      }),
      svg("text", { class: "centred", x: (edges[from] + edges[to]) / 2, y }, value),
    ]);
    return [heading, ...boxes];
  });
  const rules = edges.slice(1, -1).map((x) => svg("line", { x1: x, x2: x, y1: 0, y2: height }));
  return picture(title, { width: edges[columns.length] + PADDING_PX, height }, [...rules, ...drawn]);
}
