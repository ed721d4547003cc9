// Replaces several files as one. While they are partly old and partly new there is no project file, so nothing starts.
import { lstatSync, type Stats } from "node:fs";
import { dirname } from "node:path";
import { BEING_RESTORED } from "../../project/load-project.ts";
import { type Disk, problemOf, realDisk } from "../../retained/disk.ts";
import { timeStamp } from "../../retained/time-stamp.ts";
import { UserError } from "../../user-error.ts";

export interface FileChange {
  readonly path: string;
  /** Without them, the file is only set aside. */
  readonly bytes: Uint8Array | undefined;
}

/** Plain data: it crosses threads. */
export interface RestorePlan {
  readonly projectFile: FileChange;
  readonly programs: readonly FileChange[];
  readonly state: readonly FileChange[];
}

/** The project file first. */
export function changesOf({ projectFile, programs, state }: RestorePlan): FileChange[] {
  return [projectFile, ...programs, ...state];
}

/** The folder is left without its project file. */
export class HalfRestored extends UserError {}

export class Installation {
  /** What was replaced is kept under its name with this ending. */
  readonly keptEnding = `.replaced-${timeStamp()}`;
  private readonly plan: RestorePlan;
  private readonly disk: Disk;
  private readonly renames: [from: string, to: string][] = [];

  constructor(plan: RestorePlan, disk: Disk = realDisk) {
    this.plan = plan;
    this.disk = disk;
  }

  /** The caller holds the state folder's lock. After any error but HalfRestored, all is as it was. */
  carryOut(owner?: Pick<Stats, "uid" | "gid">): void {
    const [projectFile, ...others] = changesOf(this.plan);
    try {
      // All that takes room comes first.
      for (const change of [projectFile, ...others]) this.stage(change, owner);
      this.setAside(projectFile);
      for (const change of others) {
        this.setAside(change);
        this.putInPlace(change);
      }
      this.putInPlace(projectFile);
    } catch (error) {
      this.undo();
      throw new UserError(
        `The files in ${dirname(projectFile.path)} cannot be written: ${problemOf(error)}. Nothing was changed.`,
      );
    }
  }

  /** Backwards, so the project file is again the first to go and the last to come. */
  undo(): void {
    try {
      for (const [from, to] of this.renames.splice(0).reverse()) {
        this.disk.rename(to, from);
        this.disk.syncFolder(dirname(to));
      }
    } catch (error) {
      throw new HalfRestored(
        `The restore can be neither finished nor undone: ${problemOf(error)}. The previous files end in ${this.keptEnding}. Mend the disk, and run spc200 restore again, with --force.`,
      );
    }
    for (const { path } of changesOf(this.plan)) this.disk.discard(path + BEING_RESTORED);
  }

  private stage({ path, bytes }: FileChange, owner?: Pick<Stats, "uid" | "gid">): void {
    const old = entryAt(path);
    if (old?.isDirectory()) throw new Error(`${path} is a folder`);
    if (!bytes) return;
    this.disk.makeFolder(dirname(path));
    const mode = old?.isFile() ? old.mode & 0o777 : undefined;
    this.disk.create(path + BEING_RESTORED, Buffer.from(bytes), { mode, owner: owner ?? old });
  }

  private setAside({ path }: FileChange): void {
    if (entryAt(path)) this.rename(path, path + this.keptEnding);
  }

  private putInPlace({ path, bytes }: FileChange): void {
    if (bytes) this.rename(path + BEING_RESTORED, path);
  }

  private rename(from: string, to: string): void {
    this.disk.rename(from, to);
    this.renames.push([from, to]);
    this.disk.syncFolder(dirname(to));
  }
}

/** A symbolic link counts as itself. Undefined also where the path cannot be looked at, which a write then explains. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}
