// Changes to the written settings. The panel's page uses this too.
import { isGroup, isList, own, type Path, valueAt, type Written } from "./fields.ts";

export interface SettingChange {
  /** As in the file, such as ["axes", "X", "gain"] or ["io", 0, "watchdogMs"]. A removal shifts no index. */
  readonly path: Path;
  /** As typed; a list or a group of such; or null to remove the key. */
  readonly value: Written;
}

/** The changes do not fit the settings, or the file. The message is for the user. */
export class ChangeRefused extends Error {}

/** What is removed is left as null. Groups on the way are made as needed. */
export function withChanges(settings: Written, changes: readonly SettingChange[]): Written {
  return changes.reduce((result, { path, value }) => withValue(result, path, value), settings);
}

function withValue(parent: Written | undefined, [key, ...rest]: Path, value: Written): Written {
  if (key === undefined) return value;
  if (value === null && valueAt(parent, [key, ...rest]) === undefined) return parent ?? null;
  if (isList(parent) || (typeof key === "number" && !isGroup(parent))) {
    const items = isList(parent) ? [...parent] : [];
    if (typeof key !== "number" || key > items.length)
      throw new ChangeRefused(`A list of ${items.length} has no entry ${key}. Reload the page.`);
    items[key] = withValue(items[key], rest, value);
    return items;
  }
  const group = isGroup(parent) ? parent : {};
  return { ...group, [key]: withValue(own(group, key), rest, value) };
}

export function withoutRemoved(value: Written): Written {
  if (isList(value)) return value.filter((item) => item !== null).map(withoutRemoved);
  if (!isGroup(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutRemoved(item)]));
}

export function areEqual(one: Written | undefined, other: Written | undefined): boolean {
  return changesBetween(one, other).length === 0;
}

/** The fewest that make `after` of `before`. */
export function changesBetween(
  before: Written | undefined,
  after: Written | undefined,
  path: Path = [],
): SettingChange[] {
  if (isGroup(before) && isGroup(after))
    return Object.keys({ ...before, ...after }).flatMap((key) =>
      changesBetween(own(before, key), own(after, key), [...path, key]),
    );
  if (isList(before) && isList(after))
    return Array.from({ length: Math.max(before.length, after.length) }, (_, index) =>
      changesBetween(before[index], after[index], [...path, index]),
    ).flat();
  return (before ?? null) === (after ?? null) ? [] : [{ path, value: after ?? null }];
}
