// A .tgz of regular files, in memory. The library's own unpacker would write as it reads, and pass over what is odd.
import { gunzipSync, gzipSync } from "node:zlib";
import { Header } from "tar/header";
import { printable } from "../../spc200/text/printable.ts";
import { codeOf } from "../retained/disk.ts";
import { UserError } from "../user-error.ts";
import { FILE_COUNT_LIMIT, MIB, PACKED_LIMIT_MIB, UNPACKED_LIMIT_MIB } from "./limits.ts";

const BLOCK_BYTES = 512;
const GZIP_MAGIC = "1f8b";
const SAFE_NAME = /^(\w+\/)?\w[\w.-]*$/;

/** Its message continues a sentence that begins with the archive's name. */
export class ArchiveRefused extends UserError {}

export type Entries = ReadonlyMap<string, Buffer>;

/** Undefined if it would be beyond a limit. Names are ASCII, and shorter than 100 characters. */
export function packEntries(entries: Entries, mtime: Date): Buffer | undefined {
  const blocks = [...entries].flatMap(([path, bytes]) => {
    const header = Buffer.alloc(BLOCK_BYTES);
    new Header({ path, type: "File", size: bytes.length, mode: 0o644, uid: 0, gid: 0, mtime }).encode(header);
    return [header, bytes, Buffer.alloc(inWholeBlocks(bytes.length) - bytes.length)];
  });
  const tar = Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK_BYTES)]);
  if (tar.length > UNPACKED_LIMIT_MIB * MIB) return undefined;
  const packed = gzipSync(tar);
  return packed.length > PACKED_LIMIT_MIB * MIB ? undefined : packed;
}

export function unpackEntries(packed: Buffer): Entries {
  const tar = inflate(packed);
  const entries = new Map<string, Buffer>();
  for (let at = 0; ; ) {
    const header = headerAt(tar, at);
    if (header?.nullBlock) return entries;
    if (!header?.cksumValid) throw at === 0 ? foreign("it is no tar archive") : damaged("its tar is broken");
    const { path = "", size = 0, type } = header;
    const shown = `"${printable(path, 100)}"`;
    if (type !== "File") throw foreign(`${shown} in it is not a regular file`);
    if (!SAFE_NAME.test(path)) throw foreign(`it holds a file named ${shown}`);
    if (entries.has(path)) throw foreign(`it holds ${shown} twice`);
    if (entries.size === FILE_COUNT_LIMIT) throw foreign(`it holds over ${FILE_COUNT_LIMIT} files`);
    at += BLOCK_BYTES;
    entries.set(path, tar.subarray(at, at + size));
    at += inWholeBlocks(size);
  }
}

export function expectPackedSize(sizeBytes: number): void {
  if (sizeBytes > PACKED_LIMIT_MIB * MIB)
    throw foreign(`it has ${sizeBytes} bytes, and a backup has at most ${PACKED_LIMIT_MIB} MiB`);
}

export function foreign(reason: string): ArchiveRefused {
  return new ArchiveRefused(`is no backup of spc200: ${reason}. Take a .tgz just as spc200 has made it.`);
}

export function damaged(reason: string): ArchiveRefused {
  return new ArchiveRefused(`is damaged: ${reason}. Copy it again, or take an older backup.`);
}

function inflate(packed: Buffer): Buffer {
  expectPackedSize(packed.length);
  if (packed.length === 0) throw damaged("it is empty");
  if (packed.toString("hex", 0, 2) !== GZIP_MAGIC) throw foreign("it is not packed with gzip");
  try {
    return gunzipSync(packed, { maxOutputLength: UNPACKED_LIMIT_MIB * MIB });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE")
      throw foreign(`it unpacks to over ${UNPACKED_LIMIT_MIB} MiB`);
    throw damaged(codeOf(error) === "Z_BUF_ERROR" ? "it is cut short" : "it fails its checksum");
  }
}

function headerAt(tar: Buffer, offset: number): Header | undefined {
  try {
    return new Header(tar, offset);
  } catch {
    // It lies beyond the end, or has a number that is none.
    return undefined;
  }
}

function inWholeBlocks(sizeBytes: number): number {
  return Math.ceil(sizeBytes / BLOCK_BYTES) * BLOCK_BYTES;
}
