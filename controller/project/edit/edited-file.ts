// A program's or the project's file: replaced in one step, in the form it had, with the previous one kept beside it.
import { isUtf8 } from "node:buffer";
import { access, constants, readFile, realpath, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { decodeText } from "../../../spc200/text/decode.ts";
import { backgroundDisk } from "../../retained/disk.ts";
import { commit, inBackground, stage, type Target, unstage } from "../../retained/replace-file.ts";
import { ISO_SIZE_LIMIT_MIB, readTextFile } from "../read/read-text-file.ts";

export class EditedFile {
  /** Past any symbolic link, which a rename would otherwise replace. */
  readonly path: string;
  /** What the controller runs. */
  text: string;
  /** The backup first. */
  private readonly files: readonly [Target, Target];

  private constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
    this.files = [{ path: `${path}.bak` }, { path }];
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
    const contents = [previous, encodeLike(previous, text)];
    const files = this.files.map((file, at) => ({
      ...file,
      bytes: contents[at],
      mode: info.mode,
      owner: info,
    }));
    await inBackground(stage(backgroundDisk, files));
  }

  /** If it throws, the file is as it was. */
  async commit(): Promise<void> {
    await this.expectUnchanged();
    await inBackground(commit(backgroundDisk, this.files));
  }

  async tidy(): Promise<void> {
    await inBackground(unstage(backgroundDisk, this.files));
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
export function encodeLike(previous: Buffer, text: string): Buffer {
  const start = previous.toString("hex", 0, 3);
  const mark = /^(fffe|feff|efbbbf)/.test(start) ? "\uFEFF" : "";
  // Only UTF-16 has zeros in a text.
  if (/^(fffe|feff)/.test(start) || previous.includes(0)) {
    const isBigEndian = mark ? start.startsWith("feff") : previous.indexOf(0) % 2 === 0;
    const turned = (bytes: Buffer): Buffer => (isBigEndian ? bytes.swap16() : bytes);
    const before = turned(Buffer.from(previous.subarray(0, previous.length & ~1))).toString("utf16le");
    return turned(Buffer.from(mark + withLineEnds(text, previous, before), "utf16le"));
  }
  const lines = withLineEnds(text, previous, previous.toString("latin1"));
  if (mark || isUtf8(previous)) return Buffer.from(mark + lines);
  const codes = new Map(
    Array.from({ length: 128 }, (_, low) => [decodeText(Uint8Array.of(128 + low)), 128 + low]),
  );
  const narrow = Buffer.from(
    Array.from(lines, (character) => codes.get(character) ?? character.charCodeAt(0)),
  );
  return decodeText(narrow) === text ? narrow : Buffer.from(`\uFEFF${lines}`);
}

/** A line that was there before keeps its end, and a new one takes that of the line above. */
function withLineEnds(text: string, previous: Buffer, characters: string): string {
  const ends = characters.match(/\r\n?|\n/g) ?? [];
  const endsByLine = new Map<string, string[]>();
  for (const [index, line] of decodeText(previous).split("\n").entries()) {
    if (!endsByLine.has(line)) endsByLine.set(line, []);
    endsByLine.get(line)?.push(ends[index]);
  }
  let end = ends[0] ?? "\n";
  const lines = text.split("\n");
  const ended = lines.slice(0, -1).map((line) => {
    end = endsByLine.get(line)?.shift() ?? end;
    return line + end;
  });
  return ended.join("") + lines.at(-1);
}
