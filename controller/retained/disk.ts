// The few file operations that saving needs, so that a test can cut the power between any two.
import * as fs from "node:fs";
import { dirname } from "node:path";

export interface Disk {
  /** Undefined if there is no such file. */
  read(path: string): Buffer | undefined;
  exists(path: string): boolean;
  /** With its parents, and synced. */
  makeFolder(path: string): void;
  /** Creates the file, and syncs it. */
  create(path: string, bytes: Buffer): void;
  /** Writes within the file, and syncs the data alone. */
  overwrite(path: string, offset: number, bytes: Buffer): void;
  rename(from: string, to: string): void;
  syncFolder(path: string): void;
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
  create(path, bytes) {
    // A leftover may belong to another user.
    fs.rmSync(path, { force: true });
    withFile(path, "wx", (fd) => {
      fs.writeFileSync(fd, bytes);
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
};

/** A power cut leaves the old file or the new one. */
export function replaceFile(disk: Disk, path: string, bytes: Buffer): void {
  disk.create(`${path}.tmp`, bytes);
  disk.rename(`${path}.tmp`, path);
  disk.syncFolder(dirname(path));
}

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

function withFile(path: string, flags: string, use: (fd: number) => void): void {
  const fd = fs.openSync(path, flags);
  try {
    use(fd);
  } finally {
    fs.closeSync(fd);
  }
}
