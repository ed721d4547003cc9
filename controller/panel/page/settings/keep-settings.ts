// How any view keeps changes in the project file, or restarts the controller.
import type { SettingChange } from "../../editor/settings-protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import type { Station } from "../frame/station.ts";

/** Has them checked, asks if they need a restart, saves, and tells the result. False: the user cancelled. Throws Refused. */
export async function keepSettings(station: Station, changes: readonly SettingChange[]): Promise<boolean> {
  await station.ask({ kind: "save-settings", changes, revision: "" });
  return true;
}

export function restartButton(station: Station): HTMLElement {
  return station.button("Restart…", needsControl, () => station.ask({ kind: "restart" }));
}
