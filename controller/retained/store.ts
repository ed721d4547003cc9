// The state folder: reads it without changing it, and saves so that a power cut leaves the old state or the new.
import { join } from "node:path";
import { UserError } from "../user-error.ts";
import { codeOf, type Disk, problemOf, realDisk } from "./disk.ts";
import {
  type Decoded,
  decodeFile,
  encodeFile,
  encodePage,
  FORMAT_VERSION,
  headJson,
  PAGE_BYTES,
  type Snapshot,
} from "./format.ts";
import { replaceFile } from "./replace-file.ts";

export type Loaded = Exclude<Decoded, { kind: "newer" }> | { readonly kind: "none" };

/** While saves go on, the spare copy is never older than this. */
const SPARE_AGE_LIMIT_MS = 3_600_000;

/** What this process knows of the file since it last wrote all of it. */
interface Written {
  readonly head: string;
  readonly pagesOffset: number;
  readonly wholeAtMs: number;
  readonly generation: number;
}

export class Store {
  readonly folder: string;
  readonly file: string;
  /** Only `state recover` takes it. It also shows that a missing file did once exist. */
  readonly spareFile: string;
  private readonly disk: Disk;
  private written: Written | undefined;
  private hasBeenThere = false;

  constructor(folder: string, disk: Disk = realDisk) {
    this.folder = folder;
    this.file = join(folder, "retained.bin");
    this.spareFile = join(folder, "retained.spare");
    this.disk = disk;
  }

  load(): Loaded {
    const loaded = this.read(this.file);
    if (loaded.kind !== "none" || this.read(this.spareFile).kind === "none") return loaded;
    return { kind: "damaged", reason: "is missing, though its spare copy is there" };
  }

  /** The newest state that still passes its checksums, in a damaged file or in the spare. */
  lastGood(): Snapshot | undefined {
    const [own, spare] = [this.file, this.spareFile].map((path) => {
      const loaded = this.read(path);
      if (loaded.kind === "none") return undefined;
      return loaded.kind === "good" ? loaded.snapshot : loaded.salvage;
    });
    return own ?? spare;
  }

  /** The file was there at an earlier look or save, and no longer is. */
  hasVanished(): boolean {
    const isThere = this.disk.exists(this.file);
    this.hasBeenThere ||= isThere;
    return this.hasBeenThere && !isThere;
  }

  /** Synced when it returns. A change of memory alone costs one page, with no rename and no new block. */
  save(snapshot: Snapshot): void {
    const { written } = this;
    const { data, savedAtMs } = snapshot;
    // After a failure, as after a start, a page may be torn: the next save replaces the whole file.
    this.written = undefined;
    if (written?.head !== headJson(data) || Math.abs(savedAtMs - written.wholeAtMs) > SPARE_AGE_LIMIT_MS) {
      this.saveWhole(snapshot);
      return;
    }
    const generation = written.generation + 1;
    const offset = written.pagesOffset + (generation % 2) * PAGE_BYTES;
    try {
      this.disk.overwrite(this.file, offset, encodePage(data, savedAtMs, generation));
      this.written = { ...written, generation };
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      this.saveWhole(snapshot);
    }
  }

  /** Copies both files as they are, before they are replaced. Returns the copies' paths. */
  setAside(suffix: string): string[] {
    return [this.file, this.spareFile].flatMap((path) => {
      const bytes = this.disk.read(path);
      if (!bytes) return [];
      replaceFile(this.disk, `${path}.${suffix}`, bytes);
      return [`${path}.${suffix}`];
    });
  }

  private saveWhole(snapshot: Snapshot): void {
    const bytes = encodeFile(snapshot);
    this.disk.makeFolder(this.folder);
    // In this order, or a cut in the very first save would look like a lost file.
    replaceFile(this.disk, this.file, bytes);
    replaceFile(this.disk, this.spareFile, bytes);
    this.hasBeenThere = true;
    this.written = {
      head: headJson(snapshot.data),
      pagesOffset: bytes.length - 2 * PAGE_BYTES,
      wholeAtMs: snapshot.savedAtMs,
      generation: 1,
    };
  }

  private read(path: string): Loaded {
    let decoded: Decoded;
    try {
      const bytes = this.disk.read(path);
      if (!bytes) return { kind: "none" };
      decoded = decodeFile(bytes);
    } catch (error) {
      return { kind: "damaged", reason: `cannot be read: ${problemOf(error)}` };
    }
    if (decoded.kind !== "newer") return decoded;
    throw new UserError(
      `${path} has format version ${decoded.version}, and this spc200 reads version ${FORMAT_VERSION}. The file was left as it is; upgrade spc200.`,
    );
  }
}
