// Makes one edit in a YAML text, in the style around it. No comment is lost, and no other character is touched.
// The yaml package's own writer is not used: it lays the whole file out anew.
import { isCollection, isNode, isPair, isSeq, Lexer, type YAMLMap, type YAMLSeq } from "yaml";
import { undoTypesetting } from "../read/parse-yaml.ts";
import { isGroup, isList, type Written } from "./fields.ts";

export type Collection = YAMLMap | YAMLSeq;

const INDENT = 2;
const LONGEST_FLOW = 72;
/** Anything else is quoted, so that it cannot become structure. */
const PLAIN = /^(?!null$)(?:[+-]?\.?\w|\/)[\w./+-]*$/;

export class YamlText {
  private readonly original: string;
  /** As the parser saw it. The offsets are the same. */
  private readonly text: string;

  constructor(original: string) {
    this.original = original;
    this.text = undoTypesetting(original);
  }

  get comments(): { offset: number; text: string }[] {
    const found = [];
    let offset = 0;
    let isScalar = false;
    for (const token of new Lexer().lex(this.text)) {
      if (token.startsWith("#") && !isScalar)
        found.push({ offset, text: this.original.slice(offset, offset + token.length) });
      // The lexer's own marks take no room in the text. One of them announces a scalar.
      isScalar = token === "\x1f";
      if (!["\x02", "\x18", "\x1f"].includes(token)) offset += token.length;
    }
    return found;
  }

  /** `source` is YAML on one line. `node` is no block collection. */
  replace(node: unknown, source: string): string {
    const [from, to] = [this.startOf(node), this.endOf(node)];
    const before = from === to && this.text[from - 1] !== " " ? " " : "";
    const after = this.text[to] === "#" ? " " : "";
    const kept = this.commentsIn(from, to, this.indentAt(from)).join("");
    const lineEnd = this.lineEnd(to);
    return this.splice(from, to, before + source + after, lineEnd, kept);
  }

  /** Gives a value to the key that has none in a block collection. */
  fill(parent: Collection, empty: unknown, value: Written): string {
    const [from, to] = [this.startOf(empty), this.endOf(empty)];
    if (parent.flow || isSeq(parent) || from !== to || fitsOnLine(value))
      return this.replace(empty, inFlow(value));
    const at = this.lineEnd(to);
    return this.splice(at, at, indented(inBlock(value), this.columnOf(this.startOf(parent)) + INDENT));
  }

  /** At the end. A list's entry has no key. */
  add(collection: Collection, key: string | undefined, value: Written): string {
    const last = collection.items.at(-1);
    if (!collection.flow) {
      const at = this.lineEnd(this.endOf(last));
      return this.splice(at, at, indented(entryLines(key, value), this.columnOf(this.startOf(collection))));
    }
    const entry = key === undefined ? inFlow(value) : `${inFlow(key)}: ${inFlow(value)}`;
    if (!last) {
      const at = this.startOf(collection) + 1;
      const space = isSeq(collection) ? "" : " ";
      return this.splice(at, at, space + entry + (/\s/.test(this.text[at]) ? "" : space));
    }
    const [start, end] = [this.startOf(last), this.endOf(last)];
    const lineEnd = this.lineEnd(end);
    const rest = /^ *(,?) *(#.*)?$/.exec(this.text.slice(end, lineEnd));
    if (!rest) return this.splice(end, end, `, ${entry}`);
    // The bracket closes on a later line, and a comment stays with its entry.
    const column = Math.max(this.indentAt(start), this.indentAt(this.startOf(collection)) + 1);
    return this.splice(end, end, rest[1] ? "" : ",", lineEnd, indented([entry + rest[1]], column));
  }

  remove(collection: Collection, index: number): string {
    return collection.flow ? this.removeInFlow(collection, index) : this.removeLines(collection, index);
  }

  private removeInFlow(collection: Collection, index: number): string {
    const [previous, item, next] = [-1, 0, 1].map((step) => collection.items[index + step]);
    let [from, to] = [this.startOf(collection) + 1, this.endOf(collection) - 1];
    if (next) [from, to] = [this.markedStartOf(item), this.markedStartOf(next)];
    else if (previous) [from, to] = [this.endOf(previous), this.endOf(item)];
    const column = Math.max(this.indentAt(this.startOf(item)), this.indentAt(this.startOf(collection)) + 1);
    const kept = this.commentsIn(from, to, column).join("").trimStart();
    return this.splice(from, to, kept && `${next ? "" : " "}${kept}${indented([""], column)}`);
  }

  private removeLines(collection: Collection, index: number): string {
    const column = this.columnOf(this.startOf(collection));
    const item = collection.items[index];
    let lineStart = this.lineStart(this.startOf(item));
    while (
      isSeq(collection) &&
      lineStart > 0 &&
      !new RegExp(`^ {${column}}-`).test(this.text.slice(lineStart))
    )
      lineStart = this.lineStart(lineStart - 1);
    const [from, to] = [lineStart + column, this.lineEnd(this.endOf(item))];
    const kept = this.commentsIn(from, to, column).join("").trimStart();
    if (kept) return this.splice(from, to, kept);
    if (this.text.slice(lineStart, from).trim() === "")
      return lineStart > 0 ? this.splice(lineStart - 1, to, "") : this.splice(0, to + 1, "");
    // It shares its line with a list's dash, which the next key moves up to.
    const next = collection.items[index + 1];
    const nextStart = next ? this.startOf(next) : to;
    return this.splice(from, this.text.slice(to, nextStart).trim() === "" ? nextStart : to, "");
  }

  /** `added` goes in further on. */
  private splice(from: number, to: number, source: string, addAt = to, added = ""): string {
    const { original } = this;
    return original.slice(0, from) + source + original.slice(to, addAt) + added + original.slice(addAt);
  }

  /** Each on a new line. */
  private commentsIn(from: number, to: number, column: number): string[] {
    return this.comments
      .filter(({ offset }) => offset >= from && offset < to)
      .map(({ text }) => indented([text], column));
  }

  private startOf(item: unknown): number {
    if (isPair(item)) return this.startOf(item.key);
    return isNode(item) ? (item.range?.[0] ?? 0) : 0;
  }

  /** With its anchor. */
  private markedStartOf(item: unknown): number {
    const start = this.startOf(item);
    return start - (/&[^\s,[\]{}]+ +$/.exec(this.text.slice(this.lineStart(start), start))?.[0].length ?? 0);
  }

  /** Without the comments and the blank lines that follow. */
  private endOf(item: unknown): number {
    if (isPair(item)) return this.endOf(item.value ?? item.key);
    if (isCollection(item) && !item.flow) return this.endOf(item.items.at(-1));
    const [start, end] = (isNode(item) && item.range) || [0, 0];
    return start + this.text.slice(start, end).trimEnd().length;
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  private lineEnd(offset: number): number {
    return `${this.text}\n`.indexOf("\n", offset);
  }

  private columnOf(offset: number): number {
    return offset - this.lineStart(offset);
  }

  /** Of its line, past any list's dash. */
  private indentAt(offset: number): number {
    return /^(?: |- )*/.exec(this.text.slice(this.lineStart(offset), offset))?.[0].length ?? 0;
  }
}

function inFlow(value: Written): string {
  if (isList(value)) return `[${value.map(inFlow).join(", ")}]`;
  if (!isGroup(value)) return PLAIN.test(value ?? "") ? String(value) : JSON.stringify(value ?? "");
  const entries = Object.entries(value).map(([key, item]) => `${inFlow(key)}: ${inFlow(item)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** As the examples have it: a group that holds a group, and a list of groups, take a line for each. */
function fitsOnLine(value: Written): boolean {
  if (isList(value)) return !value.some(isGroup);
  if (!isGroup(value)) return true;
  const isFlat = Object.values(value).every((item) => !isGroup(item) && fitsOnLine(item));
  return isFlat && inFlow(value).length <= LONGEST_FLOW;
}

function inBlock(value: Written): string[] {
  if (isList(value)) return value.flatMap((item) => entryLines(undefined, item));
  return Object.entries(value ?? {}).flatMap(([key, item]) => entryLines(key, item));
}

function entryLines(key: string | undefined, value: Written): string[] {
  const lead = key === undefined ? "-" : `${inFlow(key)}:`;
  if (fitsOnLine(value)) return [`${lead} ${inFlow(value)}`];
  const lines = inBlock(value).map((line) => " ".repeat(INDENT) + line);
  return key === undefined ? [`- ${lines[0].trimStart()}`, ...lines.slice(1)] : [lead, ...lines];
}

/** Each after a line break. */
function indented(lines: readonly string[], column: number): string {
  return lines.map((line) => `\n${" ".repeat(column)}${line}`).join("");
}
