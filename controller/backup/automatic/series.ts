// What a computer remembers of its own backups. It is in no backup, so a new computer never deletes an old one's.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { z } from "zod";
import { problemOf, realDisk } from "../../retained/disk.ts";
import { replaceFile } from "../../retained/replace-file.ts";
import { UserError } from "../../user-error.ts";

const FILE_NAME = "backup-series.json";
const FORMAT_VERSION = 1;
const TAG_BYTES = 3;

const seriesSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  /** In the name of each of its backups. */
  tag: z.string().regex(/^[\da-f]{6}$/),
  /** The last backup went to this folder, and that lay on a disk of its own. */
  stick: z.object({ folder: z.string(), mountPoint: z.string() }).optional(),
});

export type Series = z.output<typeof seriesSchema>;

/** A file that is missing or unusable begins a new series, which costs no backup. */
export function readSeries(stateDir: string): Series {
  try {
    return seriesSchema.parse(JSON.parse(String(realDisk.read(join(stateDir, FILE_NAME)))));
  } catch {
    return { version: FORMAT_VERSION, tag: randomBytes(TAG_BYTES).toString("hex") };
  }
}

/** Only if it differs from the file. */
export function keepSeries(stateDir: string, series: Series): void {
  const path = join(stateDir, FILE_NAME);
  const bytes = Buffer.from(`${JSON.stringify(series)}\n`);
  try {
    if (realDisk.read(path)?.equals(bytes)) return;
    realDisk.makeFolder(stateDir);
    replaceFile(realDisk, path, bytes);
  } catch (error) {
    throw new UserError(`${path} cannot be written: ${problemOf(error)}`);
  }
}
