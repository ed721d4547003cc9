// One key of the draft: what may stand there, what does, and how to change it.
import { withoutRemoved } from "../../../project/edit/changes.ts";
import {
  addressOf,
  type Field,
  fieldBelow,
  fieldsOf,
  isGroup,
  isList,
  type Path,
  valueAt,
  type Written,
} from "../../../project/edit/fields.ts";
import { lockedIn } from "../../../project/edit/locked.ts";
import type { SettingsDraft } from "./draft.ts";

type Key = Path[number];

export class Slot {
  readonly field: Field;
  readonly key: Key;
  /** As the loader will call it: a removed entry does not count. */
  readonly path: Path;
  /** Why it cannot be changed. */
  readonly locked: string | undefined;
  private readonly parent: Slot | SettingsDraft;

  constructor(field: Field, parent: Slot | SettingsDraft, key: Key = "", path: Path = []) {
    this.field = field;
    this.parent = parent;
    this.key = key;
    this.path = path;
    this.locked = field.locked ?? (parent instanceof Slot ? parent.locked : undefined);
  }

  get address(): string {
    return addressOf(this.path);
  }

  /** Null if it is not written. */
  get value(): Written {
    const { parent } = this;
    return parent instanceof Slot ? parent.partOf(parent.value, this.key) : parent.value;
  }

  set value(value: Written) {
    if (this.parent instanceof Slot) this.parent.setPart(this.key, value);
    else this.parent.value = value;
  }

  get saved(): Written {
    const { parent } = this;
    return parent instanceof Slot ? parent.partOf(parent.saved, this.key) : parent.saved;
  }

  /** Why it can be neither removed nor given another type. */
  get whyItStays(): string | undefined {
    const [first] = lockedIn(this.value, this.field, this.path);
    return first && `${addressOf(first.path)} is set, and ${first.reason}. Change this in the project file.`;
  }

  /** Of a group, all its keys; of a list or a table, the entries that it has. */
  get parts(): Slot[] {
    const { field, value } = this;
    if (!("item" in field)) return Object.keys(fieldsOf(field, value)).map((key) => this.at(key));
    const entries: [Key, Written][] = isList(value) ? [...value.entries()] : Object.entries(value ?? {});
    return entries.filter(([, item]) => item !== null).map(([key]) => this.at(key));
  }

  at(key: Key): Slot {
    const { value } = this;
    const step = isList(value) ? value.slice(0, Number(key)).filter((item) => item !== null).length : key;
    return new Slot(fieldBelow(this.field, value, key) as Field, this, key, [...this.path, step]);
  }

  /** To a list. */
  append(item: Written): Slot {
    const index = isList(this.value) ? this.value.length : 0;
    this.setPart(index, item);
    return this.at(index);
  }

  private get shortKey(): string | undefined {
    return this.field.form === "group" ? this.field.shortKey : undefined;
  }

  private partOf(whole: Written, key: Key): Written {
    if (typeof whole === "string") return (key === this.shortKey && whole) || null;
    return valueAt(whole, [key]) ?? null;
  }

  private setPart(key: Key, part: Written): void {
    const whole = typeof key === "number" ? this.listWith(key, part) : this.groupWith(key, part);
    const isEmpty = typeof whole === "object" && Object.values(whole ?? {}).every((item) => item === null);
    // What came only to hold an entry goes with it.
    const cameUnasked = this.saved === null && this.field.defaultValue !== undefined;
    this.value = isEmpty && cameUnasked ? null : whole;
  }

  /** An entry of the file leaves a gap, so that the later ones keep their indexes. */
  private listWith(index: number, part: Written): Written {
    const items = isList(this.value) ? [...this.value] : [];
    const isSaved = isList(this.saved) && index < this.saved.length;
    items.splice(index, 1, ...(part === null && !isSaved ? [] : [part]));
    return items;
  }

  /** A single value stays one while it can. */
  private groupWith(key: string, part: Written): Written {
    const { value, shortKey } = this;
    const present = isGroup(value) ? value : shortKey && value ? { [shortKey]: value } : {};
    const group = { ...present, [key]: part };
    if (!shortKey || isGroup(this.saved)) return group;
    const others = Object.keys(withoutRemoved(group) ?? {}).filter((other) => other !== shortKey);
    return others.length === 0 ? (group[shortKey] ?? "") : group;
  }
}
