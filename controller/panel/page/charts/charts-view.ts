// The statecharts. States stand in a column; each transition has a row of its own, so no labels collide.
import "./charts.css";
import type { ChartView } from "../../server/chart-protocol.ts";
import { card, hint, html, svg } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";

type Region = ChartView["regions"][number];

const ROW_PX = 15;
const GAP_PX = 10;
const LANE_PX = 9;
const NAME_CHARACTER_PX = 7.4;
const LABEL_CHARACTER_PX = 6.1;

function widest(texts: readonly string[]): number {
  return Math.max(0, ...texts.map((text) => text.length));
}

function drawRegion({ name, states, transitions }: Region, boxes: Map<string, SVGElement>): HTMLElement {
  const short = (state: string): string =>
    state.startsWith(`${name}.`) ? state.slice(name.length + 1) : state;
  const moves = transitions.filter(({ from, to }) => from !== to && states.includes(to));
  const boxPx = 30 + NAME_CHARACTER_PX * widest(states.map(short));
  const firstLanePx = boxPx + 16 + LABEL_CHARACTER_PX * widest(moves.map(({ label }) => label));
  const tops = [1];
  for (const [place, state] of states.entries())
    tops.push(tops[place] + 22 + ROW_PX * moves.filter(({ from }) => from === state).length + GAP_PX);

  const drawing = svg("svg", {});
  for (const [place, state] of states.entries()) {
    const top = tops[place];
    const box = svg(
      "g",
      { class: "state", "data-state": state },
      svg("rect", { x: 1, y: top, width: boxPx - 1, height: tops[place + 1] - top - GAP_PX, rx: 5 }),
      svg("circle", { cx: 11, cy: top + 11, r: 4 }),
      svg("text", { x: 21, y: top + 15 }, short(state)),
    );
    for (const [exit, { to, label }] of moves.filter(({ from }) => from === state).entries()) {
      const target = states.indexOf(to);
      const [y, entryY] = [top + 14 + ROW_PX * (exit + 1), tops[target] + 8];
      box.append(
        svg("path", { d: `M${boxPx} ${y}H${firstLanePx + LANE_PX * target}V${entryY}H${boxPx + 7}` }),
        svg("polygon", {
          points: `${boxPx + 1},${entryY} ${boxPx + 9},${entryY - 4} ${boxPx + 9},${entryY + 4}`,
        }),
        svg("text", { class: "label", x: boxPx + 10, y: y - 3 }, label),
      );
    }
    boxes.set(state, box);
    drawing.append(box);
  }
  const [width, height] = [firstLanePx + LANE_PX * states.length, tops[states.length]];
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawing.setAttribute("width", String(width));
  return html("div", "region", html("h3", {}, name), drawing);
}

export function chartsView(station: Station): HTMLElement {
  const [supervisor, ...tasks] = station.hello.charts.map(({ title, regions }, chart) => {
    const boxes = new Map<string, SVGElement>();
    station.on("live", ({ states }) => {
      for (const [state, box] of boxes) {
        const active = states[chart]?.includes(state) ?? false;
        // Drawn last, its arrows lie over those that share their lanes.
        if (active && !box.classList.contains("active")) box.parentNode?.append(box);
        box.classList.toggle("active", active);
      }
    });
    // Regions of like height share a row.
    const bySize = regions.toSorted((a, b) => a.transitions.length - b.transitions.length);
    const element = card(title, html("div", "regions", ...bySize.map((region) => drawRegion(region, boxes))));
    element.hidden = chart > 0 && !(title.slice(-1) in station.hello.tasks);
    return element;
  });
  const key = hint(
    "A filled box with a dot is active. A state that lasts under 50 ms may not show; the scope has every scan.",
  );
  return html("div", "stack", html("div", "charts", ...tasks), supervisor, key);
}
