// Joins the scope to the controller: it asks for every scan only while it is in sight.
import { html } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { Scope } from "./scope.ts";

export function scopeView(station: Station): HTMLElement {
  const view = html("section", { "aria-label": "Scope" });
  const scope = new Scope(view, station.hello);
  let streaming = false;
  const stream = (on: boolean): void => {
    if (on === streaming) return;
    streaming = on;
    scope.setVisible(on);
    station.connection.ask({ kind: "scope", on });
  };
  view.addEventListener("shown", () => stream(true));
  view.addEventListener("left", () => stream(false));
  station.on("hello", () => streaming && station.connection.ask({ kind: "scope", on: true }));
  station.on("recordings", ({ recordings }) => scope.setRecordings(recordings));
  station.onRows = (rows) => scope.addRows(rows);
  station.ended.addEventListener("abort", () => scope.destroy());
  return view;
}
