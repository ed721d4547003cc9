// Joins the scope to the controller: it asks for every scan only while it is in sight.
import { html } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { readRecordingAddress } from "./recording-links.ts";
import { Scope } from "./scope.ts";

export function scopeView(station: Station): HTMLElement {
  const view = html("section", { "aria-label": "Scope" });
  const scope = new Scope(view, station.hello, station.ended);
  let streaming = false;
  const stream = (on: boolean): void => {
    if (on === streaming) return;
    streaming = on;
    scope.setVisible(on);
    station.connection.ask({ kind: "scope", on });
  };
  view.addEventListener("shown", () => {
    stream(true);
    const link = readRecordingAddress(location.hash);
    if (!link) return;
    scope.open(link);
    // The scope remembers it from here on, and a reload must not undo a later choice.
    history.replaceState(null, "", "#scope");
  });
  view.addEventListener("left", () => stream(false));
  station.on("hello", () => {
    scope.forgetRows();
    if (streaming) station.connection.ask({ kind: "scope", on: true });
  });
  station.on("recordings", ({ recordings }) => scope.setRecordings(recordings));
  station.onRows = (rows) => scope.addRows(rows);
  return view;
}
