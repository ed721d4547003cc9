// The event history, newest first.
import type { HistoryKind } from "../../../../spc200/faults/history-kinds.ts";
import { printable } from "../../../../spc200/text/printable.ts";
import type { DatedEntry } from "../../../diagnostics/events/entry.ts";
import { exactSpan, localTime } from "../../../log/clock-text.ts";
import {
  button,
  card,
  choice,
  hint,
  html,
  labelled,
  remembered,
  row,
  table,
  tableRow,
} from "../frame/dom.ts";

const ROWS_AT_A_TIME = 50;
const GROUPS: Readonly<Record<string, readonly HistoryKind[] | undefined>> = {
  All: undefined,
  "Starts and stops": ["start", "stop", "shutdown", "unclean-stop", "clock-set"],
  "Faults and warnings": ["fault", "acknowledged", "warning", "warning-over", "shutdown", "unclean-stop"],
  Changes: ["settings", "program", "position", "identified", "data", "control"],
};
const CLOCK_WAS_SET = "* The clock was set later in that boot, so this time is worked out from the uptime.";

export function eventsCard(): { element: HTMLElement; show(events: readonly DatedEntry[]): void } {
  const group = remembered("events-group", choice(Object.keys(GROUPS).map((name) => [name, name])));
  const [body, none, footnote] = [html("tbody"), html("p", {}, "No such event so far."), hint(CLOCK_WAS_SET)];
  const list = table(["Time", "Boot, uptime", "Event", "What happened"], body);
  list.classList.add("event-history");
  let events: readonly DatedEntry[] = [];
  let rowLimit = ROWS_AT_A_TIME;
  let drawn = "";

  const draw = (): void => {
    const chosen = events.filter(({ kind }) => GROUPS[group.value]?.includes(kind) ?? true).reverse();
    const shown = chosen.slice(0, rowLimit);
    older.hidden = shown.length === chosen.length;
    list.hidden = shown.length === 0;
    none.hidden = !list.hidden;
    footnote.hidden = !shown.some(({ clockTime }) => clockTime);
    // So that a selection survives.
    if (JSON.stringify(shown) === drawn) return;
    drawn = JSON.stringify(shown);
    body.replaceChildren(...shown.map(rowOf));
  };
  const older = button("Show older", () => {
    rowLimit += ROWS_AT_A_TIME;
    draw();
  });
  group.addEventListener("change", draw);
  draw();
  return {
    element: card("Events", row(labelled("Show", group)), none, list, footnote, older),
    show(latest) {
      events = latest;
      draw();
    },
  };
}

function rowOf({
  time,
  clockTime,
  boot,
  uptimeS,
  kind,
  code,
  message,
  count,
  lastTime,
}: DatedEntry): HTMLElement {
  const text = html("div", {}, printable(code ? `${code} ${message}` : message, 1000));
  if (lastTime) text.append(hint(`${count} times, until ${localTime(lastTime)}`));
  const line = tableRow(
    localTime(time) + (clockTime ? "*" : ""),
    `boot ${boot}, up ${exactSpan(uptimeS)}`,
    kind,
    text,
  );
  line.dataset.kind = kind;
  return line;
}
