// The project's settings, in a form.
import { card } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";

export function settingsView(_station: Station): HTMLElement {
  return card("Settings");
}
