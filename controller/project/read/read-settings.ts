// Walks the YAML tree along the declarations. It goes on after a mistake, so that all are found at once.
import { type Document, isAlias, isMap, isScalar, isSeq, type YAMLMap } from "yaml";
import { z } from "zod";
import { didYouMean, quote } from "../../../io/project-file.ts";
import { FILE_VERSION, type ProjectFile, projectFileSchema } from "../schema/project-file.ts";
import { choicesOf, type Draft, declarationOf, eitherOf, kindsOf } from "../schema/setting.ts";
import type { YamlPlace } from "./place.ts";
import { readScalar } from "./read-scalar.ts";
import { matchKey } from "./spellings.ts";
import { type Entry, offsetOf, YamlTree } from "./yaml-tree.ts";

const LIST_LIMIT = 256;
const DECIMAL_COMMA = "Inside [ ] or { } a comma separates entries, so write decimals with a point.";

export function readSettings(document: Document, source: string, root: YamlPlace): Draft<ProjectFile> {
  if (!isMap(document.contents))
    root.findings.abort(0, 'There are no settings here. A project file starts with "version: 1".');
  const version = document.get("version", true);
  // Before all else: a newer file's keys would only come up as unknown.
  if (isScalar(version) && /^\d+$/.test(String(version.value)) && Number(version.value) > FILE_VERSION)
    root.findings.abort(
      offsetOf(version, 0),
      `version: ${version.value} is newer than this spc200, which reads version ${FILE_VERSION}. Upgrade spc200.`,
    );
  return new TreeReader(new YamlTree(document, source)).read(
    projectFileSchema,
    document.contents,
    root,
  ) as Draft<ProjectFile>;
}

class TreeReader {
  private readonly tree: YamlTree;

  constructor(tree: YamlTree) {
    this.tree = tree;
  }

  read(schema: z.core.$ZodType, written: unknown, place: YamlPlace): unknown {
    const node = this.tree.resolve(written);
    if (isAlias(written) && !node)
      return place.error(`${quote(`*${written.source}`)} refers to nothing. Mark an earlier value with &.`);
    const setting = declarationOf(schema);
    const { type } = setting;
    const text = this.tree.textOf(node);

    if (type instanceof z.ZodDiscriminatedUnion) {
      if (isMap(node)) return this.readKind(type, node, place);
    } else if (type instanceof z.ZodUnion) {
      const option = type.options.find((one) => one instanceof z.ZodObject === isMap(node));
      return this.read(option ?? type.options[0], node, place);
    } else if (type instanceof z.ZodObject) {
      if (isMap(node) || text === "") return this.readGroup(type, this.entriesOf(node, place), place);
    } else if (type instanceof z.ZodRecord) {
      if (isMap(node) || text === "") return this.readTable(type, this.entriesOf(node, place), place);
    } else if (type instanceof z.ZodArray) {
      if (text === "") return setting.defaultValue ?? [];
      if (isSeq(node)) return this.readList(() => type.element, node.items, place);
    } else if (type instanceof z.ZodTuple) {
      const { items } = type.def;
      if (isSeq(node) && node.items.length === items.length)
        return this.readList((index) => items[index], node.items, place);
      if (isSeq(node)) {
        const hint = node.flow && node.items.length > items.length ? ` ${DECIMAL_COMMA}` : "";
        return place.error(`needs ${setting.allowed}, but has ${node.items.length}.${hint}`);
      }
    } else if (text !== undefined) return readScalar(text, setting, place);

    const found = text === undefined ? (isSeq(node) ? "a list" : "a group of keys") : quote(text);
    const hint = type instanceof z.ZodArray ? ' Put a list in [ ], or start each entry with "- ".' : "";
    return place.error(`${found} does not fit here. It must be ${setting.allowed}.${hint}`);
  }

  private readKind(union: z.ZodDiscriminatedUnion, node: YAMLMap, place: YamlPlace): unknown {
    const kinds = kindsOf(union);
    const names = [...kinds.keys()];
    const entries = this.entriesOf(node, place);
    const entry = entries.find(({ key }) => key === "type");
    if (!entry) return place.error(`type is missing. Add it: ${eitherOf(names)}.`);
    const kind = kinds.get(this.read(z.enum(names), entry.value, enter(place, "type", entry)) as string);
    return kind && this.readGroup(kind, entries, place);
  }

  private readGroup(group: z.ZodObject, entries: Entry[], place: YamlPlace): object {
    const keys = Object.keys(group.shape);
    const values: Record<string, unknown> = {};
    let suggestions = "";
    for (const entry of entries) {
      if (keys.includes(entry.key)) {
        this.readEntry(values, entry.key, group.shape[entry.key], entry, place);
        continue;
      }
      const suggestion = unknownKeyHint(entry.key, keys);
      suggestions += suggestion;
      const remedy = suggestion || ` The keys here are ${keys.join(", ")}.`;
      place.error(`unknown key ${quote(entry.key)}.${remedy}`, entry.offset);
    }
    for (const key of keys.filter((one) => !(one in values))) {
      const { required, defaultValue, allowed } = declarationOf(group.shape[key]);
      if (defaultValue !== undefined) values[key] = defaultValue;
      // A misspelt key is one mistake, not two.
      else if (required && !suggestions.includes(` ${key}?`))
        place.at(key).error(`is missing. Add it: ${allowed}.`);
    }
    return values;
  }

  private readTable(table: z.ZodRecord, entries: Entry[], place: YamlPlace): object {
    const { type, allowed } = declarationOf(table.keyType);
    const names = choicesOf(type)?.map(String);
    const values: Record<string, unknown> = {};
    for (const entry of entries) {
      const key = matchKey(entry.key, names);
      if (key !== undefined && type.safeParse(key).success)
        this.readEntry(values, key, table.valueType, entry, place);
      else place.error(`unknown key ${quote(entry.key)}. It must be ${allowed}.`, entry.offset);
    }
    return values;
  }

  private readEntry(
    values: Record<string, unknown>,
    key: string,
    schema: z.core.$ZodType,
    entry: Entry,
    parent: YamlPlace,
  ): void {
    if (!(key in values)) values[key] = this.read(schema, entry.value, enter(parent, key, entry));
    else if (!entry.inherited) {
      const { line } = parent.findings.locate(parent.at(key).keyOffset);
      parent.at(key).error(`duplicate key, first given on line ${line}. Remove one.`, entry.offset);
    }
  }

  private readList(
    schemaAt: (index: number) => z.core.$ZodType,
    items: unknown[],
    place: YamlPlace,
  ): unknown {
    if (items.length > LIST_LIMIT)
      return place.error(`has ${items.length} entries; the limit is ${LIST_LIMIT}.`);
    return items.map((value, index) =>
      this.read(
        schemaAt(index),
        value,
        enter(place, index, { offset: offsetOf(value, place.valueOffset), value }),
      ),
    );
  }

  private entriesOf(node: unknown, place: YamlPlace): Entry[] {
    const entries = this.tree.entriesOf(node, place.valueOffset);
    for (const { key, offset } of entries.filter(({ followsDecimalComma }) => followsDecimalComma))
      place.error(`${quote(`,${key}`)} looks like a decimal comma. ${DECIMAL_COMMA}`, offset - 1);
    return entries.filter(({ followsDecimalComma }) => !followsDecimalComma);
  }
}

function enter(parent: YamlPlace, key: string | number, entry: Pick<Entry, "offset" | "value">): YamlPlace {
  const place = parent.at(key);
  place.isWritten = true;
  place.keyOffset = entry.offset;
  place.valueOffset = offsetOf(entry.value, entry.offset);
  return place;
}

function unknownKeyHint(key: string, keys: readonly string[]): string {
  if (key.includes(":")) return " Put a space after the colon.";
  // "stroke" or "maxSpeed": the unit was left off, or is another.
  const stem = key.toLowerCase();
  const completed = keys.find((one) => stem.length > 2 && one.toLowerCase().startsWith(stem));
  return completed ? ` Did you mean ${completed}?` : didYouMean(key, keys);
}
