// Puts a packed backup on a disk.
import { discard } from "../retained/discard.ts";
import { realDisk, replaceFile } from "../retained/disk.ts";

/** Whole and synced, or not at all. */
export function writeArchive(path: string, packed: Buffer): void {
  try {
    replaceFile(realDisk, path, packed);
  } catch (error) {
    discard(`${path}.tmp`);
    throw error;
  }
}
