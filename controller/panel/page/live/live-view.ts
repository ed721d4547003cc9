// The view to watch the machine by: axes, programs, signals, scan health and the log.
import "./live.css";
import type { LogLine } from "../../protocol.ts";
import { card, hint, html, setText, table, tableRow } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { axisGauge } from "./axis-gauge.ts";
import { listingCard, taskNames } from "./listing.ts";
import { sandboxCards } from "./sandbox.ts";
import { signalsCard } from "./signals.ts";

const LOG_LINES = 200;

/** Newest first, so that nothing has to scroll. */
function logCard(
  station: Station,
  title: string,
  empty: string,
  takes: (line: LogLine) => boolean,
): HTMLElement {
  const list = html("div", { class: "log", "data-empty": empty });
  station.on("hello", () => list.replaceChildren());
  station.on("log", ({ lines }) => {
    for (const { timeMs, topic, text } of lines.filter(takes))
      list.prepend(
        html(
          "div",
          {},
          html("time", {}, `${fixed(timeMs / 1000, 3)} s`),
          html("small", { "data-topic": topic.toLowerCase() }, topic),
          html("span", {}, text),
        ),
      );
    while (list.children.length > LOG_LINES) list.lastChild?.remove();
  });
  const element = card(title, list);
  element.classList.add("last-when-narrow");
  return element;
}

function healthCard(station: Station): HTMLElement {
  const summary = hint();
  const measures = ["work", "late"] as const;
  const columns = ["MedianUs", "P99Us", "LongestUs"] as const;
  const rows = measures.map((measure) => tableRow(measure === "work" ? "Work" : "Lateness", "", "", ""));
  station.on("live", ({ health }) => {
    for (const [row, measure] of measures.entries())
      for (const [column, figure] of columns.entries())
        setText(rows[row].children[column + 1], `${health[`${measure}${figure}`]} µs`);
    const priority = health.priority > 0 ? `real-time priority ${health.priority}` : "no real-time priority";
    setText(summary, `Every ${health.periodUs / 1000} ms · ${health.overruns} scans missed · ${priority}`);
  });
  return card("Scan health", table(["", "Median", "99 %", "Longest"], html("tbody", {}, ...rows)), summary);
}

export function liveView(station: Station): HTMLElement {
  const { axes, sandbox } = station.hello;
  const isMonitor = ({ topic }: LogLine): boolean => topic === "handshake";
  const main = html(
    "div",
    "stack",
    card("Axes", ...axes.map((_, place) => axisGauge(station, place))),
    html("div", "pair", ...taskNames(station).map((task) => listingCard(station, task))),
    logCard(station, "Handshake monitor", "No mistake of the host has been seen.", isMonitor),
    logCard(station, "Log", "Nothing yet.", (line) => !isMonitor(line)),
  );
  const side = [signalsCard(station), ...(sandbox ? sandboxCards(station) : []), healthCard(station)];
  return html("div", "columns", main, html("div", "stack", ...side));
}
