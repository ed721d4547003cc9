// Keeps a state folder to one process. The kernel holds the lock, so it cannot outlive a kill or a power cut.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, constants, openSync, readlinkSync, realpathSync } from "node:fs";
import { connect, createServer } from "node:net";
import { basename, dirname, join, resolve } from "node:path";
import { UserError } from "../user-error.ts";
import { codeOf, problemOf } from "./disk.ts";

/** macOS and the BSDs: open takes an flock. Node has no name for it. */
const O_EXLOCK = 0x20;
const LINK_LIMIT = 40;
/** Where a socket can have a name that is no file. */
const SOCKET_PREFIX = { linux: "\0", win32: "\\\\.\\pipe\\" }[process.platform as string];

/** Writes nothing in the folder, which may be read-only or not there yet. Resolves to the release. */
export async function lockFolder(folder: string): Promise<() => void> {
  const name = nameOf(folder);
  try {
    if (SOCKET_PREFIX) return await holdName(SOCKET_PREFIX + name);
    const fd = openSync(`/tmp/${name}`, constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK);
    return () => closeSync(fd);
  } catch (error) {
    if (codeOf(error) !== "EADDRINUSE" && codeOf(error) !== "EAGAIN")
      throw new UserError(`The state folder ${folder} cannot be locked: ${problemOf(error)}.`);
    throw new UserError(
      `Another spc200 is using the state folder ${folder}. Stop it first, or give this project its own stateDir. order, status and identify reach it with --to HOST:PORT.`,
    );
  }
}

/** It does not take the lock, which could keep a controller from starting. True where that is the only way to know. */
export async function mayBeLocked(folder: string): Promise<boolean> {
  if (!SOCKET_PREFIX) return true;
  const socket = connect(SOCKET_PREFIX + nameOf(folder));
  return once(socket, "connect")
    .then(
      () => true,
      (error) => codeOf(error) !== "ECONNREFUSED" && codeOf(error) !== "ENOENT",
    )
    .finally(() => socket.destroy());
}

function nameOf(folder: string): string {
  return `spc200-state-${createHash("sha256").update(realPath(folder)).digest("hex").slice(0, 32)}`;
}

async function holdName(name: string): Promise<() => void> {
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(name), "listening");
  return () => server.close();
}

/** Like realpath, but the path, or a link's target, need not exist. */
function realPath(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path || links > LINK_LIMIT) return path;
  }
  const parent = realPath(dirname(path), links);
  try {
    return realPath(resolve(parent, readlinkSync(path)), links + 1);
  } catch {
    return join(parent, basename(path));
  }
}
