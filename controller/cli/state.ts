import { basename, join } from "node:path";
import { printable } from "../../spc200/text/printable.ts";
import { enterDataChange } from "../diagnostics/events/afterwards.ts";
import { roughSpan } from "../log/clock-text.ts";
import { loadProject } from "../project/load-project.ts";
import { formatDiagnostic } from "../project/project-error.ts";
import { readTextFile } from "../project/read/read-text-file.ts";
import { emptyData, type RetainedData } from "../retained/data.ts";
import { problemOf, realDisk } from "../retained/disk.ts";
import { exportText } from "../retained/export-text.ts";
import { importText } from "../retained/import-text.ts";
import { lockFolder } from "../retained/lock.ts";
import { readUnlocked } from "../retained/read-unlocked.ts";
import { replaceFile } from "../retained/replace-file.ts";
import { warningsOfAbsentAxes } from "../retained/start-up.ts";
import { Store } from "../retained/store.ts";
import { timeStamp } from "../retained/time-stamp.ts";
import { UserError } from "../user-error.ts";
import { formatTable, type JsonOption, printJson } from "./output.ts";
import { writeExport } from "./write-export.ts";

export async function exportState(path: string, { out }: { readonly out?: string }): Promise<void> {
  const store = await storeOf(path);
  await writeExport(out, exportText(await dataIn(store)), /^retainedVersion:/m);
}

export async function importState(file: string, path: string): Promise<void> {
  const project = await loadProject(path);
  const store = new Store(project.stateDir);
  const source = await readTextFile(file);
  if ("problem" in source) throw new UserError(`${basename(file)} ${source.problem}`);
  const { data, warnings } = importText(file, source.text);
  for (const warning of warnings) console.error(formatDiagnostic(warning));
  for (const warning of warningsOfAbsentAxes(project, data)) console.error(`Warning: ${warning}`);
  await changeLocked(store, () => {
    const old = store.load();
    if (old.kind === "damaged") setDamagedAside(store);
    if (old.kind === "good") {
      const kept = join(store.folder, `replaced-${timeStamp()}.yaml`);
      replaceFile(realDisk, kept, Buffer.from(exportText(old.snapshot.data)));
      console.log(`Kept the data before the import as ${kept}.`);
    }
    store.save({ data, savedAtMs: Date.now() });
    enterDataChange(store.folder, `Imported the retained data from ${printable(basename(file))}.`);
    console.log(`Imported ${file} into ${store.folder}.`);
  });
}

export async function recoverState(path: string, { empty }: { readonly empty?: boolean }): Promise<void> {
  const store = await storeOf(path);
  await changeLocked(store, () => {
    if (store.load().kind !== "damaged") {
      console.log(`The retained data in ${store.folder} is not damaged. Nothing was changed.`);
      return;
    }
    const snapshot = empty ? { data: emptyData(), savedAtMs: Date.now() } : store.lastGood();
    if (!snapshot) {
      // Where the cause is a permission, this throws, and says so.
      realDisk.read(store.file);
      throw new UserError(
        `No good copy is left in ${store.folder}. Load a backup with spc200 state import FILE, or start with no data: spc200 state recover --empty`,
      );
    }
    setDamagedAside(store);
    store.save(snapshot);
    const time = new Date(snapshot.savedAtMs).toISOString();
    const successor = empty ? "empty ones" : `their last good copy, saved ${time}`;
    enterDataChange(store.folder, `Replaced the damaged retained data with ${successor}.`);
    const saved = `${time} (${describeAge(snapshot.savedAtMs)})`;
    console.log(
      empty
        ? "The retained data is now empty."
        : `Took the last good copy, saved ${saved}. Any later change is lost: check the positions with spc200 state export before you move an axis.`,
    );
  });
}

export async function faults(path: string, options: JsonOption): Promise<void> {
  const history = (await dataIn(await storeOf(path))).faults;
  const rows = history.map(({ time, code, name, message }) => [time, code, name, printable(message, 1000)]);
  if (options.json) printJson({ ok: true, faults: history });
  else if (rows.length === 0) console.log("No faults are recorded.");
  else console.log(formatTable([["Time (UTC)", "Code", "Name", "Cause"], ...rows], 4));
}

async function storeOf(path: string): Promise<Store> {
  return new Store((await loadProject(path)).stateDir);
}

async function dataIn(store: Store): Promise<RetainedData> {
  const snapshot = await readUnlocked(store);
  if (!snapshot) console.error(`Nothing has been saved in ${store.folder} yet.`);
  return snapshot?.data ?? emptyData();
}

async function changeLocked(store: Store, change: () => void): Promise<void> {
  const release = await lockFolder(store.folder);
  try {
    change();
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`The retained data in ${store.folder} cannot be changed: ${problemOf(error)}.`);
  } finally {
    release();
  }
}

function setDamagedAside(store: Store): void {
  for (const kept of store.setAside(`damaged-${timeStamp()}`)) console.log(`Kept ${kept}.`);
}

function describeAge(savedAtMs: number): string {
  const ageS = Math.round((Date.now() - savedAtMs) / 1000);
  return ageS < 0 ? "later than this computer's clock" : `${roughSpan(ageS)} ago`;
}
