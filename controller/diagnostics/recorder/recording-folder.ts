// The flight recordings on disk: a bounded number and size, and no file touched that is not ours.
import { readdirSync } from "node:fs";
import { lstat, mkdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { backgroundDisk, codeOf, problemOf } from "../../retained/disk.ts";
import { inBackground, replace } from "../../retained/replace-file.ts";
import type { Recording } from "./recording.ts";
import {
  decodeDescription,
  decodeRows,
  encodeRecording,
  isOurs,
  SIZE_LIMIT_BYTES,
} from "./recording-format.ts";

/** In the state folder. */
export const RECORDINGS_FOLDER = "recordings";
export const KEPT_FILES = 20;
export const KEPT_BYTES = 16 * 1024 * 1024;

/** Numbered, not dated: a Pi has no clock of its own, and the oldest must still go first. */
const FILE_NAME = /^(fault-(\d{6,12}))\.rec$/;
const TEMPORARY_NAME = "recording.tmp";

interface StoredFile {
  readonly id: string;
  readonly bytes: number;
  /** Undefined for a damaged one, which still takes room and ages out. */
  recording: Recording | undefined;
}

export function recordingId(number: number): string {
  return `fault-${String(number).padStart(6, "0")}`;
}

/** No method throws: each reports its problem. Call `load` first, and one `save` at a time. */
export class RecordingFolder {
  /** The highest in use at start-up. */
  readonly lastNumber: number;
  private readonly path: string;
  private readonly warn: (message: string) => void;
  private readonly found: readonly { readonly id: string; readonly number: number }[];
  /** Oldest first. */
  private readonly files: StoredFile[] = [];

  constructor(path: string, warn: (message: string) => void) {
    this.path = path;
    this.warn = warn;
    this.found = this.names()
      .map((name) => FILE_NAME.exec(name))
      .flatMap((match) => (match ? { id: match[1], number: Number(match[2]) } : []))
      .sort((a, b) => a.number - b.number);
    this.lastNumber = this.found.at(-1)?.number ?? 0;
  }

  get recordings(): Recording[] {
    return this.files.flatMap(({ recording }) => recording ?? []);
  }

  async load(): Promise<void> {
    for (const { id } of this.found) {
      try {
        const file = await this.bytesOf(id);
        const stored: StoredFile = { id, bytes: file.length, recording: undefined };
        if (isOurs(file)) this.files.push(stored);
        stored.recording = { id, ...decodeDescription(file) };
      } catch (error) {
        this.warnUnreadable(id, error);
      }
    }
  }

  /** Only an id of our own list ever becomes a path. */
  async read(id: string): Promise<Float64Array | undefined> {
    const stored = this.files.find(({ recording }) => recording?.id === id);
    if (!stored) return undefined;
    try {
      return await decodeRows(await this.bytesOf(stored.id));
    } catch (error) {
      stored.recording = undefined;
      this.warnUnreadable(stored.id, error);
      return undefined;
    }
  }

  /** True if it is on disk. */
  async save(recording: Recording, rows: Float64Array): Promise<boolean> {
    const temporary = join(this.path, TEMPORARY_NAME);
    try {
      const file = await encodeRecording(recording, rows);
      await mkdir(this.path, { recursive: true });
      await inBackground(
        replace(backgroundDisk, { path: this.pathOf(recording.id), bytes: file, temporary }),
      );
      this.files.push({ id: recording.id, bytes: file.length, recording });
    } catch (error) {
      this.warn(
        `Flight recording ${recording.id} cannot be saved in ${this.path}: ${problemOf(error)}. It stays in memory, and is tried once more at shutdown.`,
      );
      return false;
    }
    await this.deleteOldest();
    return true;
  }

  private async deleteOldest(): Promise<void> {
    const { files } = this;
    while (files.length > KEPT_FILES || files.reduce((sum, { bytes }) => sum + bytes, 0) > KEPT_BYTES) {
      const path = this.pathOf(files.splice(0, 1)[0].id);
      await rm(path, { force: true }).catch((error) =>
        this.warn(`The old flight recording ${path} cannot be deleted: ${problemOf(error)}.`),
      );
    }
  }

  private names(): string[] {
    try {
      return readdirSync(this.path);
    } catch (error) {
      if (codeOf(error) !== "ENOENT")
        this.warn(`The flight recordings in ${this.path} cannot be listed: ${problemOf(error)}.`);
      return [];
    }
  }

  private async bytesOf(id: string): Promise<Buffer> {
    // Looked at before it is opened: opening a pipe can block for ever.
    const info = await lstat(this.pathOf(id));
    if (!info.isFile()) throw new Error("it is not a regular file");
    if (info.size > SIZE_LIMIT_BYTES) throw new Error("it is far too large");
    return readFile(this.pathOf(id));
  }

  private warnUnreadable(id: string, error: unknown): void {
    const problem = codeOf(error) === "ENOENT" ? "it is gone" : problemOf(error);
    this.warn(`The flight recording ${this.pathOf(id)} is left out: ${problem}.`);
  }

  private pathOf(id: string): string {
    return join(this.path, `${id}.rec`);
  }
}
