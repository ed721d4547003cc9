// A project's settings as plain data: how they are declared, and how they are written. The panel's page uses this too.
import { DASHES, DECIMAL, MAYBE_THOUSANDS, matchBoolean, matchChoice } from "../read/spellings.ts";

/** Every value is text, as it is typed. Null stands for an entry that is to go, and keeps the next ones' indexes. */
export type Written = string | null | readonly Written[] | WrittenGroup;
export interface WrittenGroup {
  readonly [key: string]: Written;
}

export type Path = readonly (string | number)[];

export type Field = {
  readonly help?: string;
  readonly unit?: string;
  readonly allowed: string;
  readonly required: boolean;
  readonly defaultValue?: Written;
  /** For a default that depends on other settings. */
  readonly defaultText?: string;
  /** Why the panel may not change it, nor anything below it. */
  readonly locked?: string;
} & FieldForm;

export type FieldForm =
  | { readonly form: "text" | "switch" }
  /** `needsKeyboard`: a keypad will not do, for it may be negative or hexadecimal. */
  | { readonly form: "number"; readonly needsKeyboard: boolean }
  | { readonly form: "choice"; readonly choices: readonly string[] }
  | { readonly form: "pair" | "list"; readonly item: Field }
  /** Without `keys`, the user names the entries. */
  | {
      readonly form: "table";
      readonly item: Field;
      readonly keys?: readonly string[];
      readonly keyAllowed: string;
    }
  /** `shortKey`: a single value may stand for the group, and is then this key's. */
  | { readonly form: "group"; readonly fields: Fields; readonly shortKey?: string }
  /** A group whose keys depend on its `type`. */
  | { readonly form: "kinds"; readonly kinds: Readonly<Record<string, Fields>> };

export type Fields = Readonly<Record<string, Field>>;

export function isList(value: Written | undefined): value is readonly Written[] {
  return Array.isArray(value);
}

export function isGroup(value: Written | undefined): value is WrittenGroup {
  return typeof value === "object" && value !== null && !isList(value);
}

export function own<Value>(record: Readonly<Record<string, Value>>, key: string | number): Value | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

export function valueAt(value: Written | undefined, [key, ...rest]: Path): Written | undefined {
  if (key === undefined) return value;
  if (isList(value)) return typeof key === "number" ? valueAt(value[key], rest) : undefined;
  return isGroup(value) ? valueAt(own(value, key), rest) : undefined;
}

/** The keys that `value` may have. */
export function fieldsOf(field: Field, value: Written | undefined): Fields {
  if (field.form === "group") return field.fields;
  return (field.form === "kinds" && own(field.kinds, String(valueAt(value, ["type"])))) || {};
}

export function fieldBelow(
  field: Field,
  value: Written | undefined,
  key: string | number,
): Field | undefined {
  return "item" in field ? field.item : own(fieldsOf(field, value), key);
}

/** As in the loader's messages: "axes.X.strokeMm", "io[0].port". */
export function addressOf(path: Path): string {
  return path.map((key, at) => (typeof key === "number" ? `[${key}]` : at > 0 ? `.${key}` : key)).join("");
}

/** One spelling for each value, so that equal ones compare equal. What is wrong stays, for the loader to explain. */
export function plainSpelling(field: Field | undefined, typed: string): string {
  const text = typed.replace(/\s/g, " ").trim();
  if (field?.form === "switch") return String(matchBoolean(text) ?? text);
  if (field?.form === "choice") return (!DECIMAL.test(text) && matchChoice(text, field.choices)) || text;
  if (field?.form === "group" && field.shortKey) return plainSpelling(field.fields[field.shortKey], text);
  const digits = text.replace(DASHES, "-");
  const isPlainNumber = field?.form === "number" && DECIMAL.test(digits) && !MAYBE_THOUSANDS.test(digits);
  return isPlainNumber ? digits.replace(",", ".") : text;
}
