// Downloads a backup, and restores one.
import { MIB, PACKED_LIMIT_MIB } from "../../../backup/limits.ts";
import { needsControl } from "../frame/conditions.ts";
import { card, confirmed, hint, html, row } from "../frame/dom.ts";
import { Refused } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { awaitRestart, WHAT_A_RESTART_DOES } from "../settings/keep-settings.ts";

/** The browser has to have begun to save the file by then. */
const DOWNLOAD_KEPT_MS = 60_000;

export function backupCard(station: Station): HTMLElement {
  const { savesFiles, retainsData } = station.hello;
  let activity: string | undefined;
  const whyNoBackup: Obstacle = () => {
    if (!savesFiles) return "The demo keeps nothing, so there is nothing to back up or restore.";
    return retainsData
      ? activity
      : "The sandbox leaves the machine's data alone. Use spc200 backup or spc200 restore.";
  };
  const whyNoRestore: Obstacle = (live) => whyNoBackup(live) ?? needsControl(live);
  const busyWith = async (what: string, work: () => Promise<void>): Promise<void> => {
    activity = what;
    await work().finally(() => {
      activity = undefined;
    });
  };

  const chooser = html("input", { type: "file", accept: ".tgz,.gz,application/gzip", hidden: "" });
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    // Or the same file could not be chosen twice.
    chooser.value = "";
    if (file)
      void station.attempt(whyNoRestore, () =>
        busyWith("Checking the backup…", () => restore(station, file)),
      );
  });
  const element = card(
    "Backup",
    hint("One file with the project, its programs and the retained data. The panel's password is not in it."),
    row(
      station.button("Download a backup", whyNoBackup, () => busyWith("Packing the backup…", download)),
      station.button("Restore…", whyNoRestore, () => chooser.click()),
      station.reason(whyNoRestore),
    ),
    chooser,
  );
  // It is a subject of its own, whichever view it stands in.
  element.dataset.view = "Backup";
  return element;
}

/** Not by a link, which would leave the panel to show a refusal. */
async function download(): Promise<void> {
  const { body, headers } = await exchange("/backup.tgz");
  const name = /filename="(.+)"/.exec(headers.get("Content-Disposition") ?? "")?.[1] ?? "backup.tgz";
  const href = URL.createObjectURL(body);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_KEPT_MS);
  tell("done", `The backup is ${name}.`);
}

async function restore(station: Station, file: File): Promise<void> {
  if (file.size > PACKED_LIMIT_MIB * MIB)
    throw new Refused(`${file.name} is no backup of spc200: a backup has at most ${PACKED_LIMIT_MIB} MiB.`);
  const upload = await (await exchange("/backup-upload", { method: "POST", body: file })).body.text();
  const { consequences = [] } = await station.ask({ kind: "check-restore", upload });
  const lines = [file.name, ...consequences, `The controller restarts. ${WHAT_A_RESTART_DOES}`];
  if (!(await confirmed("Restore this backup?", lines.join("\n\n"), "Restore and restart"))) return;
  awaitRestart((await station.ask({ kind: "restore", upload })).restartId ?? "");
}

async function exchange(path: string, options?: RequestInit): Promise<{ body: Blob; headers: Headers }> {
  const lost = (): never => {
    throw new Refused("The file did not get through. Try again.");
  };
  const response = await fetch(path, options).catch(lost);
  const body = await response.blob().catch(lost);
  if (response.status === 401) throw new Refused("The login has ended. Reload the page, and log in again.");
  if (!response.ok) throw new Refused((await body.text()).trim());
  return { body, headers: response.headers };
}
