// A program's or the project's file: replaced in one step, in the form it had, with the previous one kept beside it.
import { isUtf8 } from "node:buffer";
import type { Stats } from "node:fs";
import { access, constants, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { decodeText } from "../../../spc200/text/decode.ts";
import { ISO_SIZE_LIMIT_MIB, readTextFile } from "../read/read-text-file.ts";

export class EditedFile {
  /** Past any symbolic link, which a rename would otherwise replace. */
  readonly path: string;
  /** What the controller runs. */
  text: string;
  private readonly backup: string;

  private constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
    this.backup = `${path}.bak`;
  }

  /** `text`: what the controller has read of it. Else it is read now, and counts as empty if it cannot be. */
  static async read(file: string, text?: string): Promise<EditedFile> {
    const path = await realpath(file).catch(() => resolve(file));
    const result = text === undefined ? await readTextFile(path, ISO_SIZE_LIMIT_MIB) : { text };
    return new EditedFile(path, "text" in result ? result.text : "");
  }

  /** If it throws, the file is as it was. */
  async replace(text: string): Promise<void> {
    try {
      await this.prepare(text);
      await this.commit();
      this.text = text;
    } finally {
      await this.tidy();
    }
  }

  /** Writes the new file and the backup under temporary names. */
  async prepare(text: string): Promise<void> {
    await this.expectUnchanged();
    // A rename would go ahead on a file that its owner made read-only.
    await access(this.path, constants.W_OK);
    const [previous, info] = await Promise.all([readFile(this.path), stat(this.path)]);
    await create(`${this.backup}.tmp`, previous, info);
    await create(`${this.path}.tmp`, encodeLike(previous, text), info);
  }

  /** If it throws, the file is as it was. */
  async commit(): Promise<void> {
    await this.expectUnchanged();
    await rename(`${this.backup}.tmp`, this.backup);
    await rename(`${this.path}.tmp`, this.path);
    // The file is replaced by now, and not every system can sync a folder.
    await syncFolder(dirname(this.path)).catch(() => undefined);
  }

  async tidy(): Promise<void> {
    await Promise.allSettled([this.path, this.backup].map((path) => rm(`${path}.tmp`, { force: true })));
  }

  async expectUnchanged(): Promise<void> {
    const now = await readTextFile(this.path);
    if (!("text" in now) || now.text !== this.text)
      throw new Error(
        "it was changed on disk since the controller read it. Restart the controller to load it",
      );
  }
}

/** Keeps line ends, UTF-16 and a byte-order mark; and Windows-1252 as long as the text fits it. */
function encodeLike(previous: Buffer, text: string): Buffer {
  const usesCrLf = previous.toString("latin1").replaceAll("\0", "").includes("\r\n");
  const lines = usesCrLf ? text.replaceAll("\n", "\r\n") : text;
  const marked = `\uFEFF${lines}`;
  const start = previous.toString("hex", 0, 3);
  if (start.startsWith("fffe")) return Buffer.from(marked, "utf16le");
  if (start.startsWith("feff")) return Buffer.from(marked, "utf16le").swap16();
  if (start === "efbbbf") return Buffer.from(marked);
  if (isUtf8(previous)) return Buffer.from(lines);
  const codes = new Map(
    Array.from({ length: 128 }, (_, low) => [decodeText(Uint8Array.of(128 + low)), 128 + low]),
  );
  const narrow = Buffer.from(
    Array.from(lines, (character) => codes.get(character) ?? character.charCodeAt(0)),
  );
  return decodeText(narrow) === text ? narrow : Buffer.from(marked);
}

async function create(path: string, bytes: Buffer, { mode, uid, gid }: Stats): Promise<void> {
  await rm(path, { force: true });
  const file = await open(path, "wx", mode);
  try {
    await file.writeFile(bytes);
    // As far as allowed: only root can give a file away, and a FAT card has no modes.
    await Promise.allSettled([file.chown(uid, gid), file.chmod(mode)]);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}
