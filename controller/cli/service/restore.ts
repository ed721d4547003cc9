// `spc200 restore`
import { basename, dirname, join, relative } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { readArchive } from "../../backup/archive.ts";
import { describeContents, describeOrigin } from "../../backup/describe.ts";
import { changesOf, entryAt, Installation } from "../../backup/restore/install.ts";
import { planRestore, replacesHistory } from "../../backup/restore/plan.ts";
import { relocate } from "../../backup/restore/relocate.ts";
import { TargetFolder } from "../../backup/restore/target-folder.ts";
import { ArchiveRefused } from "../../backup/tarball.ts";
import { enterDataChange } from "../../diagnostics/events/afterwards.ts";
import { EVENTS_FILE } from "../../diagnostics/events/event-history.ts";
import type { Project } from "../../project/project.ts";
import { readPassword } from "../../project/read/read-password.ts";
import { PASSWORD_LENGTH } from "../../project/schema/panel.ts";
import { warningsOfAbsentAxes } from "../../retained/start-up.ts";
import { withLockedFolders } from "../../safety/locked-folders.ts";
import { UserError } from "../../user-error.ts";

export async function restore(
  file: string,
  dir: string,
  { force }: { readonly force?: boolean },
): Promise<void> {
  try {
    await restoreInto(new TargetFolder(dir), file, force ?? false);
  } catch (error) {
    if (!(error instanceof ArchiveRefused)) throw error;
    throw new UserError(`${printable(file, 300)} ${error.message}\nNothing was written.`);
  }
}

async function restoreInto(target: TargetFolder, file: string, force: boolean): Promise<void> {
  const archived = await readArchive(file);
  const projectFile = target.projectFileFor(archived.projectFile.name);
  const { backup, loaded, notes } = await relocate(archived, projectFile);
  const { project } = loaded;
  const folder = printable(target.path, 300);
  const listed = (paths: readonly string[]): string =>
    paths.map((path) => printable(relative(target.path, path))).join(", ");

  await withLockedFolders([project.stateDir, await target.presentStateDir(projectFile)], async () => {
    const plan = planRestore(backup, project);
    const paths = changesOf(plan).map(({ path }) => path);
    const history = join(project.stateDir, EVENTS_FILE);
    // A link in a file's own place is replaced, and so leads nowhere. Only the history is written in place.
    for (const path of [...paths.map(dirname), history]) target.expectNoWayOut(path);
    const replaced = paths.filter(entryAt);
    if (replaced.length > 0 && !force)
      throw new UserError(
        `${folder} already holds ${listed(replaced)}. Nothing was written. To replace them with the backup of ${describeOrigin(backup)}, add --force; they are then kept under other names.`,
      );
    const installation = new Installation(plan);
    installation.carryOut(target.owner);
    enterDataChange(
      project.stateDir,
      `Restored the backup of ${describeOrigin(backup)}.`,
      replacesHistory(plan),
    );
    target.handOver([...paths, history]);
    console.log(
      `Restored the backup of ${describeOrigin(backup)} into ${folder}: ${describeContents(backup)}.`,
    );
    if (replaced.length > 0) console.log(`Kept as NAME${installation.keptEnding}: ${listed(replaced)}.`);
  });

  if (basename(projectFile) !== archived.projectFile.name)
    console.log(`${printable(archived.projectFile.name)} is now named ${basename(projectFile)}.`);
  for (const note of notes) console.log(note);
  for (const warning of backup.retained ? warningsOfAbsentAxes(project, backup.retained.data) : [])
    console.error(`Warning: ${warning}`);
  await askForPassword(project, target);
}

async function askForPassword({ panel }: Project, { owner }: TargetFolder): Promise<void> {
  if (!panel?.passwordFile || "password" in (await readPassword(panel.passwordFile))) return;
  const quoted = `'${printable(panel.passwordFile, 1000).replaceAll("'", "'\\''")}'`;
  const asOwner = owner && owner.uid !== 0 ? `sudo -u '#${owner.uid}' ` : "";
  console.error(
    `Warning: No backup holds the panel's password, and the project does not start without one. Write one line of ${PASSWORD_LENGTH.min} characters or more into ${quoted}. This makes one up, and shows it:\n` +
      `  (umask 077; head -c 18 /dev/urandom | base64 | ${asOwner}tee ${quoted})`,
  );
}
