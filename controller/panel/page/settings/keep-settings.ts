// How any view keeps changes in the project file, or restarts the controller.
import { addressOf, valueAt, type Written } from "../../../project/edit/fields.ts";
import type { SettingChange, SettingsNotice } from "../../editor/settings-protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import { confirmed } from "../frame/dom.ts";
import { Refused } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { findingText, shown } from "./shown.ts";

/** In sessionStorage: the restart that this tab has asked for. */
const AWAITED_RESTART = "settings.restart";
const LISTED_LIMIT = 8;
const WARNING_LIMIT = 3;
export const WHAT_A_RESTART_DOES =
  "The regulators go off, the valves go to 5 V and all outputs to 0: any vertical load without a clamp sinks. " +
  "Factors that were only tried are lost. The panel keeps control, so READY stays 0 until you release it.";
export const IN_DEMO =
  'The demo changes no file. To keep settings, make a project of your own with "spc200 init".';

const notices = new WeakMap<Station, SettingsNotice>();

/**
 * Has them checked, asks if they need a restart, saves, and tells the result. False: the user cancelled. Throws Refused.
 * It resolves as a restart begins. If the new project then cannot start, the old one is back, and the user is told.
 */
export async function keepSettings(station: Station, changes: readonly SettingChange[]): Promise<boolean> {
  if (!station.hello.savesFiles) throw new Refused(IN_DEMO);
  const checked = await station.ask({ kind: "check-settings", changes });
  const { findings = [], consequences = [], revision = "" } = checked;
  const error = findings.find(({ severity }) => severity === "error");
  if (error) throw new Refused(`Nothing was saved. ${findingText(error)}`);
  if (checked.restarts) {
    const warnings = findings.slice(0, WARNING_LIMIT).map((finding) => `△ ${findingText(finding)}`);
    const lines = [
      listed(changes, notices.get(station)?.written),
      WHAT_A_RESTART_DOES,
      ...consequences,
      ...warnings,
    ];
    if (!(await confirmed("Save and restart?", lines.join("\n\n"), "Save and restart"))) return false;
  }
  const { restartId } = await station.ask({ kind: "save-settings", changes, revision });
  if (restartId) awaitRestart(restartId);
  else tell("done", "The settings are saved, and in effect.");
  return true;
}

export function restartButton(station: Station): HTMLElement {
  return station.button("Restart…", needsControl, async () => {
    const reading = station.hello.savesFiles ? "The project file and the programs are read anew.\n\n" : "";
    if (!(await confirmed("Restart the controller?", reading + WHAT_A_RESTART_DOES, "Restart"))) return;
    awaitRestart((await station.ask({ kind: "restart" })).restartId ?? "");
  });
}

/** Once for each station. Tells how this tab's restart went, and takes back the control that nobody else has taken. */
export function followRestarts(station: Station): void {
  let wantsControl = false;
  station.on("settings", (notice) => {
    notices.set(station, notice);
    const { restarted } = notice;
    if (!restarted || restarted.id !== sessionStorage.getItem(AWAITED_RESTART)) return;
    sessionStorage.removeItem(AWAITED_RESTART);
    tell(restarted.level === "info" ? "done" : "warning", restarted.message);
    wantsControl = true;
  });
  station.on("live", ({ master }) => {
    // The panel has had control all along, so this takes nothing from a host, and moves nothing.
    if (wantsControl && master === "vacant") void station.connection.ask({ kind: "take" });
    wantsControl = false;
  });
}

export function awaitRestart(id: string): void {
  sessionStorage.setItem(AWAITED_RESTART, id);
  tell("done", "Restarting…");
}

function listed(changes: readonly SettingChange[], written: Written | undefined): string {
  const lines = changes.slice(0, LISTED_LIMIT).map(({ path, value }) => {
    const before = valueAt(written, path);
    if (value === null) return `${addressOf(path)} is removed`;
    return `${addressOf(path)}: ${before === undefined ? "" : `${shown(before)} → `}${shown(value)}`;
  });
  return [
    ...lines,
    ...(changes.length > LISTED_LIMIT ? [`and ${changes.length - LISTED_LIMIT} more`] : []),
  ].join("\n");
}
