// Holds changed settings to the keys and the shapes of the schema, so that nothing typed can become structure.
import { quote } from "../../../io/project-file.ts";
import { matchKey } from "../read/spellings.ts";
import { ChangeRefused } from "./changes.ts";
import {
  addressOf,
  type Field,
  fieldBelow,
  fieldsOf,
  isGroup,
  isList,
  type Path,
  plainSpelling,
  type Written,
} from "./fields.ts";
import { PROJECT_FIELD } from "./project-fields.ts";

/** Not "<<", which would merge. */
const TABLE_KEY = /^[A-Za-z\d][\w./ -]{0,39}$/;

/** In plain spelling, and without the nulls. Throws ChangeRefused for a key or a shape that the schema lacks. */
export function conformed(value: Written, field: Field = PROJECT_FIELD, path: Path = []): Written {
  const refuse = (problem: string): never => {
    throw new ChangeRefused(`${addressOf(path) || "The project"} ${problem}`);
  };
  const misfit = `must be ${field.allowed}.`;
  if (isList(value)) {
    if (field.form !== "list" && field.form !== "pair") return refuse(misfit);
    return value.flatMap((item, index) =>
      item === null ? [] : [conformed(item, field.item, [...path, index])],
    );
  }
  const isValue = !("item" in field || "kinds" in field || "fields" in field);
  if (!isGroup(value))
    return value !== null && (isValue || (field.form === "group" && field.shortKey))
      ? plainSpelling(field, value)
      : refuse(misfit);
  if (field.form !== "table" && Object.keys(fieldsOf(field, value)).length === 0) return refuse(misfit);
  const group: Record<string, Written> = {};
  for (const [typed, item] of Object.entries(value)) {
    if (item === null) continue;
    const key = field.form === "table" ? TABLE_KEY.test(typed) && matchKey(typed.trim(), field.keys) : typed;
    const below = key && fieldBelow(field, value, key);
    if (!key || !below)
      return refuse(
        `has no key ${quote(typed)}.${field.form === "table" ? ` It must be ${field.keyAllowed}.` : ""}`,
      );
    if (Object.hasOwn(group, key)) refuse(`has ${key} already.`);
    group[key] = conformed(item, below, [...path, key]);
  }
  return group;
}
