// What the panel may make of the settings: only keys of the schema, and no other path or way in than before.
import { quote } from "../../../io/project-file.ts";
import { matchKey } from "../read/spellings.ts";
import { ChangeRefused, changesBetween } from "./changes.ts";
import {
  addressOf,
  type Field,
  fieldBelow,
  fieldsOf,
  isGroup,
  isList,
  type Path,
  plainSpelling,
  valueAt,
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

/**
 * The two are compared whole, so it does not matter by which route a change comes. An entry with locked keys can thus
 * be added, removed or given another type only while they all have their defaults. `after` still has its nulls.
 */
export function expectSameLocked(before: Written, after: Written): void {
  const [was, now] = [before, after].map((settings) => lockedIn(settings, PROJECT_FIELD, [], ""));
  const differs = (one: Locked, others: readonly Locked[]): boolean =>
    !others.some(({ id, value }) => id === one.id && changesBetween(value, one.value).length === 0);
  const changed = was.find((one) => differs(one, now)) ?? now.find((one) => differs(one, was));
  if (changed)
    throw new ChangeRefused(
      `${addressOf(changed.path)} cannot be set, changed or removed from the panel: ${changed.reason}. Edit the project file.`,
    );
}

interface Locked {
  readonly path: Path;
  /** With the types on the way: a client's serial line must not become a server's. */
  readonly id: string;
  readonly value: Written;
  readonly reason: string;
}

/** Those that do not have their default. */
function lockedIn(value: Written, field: Field | undefined, path: Path, types: string): Locked[] {
  if (value === null || !field) return [];
  if (field.locked) {
    const isDefault = changesBetween(field.defaultValue, value).length === 0;
    return isDefault ? [] : [{ path, id: types + addressOf(path), value, reason: field.locked }];
  }
  const typesBelow = field.form === "kinds" ? `${types}${valueAt(value, ["type"])} ` : types;
  const entries = isList(value) ? [...value.entries()] : isGroup(value) ? Object.entries(value) : [];
  return entries.flatMap(([key, item]) =>
    lockedIn(item, fieldBelow(field, value, key), [...path, key], typesBelow),
  );
}
