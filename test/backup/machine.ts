// A project with retained data on the disk, and the commands that back it up and restore it.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { vi } from "vitest";
import { backup } from "../../controller/cli/service/backup.ts";
import { restore } from "../../controller/cli/service/restore.ts";
import { EventHistory } from "../../controller/diagnostics/events/event-history.ts";
import { emptyData } from "../../controller/retained/data.ts";
import { Store } from "../../controller/retained/store.ts";
import { positionSlot } from "../../spc200/memory.ts";
import { scratchFolder, writeProject } from "../rig.ts";

export const PROGRAM = "N000 G00 X100\n";
export const PANEL = { port: 0 };
export const SPI_AXIS = { drive: { type: "spi", sensorChannel: 0, valveChannel: 0 } };

/** X@7 is taught, unless `taughtMm` is null. */
export function machine({ taughtMm = 12.5, ...settings } = {}) {
  const folder = writeProject({ A: PROGRAM, ...settings });
  if (taughtMm !== null) teach(join(folder, "state"), taughtMm);
  return folder;
}

export function changeData(stateDir, change) {
  const store = new Store(stateDir);
  const data = store.load().snapshot?.data ?? emptyData();
  change(data);
  store.save({ data, savedAtMs: Date.now() });
}

export function teach(stateDir, mm, axis = "X") {
  changeData(stateDir, (data) => (data.positions[positionSlot(axis, 7)] = 100 * mm));
}

export function taughtMm({ data }) {
  return data.positions[positionSlot("X", 7)] / 100;
}

export function dataIn(stateDir) {
  return new Store(stateDir).load().snapshot;
}

export function historyIn(folder) {
  return new EventHistory(join(folder, "state")).entries.map(({ kind, message }) => `${kind}: ${message}`);
}

/** Every file below it, with its bytes; but for the event history, which a restore adds to. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== "events.log")
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, "latin1")]));
}

/** Resolves to all that the command prints. */
export async function printedBy(command) {
  const lines = [];
  const spies = ["log", "error"].map((name) =>
    vi.spyOn(console, name).mockImplementation((line) => lines.push(line)),
  );
  try {
    await command();
    return lines.join("\n");
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

export async function backedUp(project) {
  const out = join(scratchFolder(), "backup.tgz");
  await printedBy(() => backup(project, { out }));
  return out;
}

export function restored(file, folder, options = {}) {
  return printedBy(() => restore(file, folder, options));
}
