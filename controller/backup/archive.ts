// A backup as one file: a manifest, and the files that it lists. No name in it is ever used as a path.
import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { z } from "zod";
import { printable } from "../../spc200/text/printable.ts";
import { codeOf, problemOf } from "../retained/disk.ts";
import { encodeFile } from "../retained/format.ts";
import { UserError } from "../user-error.ts";
import { decodeArchivedData } from "./archived-data.ts";
import { type ArchivedFile, type Backup, LOG_FILES, RUN_FILES } from "./backup.ts";
import { PACKED_LIMIT_MIB, UNPACKED_LIMIT_MIB } from "./limits.ts";
import {
  ArchiveRefused,
  damaged,
  type Entries,
  expectPackedSize,
  foreign,
  packEntries,
  unpackEntries,
} from "./tarball.ts";

const FORMAT_VERSION = 1;
const MANIFEST = "manifest.json";
const PROJECT = "project.yaml";
const RETAINED = "state/retained.bin";
const PROGRAM = /^programs\/(\d\d)-(.+)$/;
const MANIFEST_LIMIT_BYTES = 64 * 1024;
const LABEL_LENGTH = 60;

const versionSchema = z.object({ spc200Backup: z.int().positive() });
const manifestSchema = z.object({
  name: z.string(),
  host: z.string(),
  time: z.iso.datetime(),
  projectFile: z.string(),
  files: z.array(z.object({ name: z.string(), bytes: z.int(), sha256: z.string() })),
});
type Manifest = z.output<typeof manifestSchema>;

/** The identification runs are left out if they do not fit. */
export function pack(backup: Backup): Buffer {
  const stateFiles = backup.stateFiles.filter(({ name }) => !RUN_FILES.includes(name));
  const packed = packWhole(backup) ?? packWhole({ ...backup, stateFiles });
  if (packed) return packed;
  throw new UserError(
    `The programs are too large for a backup, which holds ${UNPACKED_LIMIT_MIB} MiB, and ${PACKED_LIMIT_MIB} MiB once packed. Take those that are not used out of the project.`,
  );
}

/** Checks all but the project. Throws ArchiveRefused. */
export function unpack(packed: Buffer): Backup {
  const entries = unpackEntries(packed);
  const { name, host, time, projectFile, files } = readManifest(entries);
  for (const file of files) {
    const bytes = entries.get(file.name);
    if (!bytes) throw damaged(`${printable(file.name)} is missing`);
    if (bytes.length !== file.bytes || sha256(bytes) !== file.sha256)
      throw damaged(`${file.name} fails its checksum`);
  }
  const programs = new Map<number, ArchivedFile>();
  const stateFiles: ArchivedFile[] = [];
  for (const [path, bytes] of entries) {
    if (path !== MANIFEST && !files.some((file) => file.name === path))
      throw foreign(`its manifest does not list ${path}`);
    const program = PROGRAM.exec(path);
    const stateFile = [...LOG_FILES, ...RUN_FILES].find((known) => path === `state/${known}`);
    if (program) programs.set(Number(program[1]), { name: program[2], bytes });
    else if (stateFile) stateFiles.push({ name: stateFile, bytes });
    else if (![MANIFEST, PROJECT, RETAINED].includes(path)) throw foreign(`it holds ${path}`);
  }
  const [project, data] = [entries.get(PROJECT), entries.get(RETAINED)];
  if (!project) throw damaged(`${PROJECT} is missing`);
  const retained = data && decodeArchivedData(data);
  return {
    name,
    host,
    time,
    projectFile: { name: projectFile, bytes: project },
    programs,
    retained,
    stateFiles,
  };
}

/** Rejects with ArchiveRefused. */
export async function readArchive(path: string): Promise<Backup> {
  const unreadable = (error: unknown): never => {
    throw new ArchiveRefused(
      codeOf(error) === "ENOENT" ? "does not exist. Check the path." : `cannot be read: ${problemOf(error)}.`,
    );
  };
  // Looked at before it is opened: opening a pipe can block for ever.
  const info = await stat(path).catch(unreadable);
  if (!info.isFile()) throw foreign(info.isDirectory() ? "it is a folder" : "it is not a regular file");
  expectPackedSize(info.size);
  return unpack(await readFile(path).catch(unreadable));
}

function packWhole({
  name,
  host,
  time,
  projectFile,
  programs,
  retained,
  stateFiles,
}: Backup): Buffer | undefined {
  const entries = new Map([[PROJECT, projectFile.bytes]]);
  for (const [number, program] of programs) {
    const label = program.name.replace(/[^\w.-]/g, "_").slice(-LABEL_LENGTH);
    entries.set(`programs/${String(number).padStart(2, "0")}-${label}`, program.bytes);
  }
  if (retained) entries.set(RETAINED, encodeFile(retained));
  for (const file of stateFiles) entries.set(`state/${file.name}`, file.bytes);
  const files = [...entries].map(([path, bytes]) => ({
    name: path,
    bytes: bytes.length,
    sha256: sha256(bytes),
  }));
  const manifest: Manifest = { name, host, time, projectFile: projectFile.name, files };
  const text = `${JSON.stringify({ spc200Backup: FORMAT_VERSION, ...manifest }, undefined, 2)}\n`;
  return packEntries(new Map([[MANIFEST, Buffer.from(text)], ...entries]), new Date(time));
}

function readManifest(entries: Entries): Manifest {
  const json = parseJson(entries.get(MANIFEST));
  const version = versionSchema.safeParse(json).data?.spc200Backup;
  if (version === undefined) throw foreign(`it has no ${MANIFEST} of ours`);
  if (version > FORMAT_VERSION)
    throw new ArchiveRefused(
      `has format version ${version}, and this spc200 reads version ${FORMAT_VERSION}. Upgrade spc200.`,
    );
  const manifest = manifestSchema.safeParse(json).data;
  if (!manifest) throw damaged(`${MANIFEST} is incomplete`);
  return manifest;
}

function parseJson(bytes: Buffer | undefined): unknown {
  try {
    return bytes && bytes.length <= MANIFEST_LIMIT_BYTES ? JSON.parse(bytes.toString()) : undefined;
  } catch {
    return undefined;
  }
}

function sha256(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex");
}
