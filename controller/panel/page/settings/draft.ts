// The settings as the user has changed them. They outlast a lost connection, a new login and a reload, in this tab.
import {
  areEqual,
  changesBetween,
  type SettingChange,
  withChanges,
  withoutRemoved,
} from "../../../project/edit/changes.ts";
import { isList, type Path, valueAt, type Written } from "../../../project/edit/fields.ts";

export class SettingsDraft {
  /** As in the file. */
  saved: Written = null;
  changes: readonly SettingChange[] = [];
  private edited: Written = null;
  private readonly storageKey: string;
  private readonly onChange: () => void;

  constructor(project: string, onChange: () => void) {
    this.storageKey = `settings.draft.${project}`;
    this.onChange = onChange;
    const stored = sessionStorage.getItem(this.storageKey);
    if (stored) [this.saved, this.edited] = JSON.parse(stored);
    this.changes = changesBetween(this.saved, this.edited);
  }

  get value(): Written {
    return this.edited;
  }

  set value(value: Written) {
    this.edited = value;
    this.changes = changesBetween(this.saved, value);
    if (this.changes.length === 0) sessionStorage.removeItem(this.storageKey);
    else sessionStorage.setItem(this.storageKey, JSON.stringify([this.saved, value]));
    this.onChange();
  }

  /** Carries the changes over to the file's new settings. Returns those that no longer have a place there. */
  follow(saved: Written): SettingChange[] {
    const { changes, saved: before, edited } = this;
    const moved = changes.map(({ path }) => movedPart(path, before, saved));
    const isInFile = (path: Path): boolean =>
      areEqual(withoutRemoved(valueAt(edited, path) ?? null), valueAt(saved, path));
    this.saved = saved;
    this.value = withChanges(
      saved,
      changes.filter((_, index) => !moved[index]),
    );
    return changes.filter((_, index) => moved[index] && !isInFile(moved[index]));
  }
}

/** The first part of the path that means something else now: a list that differs, or a group of another type, or none. */
function movedPart(path: Path, before: Written, after: Written): Path | undefined {
  return path
    .map((_, length) => path.slice(0, length))
    .find((part) => {
      const [was, now] = [before, after].map((settings) => valueAt(settings, part));
      if (isList(was)) return !areEqual(was, now);
      return typeof was !== typeof now || valueAt(was, ["type"]) !== valueAt(now, ["type"]);
    });
}
