// Turns the bytes of a user's file into text, whichever editor saved it.

/** Windows-1252 at 0x80–0x9F. Node 20's TextDecoder reads these as Latin-1 control characters. */
const WINDOWS_1252_HIGH = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
/** All that the bytes from 0x80 up are read as, for a pattern's [ ]. */
export const HIGH_CHARACTERS = `${WINDOWS_1252_HIGH}\xa0-\xff`;
const CTRL_Z = 0x1a;
const SNIFFED_BYTES = 4096;

/** Reads UTF-8, UTF-16 and Windows-1252. Lines end in LF; no byte-order mark or final Ctrl-Z is left. */
export function decodeText(bytes: Uint8Array): string {
  return withoutEndMark(decodeCharacters(bytes)).replace(/\r\n?/g, "\n");
}

function decodeCharacters(bytes: Uint8Array): string {
  const order = utf16ByteOrder(bytes);
  if (order) return decodeUtf16(bytes, order);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return new TextDecoder("utf-8", { fatal: !hasMark }).decode(bytes);
  } catch {
    // Accented Windows-1252 text is hardly ever valid UTF-8, so the failure tells them apart.
    return decodeWindows1252(bytes);
  }
}

function utf16ByteOrder(bytes: Uint8Array): "le" | "be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "be";
  // With no mark: each ASCII character has a zero byte, always on the same side.
  const length = Math.min(bytes.length, SNIFFED_BYTES) & ~1;
  let littleEndianLead = 0;
  for (let at = 0; at < length; at += 2) {
    littleEndianLead += Number(bytes[at + 1] === 0) - Number(bytes[at] === 0);
  }
  if (Math.abs(littleEndianLead) <= length / 8) return undefined;
  return littleEndianLead > 0 ? "le" : "be";
}

function decodeUtf16(bytes: Uint8Array, order: "le" | "be"): string {
  // DOS tools append their Ctrl-Z as one byte, whatever the encoding.
  const whole = bytes.length % 2 === 1 && bytes.at(-1) === CTRL_Z ? bytes.subarray(0, -1) : bytes;
  return new TextDecoder(`utf-16${order}`).decode(whole);
}

function decodeWindows1252(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => WINDOWS_1252_HIGH[byte - 0x80] ?? String.fromCharCode(byte)).join("");
}

function withoutEndMark(text: string): string {
  let end = text.length;
  for (let at = text.length - 1; at >= 0; at--) {
    if (text.charCodeAt(at) === CTRL_Z) end = at;
    else if (text[at] !== "\n" && text[at] !== "\r") break;
  }
  return text.slice(0, end);
}
