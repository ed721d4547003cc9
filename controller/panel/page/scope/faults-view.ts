// The fault history, newest first, with the way to each fault's recording.
import "./faults.css";
import type { Notice, Recording } from "../../protocol.ts";
import { card, hint, html, table, tableRow } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { recordingAddresses } from "./recording-links.ts";

const STAGES =
  "Stage A lasts until a restart. B: a regulator is off. C: the sequence halts and the axes hold. D: a warning, until its cause is gone. " +
  "A fault's recording is listed once it is complete, some seconds later. Only the newest recordings are kept.";

export function faultsView(station: Station): HTMLElement {
  const [body, none] = [html("tbody"), html("p", {}, "No fault so far.")];
  const history = table(["Time", "Code", "Fault", "Stage", "Cause and remedy", "Recording"], body);
  history.classList.add("fault-history");
  let faults: Extract<Notice, { kind: "faults" }>["faults"] = [];
  let recordings: readonly Recording[] = [];
  const show = (): void => {
    const addresses = recordingAddresses(faults, recordings);
    const rows = faults.map(({ time, code, name, stage, message, remedy }, at) => {
      const href = addresses[at];
      const link = href ? html("a", { href }, "Open recording") : "";
      const cause = html("div", {}, message, hint(remedy));
      return tableRow(new Date(time).toLocaleString(), code, name, stage, cause, link);
    });
    body.replaceChildren(...rows.reverse());
    history.hidden = faults.length === 0;
    none.hidden = !history.hidden;
  };
  station.on("faults", (notice) => {
    faults = notice.faults;
    show();
  });
  station.on("recordings", (notice) => {
    recordings = notice.recordings;
    show();
  });
  return card("Fault history", none, history, hint(STAGES));
}
