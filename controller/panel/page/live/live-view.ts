// The view to watch the machine by: axes, programs, signals, scan health and the log.
import "./live.css";
import type { LogLine } from "../../protocol.ts";
import { hasNoHost } from "../frame/conditions.ts";
import { card, hint, html, setText, table, tableRow } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { axisGauge } from "./axis-gauge.ts";
import { listingCard, taskNames } from "./listing.ts";
import { injectedFaultsCard, plcCard } from "./sandbox.ts";
import { signalsCard } from "./signals.ts";
import type { StandInPlc } from "./stand-in-plc.ts";

const LOG_LINES = 200;

/** `isPast`: the lines that come with a connection, which take the place of those on show. */
function onLog(station: Station, listener: (lines: readonly LogLine[], isPast: boolean) => void): void {
  let isPast = true;
  station.on("hello", () => {
    isPast = true;
  });
  station.on("log", ({ lines }) => {
    listener(lines, isPast);
    isPast = false;
  });
}

function logRow({ timeMs, topic, text }: LogLine): HTMLElement {
  return html(
    "div",
    {},
    html("time", {}, `${fixed(timeMs / 1000, 3)} s`),
    html("small", { "data-topic": topic.toLowerCase() }, topic),
    html("span", {}, text),
  );
}

/** Newest first, so that nothing has to scroll. */
function logCard(
  station: Station,
  title: string,
  empty: string,
  takes: (line: LogLine) => boolean,
): HTMLElement {
  const list = html("div", { class: "log", "data-empty": empty });
  onLog(station, (lines, isPast) => {
    const rows = lines.filter(takes).map(logRow).reverse();
    if (isPast) list.replaceChildren(...rows);
    else list.prepend(...rows);
    while (list.children.length > LOG_LINES) list.lastChild?.remove();
  });
  return card(title, list);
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

/** In one column, the cards stand in this order. */
function whenNarrow(place: number, element: HTMLElement): HTMLElement {
  element.style.setProperty("--place", String(place));
  return element;
}

export function liveView(station: Station, plc: StandInPlc): HTMLElement {
  const { axes, sandbox } = station.hello;
  const isMonitor = ({ topic }: LogLine): boolean => topic === "handshake";
  const noHost = html(
    "p",
    { class: "reason", hidden: "" },
    "No host is connected. To go on without one, take control. Set-up then leads through the first power-up, and Commission jogs and teaches.",
  );
  station.on("live", (live) => {
    noHost.hidden = !hasNoHost(station.hello, live);
  });
  const main = html(
    "div",
    "stack",
    noHost,
    whenNarrow(1, card("Axes", ...axes.map((_, place) => axisGauge(station, place)))),
    whenNarrow(3, html("div", "pair", ...taskNames(station).map((task) => listingCard(station, task)))),
    whenNarrow(6, logCard(station, "Handshake monitor", "No mistake of the host has been seen.", isMonitor)),
    whenNarrow(
      7,
      logCard(station, "Log", "Nothing yet.", (line) => !isMonitor(line)),
    ),
  );
  const side = html(
    "div",
    "stack",
    ...(sandbox ? [whenNarrow(2, plcCard(station, plc)), whenNarrow(4, injectedFaultsCard(station))] : []),
    whenNarrow(5, signalsCard(station)),
    whenNarrow(8, healthCard(station)),
  );
  const view = html("div", "columns live", main, side);
  // Its card may be anywhere; the foot of the page is always in sight.
  onLog(station, (lines, isPast) => {
    const mistake = lines.findLast(isMonitor);
    if (mistake && !isPast && !view.hidden) tell("warning", `Handshake monitor: ${mistake.text}`);
  });
  return view;
}
