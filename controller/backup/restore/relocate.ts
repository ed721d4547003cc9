// Brings the programs and the state folder of a restored project into its own folder, where they lay outside it.
import { basename, dirname, isAbsolute, join, resolve, win32 } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { ChangeRefused, type SettingChange } from "../../project/edit/changes.ts";
import { encodeLike } from "../../project/edit/edited-file.ts";
import { addressOf, isGroup, type Path, valueAt } from "../../project/edit/fields.ts";
import { textWithPaths, writtenSettings } from "../../project/edit/settings-text.ts";
import type { LoadedProject } from "../../project/project.ts";
import type { Backup } from "../backup.ts";
import { isInside } from "../paths.ts";
import { ArchiveRefused } from "../tarball.ts";
import { checkArchived } from "./check-archived.ts";

export interface Relocated {
  readonly backup: Backup;
  readonly loaded: LoadedProject;
  /** Each path that was changed, as a sentence. */
  readonly notes: readonly string[];
}

/** `file`: absolute. Nothing else in it changes, nor its encoding. */
export async function relocate(backup: Backup, file: string): Promise<Relocated> {
  const loaded = await checkArchived(backup, file);
  const written = writtenSettings(loaded.text);
  const { programs, stateDir } = loaded.project;
  const folder = dirname(file);
  const taken = new Set(
    [stateDir, ...[...programs.values()].map((program) => program.file)].map((path) => resolve(path)),
  );
  const newPlaces = new Map<string, string>();
  const changes: SettingChange[] = [];
  const notes: string[] = [];

  const bringIn = (path: Path, place: string, nameFor: (suffix: string) => string): void => {
    const before = valueAt(written, path);
    // On Linux, C:\parts\a.nc would lie in a folder named C: .
    const isOfWindows = typeof before === "string" && win32.isAbsolute(before) && !isAbsolute(before);
    if (isInside(folder, place) && !isOfWindows) return;
    let value = newPlaces.get(place) ?? nameFor("");
    for (let count = 2; !newPlaces.has(place) && taken.has(join(folder, value)); count++)
      value = nameFor(`-${count}`);
    taken.add(join(folder, value));
    newPlaces.set(place, value);
    changes.push({ path, value });
    notes.push(
      `${addressOf(path)} is now ${printable(value, 300)}, since ${printable(String(before), 300)} lies outside the folder.`,
    );
  };

  const entries = valueAt(written, ["programs"]);
  for (const [key, entry] of Object.entries(isGroup(entries) ? entries : {})) {
    const place = resolve(programs.get(Number(key))?.file ?? folder);
    const path = isGroup(entry) ? ["programs", key, "file"] : ["programs", key];
    bringIn(path, place, (suffix) => `programs${suffix}/${basename(place)}`);
  }
  bringIn(["stateDir"], stateDir, (suffix) => `state${suffix}`);
  if (changes.length === 0) return { backup, loaded, notes };

  const text = await textWithPaths(loaded.text, changes).catch((error) => {
    if (!(error instanceof ChangeRefused)) throw error;
    throw new ArchiveRefused(
      `has paths that lead out of the folder, and cannot be rewritten: ${changes.map(({ path }) => addressOf(path)).join(", ")}. Unpack it with tar xzf, and put the files in place by hand.`,
    );
  });
  const projectFile = { ...backup.projectFile, bytes: encodeLike(backup.projectFile.bytes, text) };
  const moved = { ...backup, projectFile };
  return { backup: moved, loaded: await checkArchived(moved, file), notes };
}
