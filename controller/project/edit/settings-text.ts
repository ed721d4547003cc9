// Reads the settings that a project file's text gives, and edits the text until it gives others.
//
// After each edit the text is read again, and the first difference from what is wanted is mended next. So an edit
// that reaches another axis through an anchor shows up as a difference there, and that axis gets its own value back.
import { setImmediate as nextTurn } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { isAlias, isCollection, isMap, isSeq, type YAMLMap, type YAMLSeq } from "yaml";
import { ProjectError } from "../project-error.ts";
import { parseYaml } from "../read/parse-yaml.ts";
import { ProjectFindings } from "../read/place.ts";
import { matchChoice, matchKey } from "../read/spellings.ts";
import { YamlTree } from "../read/yaml-tree.ts";
import { ChangeRefused, changesBetween, type SettingChange, withChanges } from "./changes.ts";
import { conformed } from "./conformed.ts";
import {
  type Field,
  fieldBelow,
  isGroup,
  isList,
  own,
  type Path,
  plainSpelling,
  valueAt,
  type Written,
  type WrittenGroup,
} from "./fields.ts";
import { expectSameLocked } from "./locked.ts";
import { PROJECT_FIELD } from "./project-fields.ts";
import { type Collection, YamlText } from "./yaml-text.ts";

const EDIT_LIMIT = 500;
const CANNOT_EDIT =
  "This change cannot be made without disturbing the rest of the project file. Make it in smaller steps, or edit the file.";

/** Of a text that loads. */
export function writtenSettings(text: string): Written {
  return new SettingsText(text).settings;
}

/** Throws ChangeRefused. Whether the result loads is for the loader to say. */
export async function textWithChanges(original: string, changes: readonly SettingChange[]): Promise<string> {
  const text = new SettingsText(original);
  const changed = withChanges(text.settings, changes);
  const wanted = conformed(changed);
  expectSameLocked(PROJECT_FIELD, text.settings, changed);
  return edited(text, changed, wanted);
}

/** Likewise, for locked keys too. Not for the panel. */
export async function textWithPaths(original: string, changes: readonly SettingChange[]): Promise<string> {
  const text = new SettingsText(original);
  const changed = withChanges(text.settings, changes);
  return edited(text, changed, changed);
}

async function edited(original: SettingsText, changed: Written, wanted: Written): Promise<string> {
  let text = original;
  try {
    // By index, and the last first: compared in order, each later entry would be rewritten in the place of the one before.
    for (const { path, value } of changesBetween(text.settings, changed).reverse())
      if (value === null && typeof path.at(-1) === "number") text = new SettingsText(text.withoutEntry(path));
    for (let count = 0; !isDeepStrictEqual(text.settings, wanted); count++) {
      if (count === EDIT_LIMIT) throw new ChangeRefused(CANNOT_EDIT);
      // This thread also relays jogs.
      await nextTurn();
      text = new SettingsText(text.nearerTo(wanted));
    }
  } catch (error) {
    throw error instanceof ProjectError ? new ChangeRefused(CANNOT_EDIT) : error;
  }
  const [before, after] = [original.source, text.source].map((source) =>
    new YamlText(source).comments.map((comment) => comment.text).sort(),
  );
  if (!isDeepStrictEqual(before, after)) throw new ChangeRefused(CANNOT_EDIT);
  return text.source;
}

class SettingsText {
  readonly source: string;
  readonly settings: Written;
  private readonly tree: YamlTree;
  private readonly text: YamlText;

  constructor(source: string) {
    this.source = source;
    this.tree = new YamlTree(parseYaml(source, new ProjectFindings("", source)), source);
    this.text = new YamlText(source);
    this.settings = this.read(this.tree.document.contents, PROJECT_FIELD);
  }

  /** Unchanged if the list is only borrowed from elsewhere. */
  withoutEntry(path: Path): string {
    let [node, field, value]: [unknown, Field | undefined, Written | undefined] = [
      this.tree.document.contents,
      PROJECT_FIELD,
      this.settings,
    ];
    for (const key of path.slice(0, -1)) {
      if (isMap(node)) node = node.items[this.indexOf(node, field, String(key))]?.value;
      else node = isSeq(node) ? node.items[Number(key)] : undefined;
      [field, value] = [field && fieldBelow(field, value, key), valueAt(value, [key])];
    }
    const index = Number(path.at(-1));
    return isSeq(node) && index < node.items.length ? this.text.remove(node, index) : this.source;
  }

  /** One edit further. */
  nearerTo(wanted: Written): string {
    return this.mendGroup(this.tree.document.contents as YAMLMap, PROJECT_FIELD, wanted as WrittenGroup);
  }

  /** Null for an alias whose anchor is gone. */
  private read(written: unknown, field: Field | undefined): Written {
    const node = this.tree.resolve(written);
    if (isAlias(written) && !node) return null;
    if (!field) return "";
    if (isSeq(node)) return node.items.map((item) => this.read(item, fieldBelow(field, undefined, 0)));
    if (isMap(node)) return this.readGroup(node, field);
    const text = plainSpelling(field, this.tree.textOf(node) ?? "");
    if (text !== "") return text;
    if (field.form === "list") return [];
    return field.form === "table" || (field.form === "group" && !field.shortKey) ? {} : "";
  }

  private readGroup(node: YAMLMap, field: Field): WrittenGroup {
    const entries = this.tree.entriesOf(node);
    const typed = this.tree.textOf(this.tree.resolve(entries.find(({ key }) => key === "type")?.value)) ?? "";
    const type = field.form === "kinds" ? (matchChoice(typed, Object.keys(field.kinds)) ?? null) : null;
    const values = new Map<string, Written>();
    for (const entry of entries) {
      const key = keyIn(field, entry.key);
      if (!values.has(key)) values.set(key, this.read(entry.value, fieldBelow(field, { type }, key)));
    }
    return Object.fromEntries(values);
  }

  private mend(parent: Collection, node: unknown, field: Field | undefined, wanted: Written): string {
    if (field && isMap(node) && isGroup(wanted)) return this.mendGroup(node, field, wanted);
    if (field && isSeq(node) && isList(wanted)) return this.mendList(node, field, wanted);
    if (isCollection(node) && !node.flow) return this.text.remove(node, node.items.length - 1);
    if (isAlias(node) && isMap(this.tree.resolve(node)) && isGroup(wanted))
      return this.text.replace(node, `{ <<: *${node.source} }`);
    return this.text.fill(parent, node, wanted);
  }

  /** Removals come last, so that a group is never empty on the way. */
  private mendGroup(node: YAMLMap, field: Field, wanted: WrittenGroup): string {
    const present = this.readGroup(node, field);
    // The type says how the other keys are read.
    const keys = [...new Set(["type", ...Object.keys(present), ...Object.keys(wanted)])];
    const differing = keys.filter((key) => !isDeepStrictEqual(own(present, key), own(wanted, key)));
    const key = differing.find((one) => Object.hasOwn(wanted, one)) ?? differing[0];
    const [index, value] = [this.indexOf(node, field, key), own(wanted, key)];
    // A key that is only inherited goes with its "<<". The others that it brought are then missing, and are added.
    if (value === undefined)
      return this.text.remove(node, index < 0 ? this.indexOf(node, field, "<<") : index);
    if (index < 0) return this.text.add(node, key, value);
    const { value: written } = node.items[index];
    return written
      ? this.mend(node, written, fieldBelow(field, wanted, key), value)
      : this.text.remove(node, index);
  }

  private mendList(node: YAMLSeq, field: Field, wanted: readonly Written[]): string {
    const item = fieldBelow(field, wanted, 0);
    const index = wanted.findIndex(
      (value, at) => at >= node.items.length || !isDeepStrictEqual(this.read(node.items[at], item), value),
    );
    if (index < 0) return this.text.remove(node, node.items.length - 1);
    if (index === node.items.length) return this.text.add(node, undefined, wanted[index]);
    return this.mend(node, node.items[index], item, wanted[index]);
  }

  private indexOf(node: YAMLMap, field: Field | undefined, key: string): number {
    return node.items.findIndex((pair) => keyIn(field, this.tree.keyOf(pair.key)) === key);
  }
}

function keyIn(field: Field | undefined, written: string): string {
  return (field?.form === "table" && matchKey(written, field.keys)) || written;
}
