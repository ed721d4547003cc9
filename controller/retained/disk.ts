// The few file operations that saving needs, so that a test can cut the power between any two.
import * as fs from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";

/** Given to a new file as far as allowed: only root can give a file away, and a FAT card has no modes. */
export interface Permissions {
  readonly mode?: number;
  readonly owner?: Pick<fs.Stats, "uid" | "gid">;
}

/** What it takes to replace a file. */
export interface DiskWrites<Done = void | Promise<void>> {
  /** Creates the file, and syncs it. */
  create(path: string, bytes: Buffer, permissions?: Permissions): Done;
  rename(from: string, to: string): Done;
  syncFolder(path: string): Done;
  /** Removes a file whose staying is no reason to fail, and must not hide an earlier error. */
  discard(path: string): Done;
}

export interface Disk extends DiskWrites<void> {
  /** Undefined if there is no such file. */
  read(path: string): Buffer | undefined;
  exists(path: string): boolean;
  /** With its parents, and synced. */
  makeFolder(path: string): void;
  /** Writes within the file, and syncs the data alone. */
  overwrite(path: string, offset: number, bytes: Buffer): void;
}

/** Far above the largest file that we write. */
const SIZE_LIMIT_BYTES = 4 * 1024 * 1024;
/** The file, its spare copy and a temporary one. */
const ROOM_NEEDED_BYTES = 128 * 1024;

const PROBLEMS: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the disk is read-only",
  EACCES: "this user lacks the permission",
  EPERM: "this user lacks the permission",
  ENOTDIR: "a file is in the folder's place",
  EEXIST: "a file is in the folder's place",
  EISDIR: "a folder is in the file's place",
  ENOENT: "the folder does not exist",
  EIO: "the disk reports an error",
};

export const realDisk: Disk = {
  read(path) {
    try {
      // Looked at before it is opened: opening a pipe can block for ever.
      const info = fs.statSync(path);
      if (!info.isFile()) throw new Error("it is not a regular file");
      if (info.size > SIZE_LIMIT_BYTES) throw new Error("it is far too large");
      return fs.readFileSync(path);
    } catch (error) {
      if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
      throw error;
    }
  },
  exists: fs.existsSync,
  makeFolder(path) {
    const existing = nearestExisting(path);
    fs.mkdirSync(path, { recursive: true });
    for (let made = path; made !== existing; made = dirname(made)) realDisk.syncFolder(dirname(made));
  },
  create(path, bytes, { mode, owner } = {}) {
    // A leftover may belong to another user.
    fs.rmSync(path, { force: true });
    withFile(path, "wx", (fd) => {
      fs.writeFileSync(fd, bytes);
      if (owner) ifAllowed(() => fs.fchownSync(fd, owner.uid, owner.gid));
      if (mode !== undefined) ifAllowed(() => fs.fchmodSync(fd, mode));
      fs.fsyncSync(fd);
    });
  },
  overwrite(path, offset, bytes) {
    // Opened each time, or a file that someone deleted would swallow every save.
    withFile(path, "r+", (fd) => {
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(fd, bytes, done, bytes.length - done, offset + done);
      fs.fdatasyncSync(fd);
    });
  },
  rename: fs.renameSync,
  syncFolder(path) {
    // Windows cannot sync a folder.
    if (process.platform !== "win32") withFile(path, "r", fs.fsyncSync);
  },
  discard: (path) => ifAllowed(() => fs.rmSync(path, { force: true })),
};

/** For a thread that has other work meanwhile. */
export const backgroundDisk: DiskWrites<Promise<void>> = {
  async create(path, bytes, { mode, owner } = {}) {
    await rm(path, { force: true });
    const file = await open(path, "wx", mode);
    try {
      await file.writeFile(bytes);
      if (owner) await file.chown(owner.uid, owner.gid).catch(() => {});
      if (mode !== undefined) await file.chmod(mode).catch(() => {});
      await file.sync();
    } finally {
      await file.close();
    }
  },
  rename,
  // The file is replaced by now, and not every system can sync a folder.
  syncFolder: (path) =>
    open(path, "r")
      .then((folder) => folder.sync().finally(() => folder.close()))
      .catch(() => {}),
  discard: (path) => rm(path, { force: true }).catch(() => {}),
};

/** Why a save would fail, found without writing. `extraBytes`: of another file, which is to leave it room. */
export function foreseeProblem(folder: string, extraBytes = 0): string | undefined {
  try {
    const existing = nearestExisting(folder);
    if (!fs.statSync(existing).isDirectory()) return PROBLEMS.ENOTDIR;
    fs.accessSync(existing, fs.constants.W_OK);
    const { blocks, bavail, bsize } = fs.statfsSync(existing);
    return blocks > 0 && bavail * bsize < ROOM_NEEDED_BYTES + extraBytes ? PROBLEMS.ENOSPC : undefined;
  } catch (error) {
    return problemOf(error);
  }
}

export function problemOf(error: unknown): string {
  return PROBLEMS[codeOf(error) ?? ""] ?? (error as Error).message;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function nearestExisting(path: string): string {
  return fs.existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function ifAllowed(work: () => void): void {
  try {
    work();
  } catch {
    // The caller can do without.
  }
}

function withFile(path: string, flags: string, use: (fd: number) => void): void {
  const fd = fs.openSync(path, flags);
  try {
    use(fd);
  } finally {
    fs.closeSync(fd);
  }
}
