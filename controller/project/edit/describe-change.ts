// A change of the settings in words, for the log or a question.
import { printable } from "../../../spc200/text/printable.ts";
import type { SettingChange } from "./changes.ts";
import { addressOf, valueAt, type Written } from "./fields.ts";

const VALUE_LENGTH = 40;

/** Such as "axes.X.massKg from 5 to 7". A group or a list goes by its key alone. */
export function describeChange(before: Written, { path, value }: SettingChange): string {
  const [address, was] = [printable(addressOf(path), 100), valueAt(before, path)];
  if (value === null) return `${address} (removed${typeof was === "string" ? `; was ${shown(was)}` : ""})`;
  if (typeof value !== "string") return was === undefined ? `${address} (added)` : address;
  return `${address} ${typeof was === "string" ? `from ${shown(was)} ` : ""}to ${shown(value)}`;
}

function shown(value: string): string {
  return printable(value, VALUE_LENGTH) || '""';
}
