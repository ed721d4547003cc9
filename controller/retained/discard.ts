// Removes a file whose staying is no reason to fail, and must not hide an earlier error.
import { rmSync } from "node:fs";

export function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The folder is read-only, or out of reach.
  }
}
