// Reads one number, choice or text as people type it, and holds it to its declaration.
import { z } from "zod";
import { didYouMean, quote } from "../../../io/project-file.ts";
import { choicesOf, type Declaration } from "../schema/setting.ts";
import type { YamlPlace } from "./place.ts";
import { DASHES, DECIMAL, MAYBE_THOUSANDS, matchBoolean, matchChoice } from "./spellings.ts";

/** A 16-bit word, as C and IEC 61131-3 write it. */
const HEXADECIMAL = /^(?:0x|16#)([\da-f]{1,4})$/i;
const NUMBER_LENGTH_LIMIT = 60;

/** Undefined after an error. */
export function readScalar(written: string, setting: Declaration, place: YamlPlace): unknown {
  if (written === "") return place.error(`has no value. It must be ${setting.allowed}.`);
  if (setting.type instanceof z.ZodBoolean)
    return matchBoolean(written) ?? place.error(`${quote(written)} is not valid. It must be true or false.`);
  const choices = choicesOf(setting.type);
  if (choices && typeof choices[0] === "string") {
    const names = choices.map(String);
    return (
      matchChoice(written, names) ??
      place.error(`${quote(written)} is unknown. It must be ${setting.allowed}.${didYouMean(written, names)}`)
    );
  }
  if (choices || setting.type instanceof z.ZodNumber) return readNumber(written, setting, place);
  if (setting.type.safeParse(written).success) return written;
  return place.error(`${quote(written)} is not valid. It must be ${setting.allowed}.`);
}

function readNumber(written: string, setting: Declaration, place: YamlPlace): number | undefined {
  const digits = written.slice(0, NUMBER_LENGTH_LIMIT).replace(DASHES, "-");
  const rule = `It must be ${setting.allowed}.`;
  const [, hexDigits] = (setting.mayBeHex && HEXADECIMAL.exec(written)) || [];
  if (hexDigits) return Number.parseInt(hexDigits, 16);
  if (!DECIMAL.test(digits) || written.length > NUMBER_LENGTH_LIMIT)
    return place.error(
      `${quote(written)} is not a plain number. ${rule}${numberRemedy(digits, setting.unit)}`,
    );

  // Adding 0 turns -0 into 0.
  const value = Number(digits.replace(",", ".")) + 0;
  const fits = setting.type.safeParse(value).success;
  if (MAYBE_THOUSANDS.test(digits)) {
    const thousands = Number(digits.replace(/[.,]/, ""));
    if (digits.includes(",")) return place.error(`${digits} is ambiguous. Write ${thousands} or ${value}.`);
    if (setting.type.safeParse(thousands).success) {
      const doubt = `${digits} is read as ${value}. If you mean ${thousands}, write it without the point.`;
      if (!fits) return place.error(`${doubt} ${rule}`);
      place.warn(doubt);
    }
  }
  if (fits) return value;
  return place.error(
    `${digits} is not allowed. ${rule}${setting.unit ? " Check the value and its unit." : ""}`,
  );
}

function numberRemedy(written: string, unit: string | undefined): string {
  if (/^[+-]?0[xob][\da-f]+$/i.test(written)) return " Write it in decimal.";
  if (/^[+-]?\d{1,3}([ ,.'’_]\d{3})+([.,]\d+)?$/.test(written)) return " Leave out the thousands separator.";
  if (/[#;]|\/\//.test(written)) return ' A comment starts with a space and "#".';
  const [, number, suffix] = /^([+-]?[\d.,]+) *([\p{L}°%]\S*)$/u.exec(written) ?? [];
  if (suffix === undefined) return "";
  const needsConverting = unit !== undefined && suffix.toLowerCase() !== unit && suffix !== "°";
  return needsConverting
    ? ` Convert it to ${unit} and leave the unit out.`
    : ` Leave the unit out: ${number}`;
}
