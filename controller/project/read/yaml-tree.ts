// What the nodes of a YAML document say, once aliases and merge keys are followed.
import { type Document, isAlias, isMap, isNode, isScalar } from "yaml";

export interface Entry {
  readonly key: string;
  readonly offset: number;
  readonly value: unknown;
  /** Taken over with "<<", so the group's own key of that name wins. */
  readonly inherited: boolean;
  /** It is the second half of a number such as 0,5 inside { }. */
  readonly followsDecimalComma: boolean;
}

export class YamlTree {
  readonly document: Document;
  private readonly source: string;

  constructor(document: Document, source: string) {
    this.document = document;
    this.source = source;
  }

  /** A group's own entries first, then the inherited ones. `seen` ends circular merges. */
  entriesOf(node: unknown, fallbackOffset = 0, seen = new Set<unknown>()): Entry[] {
    if (!isMap(node) || seen.has(node)) return [];
    const inherited = seen.size > 0;
    seen.add(node);
    const entries: Entry[] = [];
    const merged: unknown[] = [];
    for (const { key: keyNode, value } of node.items) {
      const key = this.keyOf(keyNode);
      const offset = offsetOf(keyNode, fallbackOffset);
      const followsDecimalComma =
        node.flow === true && value === null && /^\d,\d$/.test(this.source.slice(offset - 2, offset + 1));
      if (key === "<<" && isMap(this.resolve(value))) merged.push(this.resolve(value));
      else entries.push({ key, offset, value, inherited, followsDecimalComma });
    }
    return entries.concat(...merged.map((base) => this.entriesOf(base, fallbackOffset, seen)));
  }

  keyOf(node: unknown): string {
    return this.textOf(this.resolve(node)) ?? "[...]";
  }

  resolve(node: unknown): unknown {
    return isAlias(node) ? node.resolve(this.document) : node;
  }

  /** Empty where no value is given; undefined for a list or a group. */
  textOf(node: unknown): string | undefined {
    if (!isScalar(node)) return node ? undefined : "";
    const value = String(node.value ?? "").trim();
    if (node.type === "PLAIN")
      return /^(~|null)$/.test(value) ? "" : value.replace(/^[“”„‘’‚](.*)[“”‘’]$/, "$1");
    const raw = node.range ? this.source.slice(node.range[0] + 1, node.range[1] - 1) : "";
    // In "parts\new.nc" nobody means a line break.
    const isWindowsPath = raw.replace(/\\([\\"/\n]|x[\da-fA-F]{2}|u[\da-fA-F]{4})/g, "").includes("\\");
    return node.type === "QUOTE_DOUBLE" && isWindowsPath ? raw : value;
  }
}

export function offsetOf(node: unknown, fallback: number): number {
  return (isNode(node) ? node.range?.[0] : undefined) ?? fallback;
}
