// Where a command's export goes: to the terminal, or to the file that --out names.
import { statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { readTextFile } from "../project/read/read-text-file.ts";
import { problemOf, realDisk } from "../retained/disk.ts";
import { replaceFile } from "../retained/replace-file.ts";
import { UserError } from "../user-error.ts";

/** `mark` recognises an earlier export. No other file is replaced: a slip of the hand must not cost a program. */
export async function writeExport(out: string | undefined, text: string, mark: RegExp): Promise<void> {
  if (out === undefined) {
    process.stdout.write(text);
    return;
  }
  try {
    const existing = statSync(out, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      writeFileSync(out, text);
      return;
    }
    const old = existing?.size ? await readTextFile(out) : undefined;
    if (old && !("text" in old && mark.test(old.text)))
      throw new Error("it exists, and is not an earlier export");
    replaceFile(realDisk, resolve(out), Buffer.from(text));
  } catch (error) {
    throw new UserError(`${out} was not written: ${problemOf(error)}.`);
  }
  console.log(`Wrote ${out}.`);
}
