// A file of fixed size whose records are overwritten in place, so that it neither grows nor needs room on a full disk.
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import type { z } from "zod";
import { codeOf, type Disk, foreseeProblem, problemOf, realDisk } from "../retained/disk.ts";
import { PAGE_BYTES, SECTOR_BYTES } from "../retained/format.ts";
import { replaceFile } from "../retained/replace-file.ts";

export const SECTOR_COUNT = 2048;
export const SECTORS_PER_PAGE = PAGE_BYTES / SECTOR_BYTES;
const FILE_BYTES = SECTOR_COUNT * SECTOR_BYTES;
/** A sector is one line of text: eight hex digits of checksum, a space, JSON, spaces. */
const JSON_OFFSET = 9;
export const RECORD_BYTES = SECTOR_BYTES - JSON_OFFSET - 1;

/** One name, so that a failing card is not filled with copies. */
export const DAMAGED_ENDING = ".damaged";

/** What sector 0 holds. */
export interface SectorFormat {
  readonly format: string;
  readonly version: number;
}

export class SectorFile {
  readonly path: string | undefined;
  /** Why the file could not be read. It is then left alone, and the records stay in memory. */
  readonly unreadable: string | undefined;
  /** What is wrong with a file of which the rest could be read. */
  readonly damage: string | undefined;
  private readonly disk: Disk;
  private readonly texts = new Map<number, string>();
  /** The newest last. */
  private readonly unsavedPages = new Set<number>();
  private isWhole = false;
  private damagedBytes: Buffer | undefined;

  /** Only reads. Without a path, the records stay in memory. */
  constructor(path: string | undefined, format: SectorFormat, disk: Disk = realDisk) {
    this.path = path;
    this.disk = disk;
    try {
      const bytes = path === undefined ? undefined : disk.read(path);
      const texts = bytes ? linesOf(bytes).map(decodeSector) : [];
      for (const [sector, text] of texts.entries()) if (text) this.texts.set(sector, text);
      const found: Partial<SectorFormat> = { ...format, ...JSON.parse(this.texts.get(0) ?? "{}") };
      if (found.format !== format.format) throw new Error("it holds something else");
      if (found.version !== format.version)
        throw new Error(
          `it has format version ${found.version}, and this spc200 reads version ${format.version}`,
        );
      this.damage = bytes && damageOf(texts);
      if (this.damage) this.damagedBytes = bytes;
      this.isWhole = bytes?.length === FILE_BYTES && !this.damage && this.texts.has(0);
    } catch (error) {
      this.unreadable = problemOf(error);
      this.texts.clear();
    }
    this.texts.set(0, JSON.stringify(format));
  }

  get hasUnsaved(): boolean {
    return this.unsavedPages.size > 0;
  }

  /** Undefined if the sector is empty, or holds something else. */
  get<Record>(sector: number, schema: z.ZodType<Record>): Record | undefined {
    const text = this.texts.get(sector);
    try {
      return text === undefined ? undefined : schema.safeParse(JSON.parse(text)).data;
    } catch {
      return undefined;
    }
  }

  set(sector: number, record: object): void {
    const text = JSON.stringify(record);
    if (Buffer.byteLength(text) > RECORD_BYTES)
      throw new RangeError(`A record is too long for its sector: ${text}`);
    if (text === this.texts.get(sector)) return;
    this.texts.set(sector, text);
    if (this.path === undefined || this.unreadable) return;
    const page = Math.floor(sector / SECTORS_PER_PAGE);
    this.unsavedPages.delete(page);
    this.unsavedPages.add(page);
  }

  /** The page that changed last, which is the one to have after a power cut. Synced when it returns. */
  savePage(): void {
    const page = [...this.unsavedPages].at(-1);
    if (page === undefined || this.path === undefined) return;
    try {
      if (this.isWhole)
        this.disk.overwrite(
          this.path,
          page * PAGE_BYTES,
          this.encode(page * SECTORS_PER_PAGE, SECTORS_PER_PAGE),
        );
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      this.isWhole = false;
    }
    if (!this.isWhole) this.saveWhole(this.path);
    this.unsavedPages.delete(page);
  }

  saveAll(): void {
    while (this.hasUnsaved) this.savePage();
  }

  private saveWhole(path: string): void {
    // It must not take the last room from the retained data.
    const problem = foreseeProblem(dirname(path), FILE_BYTES + (this.damagedBytes?.length ?? 0));
    if (problem) throw new Error(problem);
    this.disk.makeFolder(dirname(path));
    if (this.damagedBytes) this.disk.create(path + DAMAGED_ENDING, this.damagedBytes);
    this.damagedBytes = undefined;
    replaceFile(this.disk, path, this.encode(0, SECTOR_COUNT));
    this.isWhole = true;
    this.unsavedPages.clear();
  }

  private encode(first: number, count: number): Buffer {
    const bytes = Buffer.alloc(count * SECTOR_BYTES, " ");
    for (let at = 0; at < count; at++) {
      const text = this.texts.get(first + at);
      if (text) bytes.write(`${checksumOf(text, first + at)} ${text}`, at * SECTOR_BYTES);
      bytes.write("\n", (at + 1) * SECTOR_BYTES - 1);
    }
    return bytes;
  }
}

/** A garbled sector may have lost its line end. An editor keeps those, and changes the length. */
function linesOf(bytes: Buffer): string[] {
  if (bytes.length !== FILE_BYTES) return bytes.toString().split("\n", SECTOR_COUNT);
  return Array.from({ length: SECTOR_COUNT }, (_, sector) =>
    bytes.toString("utf8", sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES),
  );
}

function damageOf(texts: readonly (string | undefined)[]): string | undefined {
  const unreadableCount = texts.filter((text) => text === undefined).length;
  const soundCount = texts.filter(Boolean).length;
  const flaws = [
    texts.length < SECTOR_COUNT && "is cut short",
    unreadableCount > 0 && `is damaged in ${unreadableCount} of its lines`,
  ].filter(Boolean);
  return flaws.length > 0 ? `${flaws.join(", ")}, and ${soundCount} records can still be read` : undefined;
}

/** "" for an empty sector, and undefined for a damaged one. */
function decodeSector(padded: string, sector: number): string | undefined {
  const line = padded.trim();
  const text = line.slice(JSON_OFFSET);
  return line === "" || line.startsWith(`${checksumOf(text, sector)} `) ? text : undefined;
}

/** Seeded with the index, so that a sector in the wrong place fails too. */
function checksumOf(text: string, sector: number): string {
  return crc32(text, sector).toString(16).padStart(8, "0");
}
