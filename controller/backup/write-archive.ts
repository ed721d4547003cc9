// Puts a packed backup on a disk.
import { rmSync } from "node:fs";
import { realDisk, replaceFile } from "../retained/disk.ts";

/** Whole and synced, or not at all. */
export function writeArchive(path: string, packed: Buffer): void {
  try {
    replaceFile(realDisk, path, packed);
  } catch (error) {
    try {
      rmSync(`${path}.tmp`, { force: true });
    } catch {
      // The first error is the one that tells the cause.
    }
    throw error;
  }
}
