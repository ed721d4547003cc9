// Reads a user's text file, or says in plain words why not.
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { decodeText } from "../../../spc200/text/decode.ts";
import { nearest } from "../../../spc200/text/nearest.ts";

export const ISO_SIZE_LIMIT_MIB = 10;

/** A problem continues a sentence that begins with the file's name. */
export type TextFile = { text: string } | { problem: string; missing?: boolean };

export async function readTextFile(path: string, limitMiB = 1): Promise<TextFile> {
  try {
    // Looked at before it is opened: opening a pipe or a device can block for ever.
    const info = await stat(path);
    if (info.isDirectory()) return { problem: "is a folder. Name the file in it." };
    if (!info.isFile()) return { problem: "is not a regular file. Name a text file." };
    return tooLarge(info.size, limitMiB) ?? textFileOf(await readFile(path), limitMiB);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR")
      return { problem: `does not exist. ${await suggestNeighbour(path)}`, missing: true };
    if (code === "EACCES" || code === "EPERM")
      return { problem: "may not be read by this user. Check its permissions." };
    return { problem: `cannot be read (${code ?? message}). Check the path.` };
  }
}

export function textFileOf(bytes: Uint8Array, limitMiB = 1): TextFile {
  const refusal = tooLarge(bytes.length, limitMiB);
  if (refusal) return refusal;
  const text = decodeText(bytes);
  return text.includes("\0") ? { problem: explainNul(text) } : { text };
}

function tooLarge(sizeBytes: number, limitMiB: number): TextFile | undefined {
  if (sizeBytes <= limitMiB * 1024 * 1024) return undefined;
  return { problem: `has ${sizeBytes} bytes; the limit is ${limitMiB} MiB. Is it the right file?` };
}

/** A power cut, or a stick that is pulled too early, leaves zeros where the text should go on. */
function explainNul(text: string): string {
  const at = text.indexOf("\0");
  const isPadding = /^\0+$/.test(text.slice(at, at + 16)) && !/[^\P{Cc}\t\n]/u.test(text.slice(0, at));
  if (!isPadding) return "is not a text file. Save it as plain text.";
  const line = text.slice(0, at).split("\n").length;
  return `has NUL bytes in place of text from line ${line}, so it seems cut short. Copy it again, or remove them.`;
}

async function suggestNeighbour(path: string): Promise<string> {
  const names = await readdir(dirname(path)).catch((): string[] => []);
  const wanted = basename(path);
  // Windows editors add ".txt" and Explorer hides it.
  const match = names.find((name) => name === `${wanted}.txt`) ?? nearest(wanted, names);
  return match && match !== wanted ? `Did you mean ${match}?` : "Check the path.";
}
