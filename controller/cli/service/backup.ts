// `spc200 backup`
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { readArchive } from "../../backup/archive.ts";
import { collectProject } from "../../backup/collect.ts";
import { describeContents } from "../../backup/describe.ts";
import { makeBackup } from "../../backup/make-backup.ts";
import { findProjectFile } from "../../project/load-project.ts";
import { problemOf, realDisk } from "../../retained/disk.ts";
import { replaceFile } from "../../retained/replace-file.ts";
import { UserError } from "../../user-error.ts";

export async function backup(path: string, { out }: { readonly out: string }): Promise<void> {
  const collected = await collectProject(await findProjectFile(path));
  const made = await makeBackup(collected);
  const shown = printable(out, 300);
  try {
    await expectReplaceable(out);
    replaceFile(realDisk, resolve(out), made.packed);
  } catch (error) {
    throw new UserError(`${shown} was not written: ${problemOf(error)}.`);
  }
  for (const warning of made.leftOut) console.error(`Warning: ${warning}`);
  console.log(`Wrote ${shown} (${made.packed.length} bytes): ${describeContents(made.backup)}.`);
  if (collected.project.panel?.passwordFile) console.log("The panel's password is not in it.");
}

/** A slip of the hand must not cost a program. */
async function expectReplaceable(out: string): Promise<void> {
  const existing = statSync(out, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error("it is a folder. Name a file, such as backup.tgz");
  if (!existing || (existing.isFile() && existing.size === 0)) return;
  await readArchive(out).catch(() => {
    throw new Error("it exists, and is not an earlier backup. Choose another name");
  });
}
