// Tells one text of a file from another.
import { createHash } from "node:crypto";

export function revisionOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
