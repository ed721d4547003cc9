// Names a character that is not ASCII, since on the screen it may look just like one that is.
import { HIGH_CHARACTERS } from "./decode.ts";
import { printable } from "./printable.ts";

/** Each is followed by its twin. Full-width and styled forms need no entry: Unicode's NFKC knows them. */
const TWINS = [
  // Cyrillic
  "АA ВB ЕE КK МM НH ОO РP СC ТT УY ХX ҮY ЅS ІI ЈJ ԚQ З3 аA вB еE кK мM нH оO рP сC тT уY хX үY ѕS іI јJ ԛQ",
  // Greek
  "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX ιI κK οO ρP υU χX",
  // The two I of Turkish, the times sign, and the punctuation of Chinese, Japanese and Arabic keyboards
  "İI ıI ×X 。. 、, 【[ 】] 〔( 〕) ー- ؛; ،, ٫.",
].join(" ");

export const NOT_ASCII = /\P{ASCII}/u;
/** The bytes of any other code page are read as these. */
const WINDOWS_1252 = new RegExp(`[${HIGH_CHARACTERS}\ufffd]`);

/** One or more sentences, without the last full stop. */
export function explainForeign(character: string): string {
  const twin = twinOf(character);
  const problem = twin
    ? `${named(character)} only looks like ${named(twin)}. Type the plain "${twin}"`
    : `${named(character)} can stand only in a comment. Remove it`;
  if (!WINDOWS_1252.test(character)) return problem;
  return `${problem}. If your editor shows something else here, the file is in another code page: save it as UTF-8`;
}

function twinOf(character: string): string | undefined {
  const at = TWINS.indexOf(character);
  const twin = at < 0 ? character.normalize("NFKC") : TWINS[at + 1];
  return /^[!-~]$/.test(twin) ? twin.toUpperCase() : undefined;
}

export function named(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return `"${printable(character)}" (U+${hex.padStart(4, "0")})`;
}
