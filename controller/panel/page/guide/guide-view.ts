// The guided first power-up.
import { card } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";

export function guideView(_station: Station): HTMLElement {
  return card("Set-up");
}
