// Finds text that was saved in a code page other than Windows-1252, by what its bytes look like in that one.
import { HIGH_CHARACTERS } from "./decode.ts";

/** Cyrillic, Greek, Hebrew, Arabic, Thai, Chinese and Korean words have no ASCII byte, or few. */
const HIGH_RUN = new RegExp(`[${HIGH_CHARACTERS}]{4,40}`, "g");
/** A run that one of these alphabets can spell, with the usual signs, is Western text. */
const WESTERN_RUNS = [
  "äöüßé",
  "åäöæøé",
  "àâçéèêëîïôùûüœ",
  "áéíóúñü",
  "áàâãçéêíóôõú",
  "àèéìòù",
  "áæðéíóöúýþ",
].map((letters) => new RegExp(`^[¡¿]?[${letters}\xa0£€§©®™°±–—¹²³µ¼½¾×÷øªº«»‚„‘’“”…•·´¯]+$`, "i"));
/** In Shift-JIS and Big5 the second byte of a character may be ASCII. Many first bytes read as these signs. */
const PAIRS = new RegExp(`(?:[${HIGH_CHARACTERS}][@-~${HIGH_CHARACTERS}]){2,20}`, "g");
const RARE_SIGN = /[‚ƒ†‡ˆ‰‹˜›Ÿ¢¤¥¦¨¬¶¸]/;
/** A byte that Windows-1252 leaves unused, a character that is already lost, and ISO-2022-JP's escape. */
const TELLTALE = /[\x81\x8d\x8f\x90\x9d\ufffd]|\p{Cc}\$B/u;

export function findOtherCodePage(line: string): { at: number; sample: string } | undefined {
  const found =
    [...line.matchAll(HIGH_RUN)].find(([run]) => !isWestern(run)) ??
    [...line.matchAll(PAIRS)].find(([run]) => RARE_SIGN.test(run)) ??
    TELLTALE.exec(line);
  return found ? { at: found.index ?? 0, sample: found[0] } : undefined;
}

function isWestern(run: string): boolean {
  return new Set(run).size === 1 || WESTERN_RUNS.some((pattern) => pattern.test(run));
}
