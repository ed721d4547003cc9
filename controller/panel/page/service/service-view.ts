// The condition of the axes and the event history. Both are fetched anew for as long as the view is in sight.
import "./service.css";
import { hint, html } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { conditionCard } from "./condition-card.ts";
import { eventsCard } from "./events-card.ts";

const REFRESH_MS = 5000;

export function serviceView(station: Station): HTMLElement {
  const [condition, events] = [conditionCard(station.hello), eventsCard()];
  const outdated = hint("The controller did not answer, so what stands here may be out of date.");
  outdated.hidden = true;
  const view = html("section", "service", outdated, condition.element, events.element);
  let isFetching = false;
  const refresh = async (): Promise<void> => {
    if (view.hidden || document.hidden || isFetching || !station.live) return;
    isFetching = true;
    const answers = await Promise.all(["/condition.json", "/events.json"].map(fetchJson)).catch(
      () => undefined,
    );
    isFetching = false;
    outdated.hidden = answers !== undefined;
    if (!answers) return;
    condition.show(answers[0]);
    events.show(answers[1].events);
  };
  const timer = setInterval(refresh, REFRESH_MS);
  station.ended.addEventListener("abort", () => clearInterval(timer));
  view.addEventListener("shown", refresh);
  let isNewConnection = true;
  station.on("hello", () => {
    isNewConnection = true;
  });
  station.on("live", () => {
    if (isNewConnection) void refresh();
    isNewConnection = false;
  });
  return view;
}

async function fetchJson(path: string): ReturnType<Response["json"]> {
  const response = await fetch(path, { signal: AbortSignal.timeout(REFRESH_MS) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}
