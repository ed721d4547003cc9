// The project's settings, in a form.
import { card } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { followRestarts } from "./keep-settings.ts";

export function settingsView(station: Station): HTMLElement {
  followRestarts(station);
  return card("Settings");
}
