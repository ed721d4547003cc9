// Paths and access settings, which the panel may not change. The panel's page uses this too.
import { areEqual, ChangeRefused } from "./changes.ts";
import {
  addressOf,
  type Field,
  fieldBelow,
  isGroup,
  isList,
  type Path,
  valueAt,
  type Written,
} from "./fields.ts";

/**
 * The two are compared whole, so it does not matter by which route a change comes. An entry with locked keys can thus
 * be added, removed or given another type only while they all have their defaults. `after` still has its nulls.
 */
export function changedLocked(schema: Field, before: Written, after: Written): Locked | undefined {
  const [was, now] = [before, after].map((settings) => lockedIn(settings, schema));
  const differs = (one: Locked, others: readonly Locked[]): boolean =>
    !others.some(({ id, value }) => id === one.id && areEqual(value, one.value));
  return was.find((one) => differs(one, now)) ?? now.find((one) => differs(one, was));
}

export function expectSameLocked(schema: Field, before: Written, after: Written): void {
  const changed = changedLocked(schema, before, after);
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
export function lockedIn(value: Written, field: Field | undefined, path: Path = [], types = ""): Locked[] {
  if (value === null || !field) return [];
  if (field.locked) {
    const isDefault = areEqual(field.defaultValue, value);
    return isDefault ? [] : [{ path, id: types + addressOf(path), value, reason: field.locked }];
  }
  const typesBelow = field.form === "kinds" ? `${types}${valueAt(value, ["type"])} ` : types;
  const entries = isList(value) ? [...value.entries()] : isGroup(value) ? Object.entries(value) : [];
  return entries.flatMap(([key, item]) =>
    lockedIn(item, fieldBelow(field, value, key), [...path, key], typesBelow),
  );
}
