// Replaces a file so that a power cut leaves the old one or the new one.
// The steps are generators, so that the same ones serve a caller that may block and one that may not.
import { dirname } from "node:path";
import type { Disk, DiskWrites, Permissions } from "./disk.ts";

export interface Target {
  readonly path: string;
  /** In the same folder. Where paths vary, one fixed name lets each save clear what a kill left behind. */
  readonly temporary?: string;
}

export interface NewFile extends Target, Permissions {
  readonly bytes: Buffer;
}

type Steps = Generator<void | Promise<void>, void, void>;

function temporaryOf({ path, temporary }: Target): string {
  return temporary ?? `${path}.tmp`;
}

/** All that takes room. Until `commit`, the old files are untouched. */
export function* stage(disk: DiskWrites, files: readonly NewFile[]): Steps {
  for (const file of files) yield disk.create(temporaryOf(file), file.bytes, file);
}

/** In the order given. The files share a folder. */
export function* commit(disk: DiskWrites, files: readonly Target[]): Steps {
  for (const file of files) yield disk.rename(temporaryOf(file), file.path);
  yield disk.syncFolder(dirname(files[0].path));
}

/** On a full disk, half a file would take the room that the retained data need. */
export function* unstage(disk: DiskWrites, files: readonly Target[]): Steps {
  for (const file of files) yield disk.discard(temporaryOf(file));
}

export function* replace(disk: DiskWrites, file: NewFile): Steps {
  try {
    yield* stage(disk, [file]);
    yield* commit(disk, [file]);
  } catch (error) {
    yield* unstage(disk, [file]);
    throw error;
  }
}

/** Blocks until the file is synced. */
export function replaceFile(disk: Disk, path: string, bytes: Buffer): void {
  Array.from(replace(disk, { path, bytes }));
}

/** Waits for each step in turn. */
export async function inBackground(steps: Steps): Promise<void> {
  let step = steps.next();
  while (!step.done)
    step = await Promise.resolve(step.value).then(
      () => steps.next(),
      (error) => steps.throw(error),
    );
}
