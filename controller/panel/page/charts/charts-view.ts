// The statecharts, with their active states marked.
import "./charts.css";
import { chartMetrics, drawRegion, FONT_PX, type Shape } from "../../diagram/chart-drawing.ts";
import type { ChartView } from "../../server/chart-protocol.ts";
import { card, hint, html, svg } from "../frame/dom.ts";
import { loadSoon } from "../frame/lazy.ts";
import type { Station } from "../frame/station.ts";

type Layout = typeof import("../../diagram/chart-layout.ts");

const KEY = [
  "A state with a filled title and a white dot is active; a black dot points to an initial state.",
  "A signal in a title has that level while the state is active.",
  "A transition reads: event [guard] / actions. One written inside a box does not change the state.",
  "Of numbered alternatives, in the box or on its arrows, the first whose guard holds is taken.",
  "A state that lasts under 50 ms may not show; the scope has every scan.",
].join(" ");

export function chartsView(station: Station): HTMLElement {
  const view = html("div", "stack");
  // Laying out takes a moment, which is spent only on someone who looks.
  const shown = new Promise((resolve) => view.addEventListener("shown", resolve));
  const hasValues = new Promise((resolve) => station.on("live", resolve));
  const draw = async (layout: Layout): Promise<void> => {
    await Promise.all([shown, hasValues]);
    const [supervisor, ...tasks] = station.hello.charts;
    const inUse = tasks.filter(({ title }) => title.slice(-1) in station.hello.tasks);
    view.append(hint(KEY), ...[...inUse, supervisor].map((chart) => chartCard(station, chart, layout)));
    for (const region of view.querySelectorAll(".region")) centreOnActive(region);
  };
  view.append(loadSoon(station, "the statecharts", () => import("../../diagram/chart-layout.ts"), draw));
  return view;
}

/** Once only: after that, the scrolling is the reader's. */
function centreOnActive(region: Element): void {
  const middleOf = (element: Element): number => {
    const { left, right } = element.getBoundingClientRect();
    return (left + right) / 2;
  };
  const innermost = [...region.querySelectorAll(".active")].at(-1);
  if (innermost) region.scrollLeft = middleOf(innermost) - middleOf(region);
}

/** Measured on a canvas, which works while the view is hidden. */
function characterWidthPx(): number {
  const context = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  context.font = `${FONT_PX}px ${getComputedStyle(document.body).getPropertyValue("--mono")}`;
  return context.measureText("0".repeat(100)).width / 100;
}

function elementOf({ tag, attributes, children }: Shape): SVGElement {
  return svg(
    tag,
    attributes,
    ...children.map((child) => (typeof child === "string" ? child : elementOf(child))),
  );
}

function chartCard(station: Station, chart: ChartView, { layOutRegion }: Layout): HTMLElement {
  const metrics = chartMetrics(characterWidthPx());
  const regions = chart.regions
    .map((region) => layOutRegion(region, metrics))
    // Regions of like height share a row.
    .sort((a, b) => a.height - b.height)
    .map((layout) =>
      html(
        "div",
        { class: "region", role: "group", "aria-label": layout.state.name },
        elementOf(drawRegion(layout)),
      ),
    );
  const element = card(chart.title, html("div", "regions", ...regions));
  const states = element.querySelectorAll<SVGElement>(".state .state");
  const mark = (): void => {
    const leaves = station.live?.states[station.hello.charts.indexOf(chart)] ?? [];
    for (const { classList, dataset } of states)
      classList.toggle(
        "active",
        leaves.some((leaf) => `${leaf}.`.startsWith(`${dataset.state}.`)),
      );
  };
  station.on("live", mark);
  mark();
  return element;
}
