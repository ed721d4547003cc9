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

  /** Neither by the path itself, nor by a folder above it. */
  expectNoWayOut(path: string): void {
    const link = this.wayTo(path).find(
      (step) =>
        entryAt(step)?.isSymbolicLink() &&
        !(existsSync(step) && isInside(realpathSync(this.path), realpathSync(step))),
    );
    if (link)
      throw new UserError(
        `${printable(link, 300)} is a link that leads out of ${printable(this.path, 300)}. Nothing was written. Remove the link, or restore into another folder.`,
      );
  }

  /** With their folders, in which the service has to create files. */
  handOver(files: readonly string[]): void {
    if (!this.owner || this.owner.uid === 0) return;
    for (const path of new Set(files.flatMap((file) => this.wayTo(file))))
      if (entryAt(path)?.uid === 0) lchownSync(path, this.owner.uid, this.owner.gid);
  }

  /** The path, and the folders above it up to the one that was there at first, but without that. */
  private wayTo(path: string): string[] {
    const steps = wayUp(path);
    return steps.slice(0, steps.indexOf(this.existing));
  }
}
