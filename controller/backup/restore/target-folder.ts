// The folder that `restore` writes to: nothing may leave it, and its owner gets what is written.
import { existsSync, lchownSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { loadHardware, stateDirOf } from "../../project/load-hardware.ts";
import { BEING_RESTORED, PROJECT_FILE_NAME } from "../../project/load-project.ts";
import { UserError } from "../../user-error.ts";
import { isInside, wayUp } from "../paths.ts";
import { entryAt } from "./install.ts";

export class TargetFolder {
  /** Absolute. It need not exist. */
  readonly path: string;
  /** Only for root, who writes for the service's user. A new folder gets its parent's owner. */
  readonly owner: Pick<Stats, "uid" | "gid"> | undefined;
  private readonly existing: string;

  constructor(path: string) {
    this.path = resolve(path);
    this.existing = wayUp(this.path).find((folder) => existsSync(folder)) ?? this.path;
    const info = statSync(this.existing);
    if (!info.isDirectory())
      throw new UserError(`${printable(this.existing, 300)} is a file. Name the folder to restore into.`);
    this.owner = process.getuid?.() === 0 ? info : undefined;
  }

  /** The service runs spc200.yaml, so another name is kept only where it is in use. */
  projectFileFor(archivedName: string): string {
    const own = join(this.path, basename(archivedName));
    const isInUse = /\.ya?ml$/i.test(own) && [own, own + BEING_RESTORED].some((path) => entryAt(path));
    return isInUse && dirname(own) === this.path ? own : join(this.path, PROJECT_FILE_NAME);
  }

  /** A controller that runs what is here now holds this folder's lock. */
  async presentStateDir(projectFile: string): Promise<string> {
    return (await loadHardware(projectFile).catch(() => undefined))?.stateDir ?? stateDirOf(projectFile);
  }

  /** A link in a file's own place is replaced, and so leads nowhere. */
  expectNoWayOut(file: string): void {
    const link = this.foldersAbove(file).find(
      (folder) =>
        folder !== this.path &&
        entryAt(folder)?.isSymbolicLink() &&
        !(existsSync(folder) && isInside(realpathSync(this.path), realpathSync(folder))),
    );
    if (link)
      throw new UserError(
        `${printable(link, 300)} is a link that leads out of ${printable(this.path, 300)}. Nothing was written. Remove the link, or restore into another folder.`,
      );
  }

  /** The service has to create files in each. */
  handOverFoldersOf(files: readonly string[]): void {
    if (!this.owner) return;
    for (const folder of new Set(files.flatMap((file) => this.foldersAbove(file)))) {
      const info = entryAt(folder);
      if (info?.uid === 0 && this.owner.uid !== 0) lchownSync(folder, this.owner.uid, this.owner.gid);
    }
  }

  /** Below the one that was there at first. */
  private foldersAbove(file: string): string[] {
    const folders = wayUp(dirname(file));
    return folders.slice(0, folders.indexOf(this.existing));
  }
}
