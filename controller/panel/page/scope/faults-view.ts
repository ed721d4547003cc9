// The fault history, newest first.
import { card, hint, html, table, tableRow } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";

const STAGES =
  "Stage A lasts until a restart. B: a regulator is off. C: the sequence halts and the axes hold. D: a warning, until its cause is gone. " +
  "The seconds around a fault are among the scope's recordings.";

export function faultsView(station: Station): HTMLElement {
  const [body, none] = [html("tbody", "history"), html("p", {}, "No fault so far.")];
  const history = table(["Time", "Code", "Fault", "Stage", "Cause and remedy"], body);
  station.on("faults", ({ faults }) => {
    const rows = faults.map(({ time, code, name, stage, message, remedy }) =>
      tableRow(new Date(time).toLocaleString(), code, name, stage, html("div", {}, message, hint(remedy))),
    );
    body.replaceChildren(...rows.reverse());
    history.hidden = faults.length === 0;
    none.hidden = !history.hidden;
  });
  return card("Fault history", none, history, hint(STAGES));
}
