// The condition of the axes: their work so far, and of one axis the figures and their trends.
import { FIGURE_NAMES, type FigureName } from "../../../../spc200/motion/condition/figures.ts";
import type { ConditionReport } from "../../../diagnostics/condition/condition-view.ts";
import type { Hello } from "../../protocol.ts";
import {
  card,
  choice,
  hint,
  html,
  labelled,
  remembered,
  row,
  setText,
  table,
  tableRow,
} from "../frame/dom.ts";
import { Trend } from "./trend.ts";

const FIGURES: Readonly<Record<FigureName, readonly [label: string, unit: string, decimals: number]>> = {
  settlingMs: ["Settling time", "ms", 0],
  frictionN: ["Friction", "N", 1],
  centreVolts: ["Valve's centre", "V", 2],
  noiseMm: ["Sensor noise", "mm", 3],
  humMm: ["Mains hum", "mm", 3],
  loadKg: ["Load", "kg", 1],
};
const SPANS: [number, string][] = [
  [90, "90 days"],
  [366, "A year"],
  [Number.MAX_SAFE_INTEGER, "All"],
];
const LINES =
  "Each point is a day. The grey line is the value at identification; a lasting drift past an orange one raises a warning.";
const NO_REFERENCE =
  "The values at identification are taken over the first 200 moves after it. Until then, no wear can be named.";

export function conditionCard({ axes }: Hello): {
  element: HTMLElement;
  show(report: ConditionReport): void;
} {
  const axisChoice = remembered("condition-axis", choice(axes.map(({ name }) => [name, name])));
  const spanChoice = remembered("condition-span", choice(SPANS));
  const [totals, figures, legend] = [html("tbody"), html("tbody"), hint()];
  const trends = FIGURE_NAMES.map((name) => new Trend(`${FIGURES[name][0]}, ${FIGURES[name][1]}`));
  const movesTrend = new Trend("Moves a day");
  const plots = html("div", "plots", ...[...trends, movesTrend].map(({ element }) => element));
  let report: ConditionReport = { axes: [] };

  const draw = (): void => {
    const chosen = report.axes.find(({ axis }) => axis === axisChoice.value);
    if (!chosen) return;
    totals.replaceChildren(
      ...report.axes.map(({ axis, moves, distanceMm, regulatedS, warnings }) =>
        tableRow(
          axis,
          moves.toLocaleString(),
          `${(distanceMm / 1e6).toFixed(3)} km`,
          (regulatedS / 3600).toFixed(1),
          warnings.length > 0 ? html("strong", "worn", warnings.join(", ")) : "none",
        ),
      ),
    );
    const { reference, limits } = chosen;
    figures.replaceChildren(
      ...FIGURE_NAMES.map((name) => {
        const [label, unit, decimals] = FIGURES[name];
        const shown = (value?: number | null): string => value?.toFixed(decimals) ?? "–";
        return tableRow(
          `${label}, ${unit}`,
          shown(chosen.figures[name]),
          shown(reference?.[name]),
          limits[name]?.map(shown).join(" or ") ?? "–",
        );
      }),
    );
    const fromMs = Date.parse(chosen.days.at(-1)?.date ?? "") - 86_400_000 * Number(spanChoice.value);
    const days = chosen.days.filter(({ date }) => Date.parse(date) > fromMs);
    plots.hidden = days.length === 0;
    for (const [at, name] of FIGURE_NAMES.entries())
      trends[at].show(days, (day) => day[name], reference?.[name], limits[name]);
    movesTrend.show(days, ({ moves }) => moves);
    setText(legend, reference ? LINES : NO_REFERENCE);
  };
  for (const control of [axisChoice, spanChoice]) control.addEventListener("change", draw);

  const element = card(
    "Condition",
    table(["Axis", "Moves", "Distance", "Hours", "Warnings"], totals),
    row(labelled("Axis", axisChoice), labelled("Trend over", spanChoice)),
    table(["Figure", "Now", "At identification", "Warns at"], figures),
    legend,
    plots,
  );
  element.classList.add("condition");
  return {
    element,
    show(latest) {
      report = latest;
      draw();
    },
  };
}
