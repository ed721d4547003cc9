// Parses YAML into a tree whose scalars are all text, and explains syntax errors.
import { CST, type Document, Lexer, Parser, parseDocument, type YAMLError } from "yaml";
import { ProjectError } from "../project-error.ts";
import type { ProjectFindings } from "./place.ts";

// A project that uses every axis and register stays far below each of these.
const DEPTH_LIMIT = 32;
const ALIAS_LIMIT = 50;
const TOKEN_LIMIT = 100_000;

export function parseYaml(original: string, findings: ProjectFindings): Document {
  const text = undoTypesetting(original);
  refuseExcess(text, findings);
  const fence = text.search(/^```/m);
  if (fence >= 0)
    findings.abort(fence, "This is a Markdown code fence, not a setting. Remove the ``` lines.");
  // Failsafe leaves 010, 0x10 and "no" as written. Duplicate keys are found later, where 01 equals 1.
  const document = parseDocument(text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
  // A Windows path in double quotes is full of bad escapes; it is read from the source instead.
  const errors = document.errors.filter((error) => error.code !== "BAD_DQ_ESCAPE");
  if (errors.length === 0) return document;

  const tabs = [...text.matchAll(/(?<=^|\n) *\t[ \t]*[^\s#]/g)];
  for (const tab of tabs)
    findings.add("error", tab.index + tab[0].indexOf("\t"), "A tab indents this line. Indent with spaces.");
  if (tabs.length > 0) throw new ProjectError(findings.diagnostics);
  // Later syntax errors mostly follow from the first.
  const first = errors.reduce((a, b) => (b.pos[0] < a.pos[0] ? b : a));
  return explain(first, text, findings);
}

/** Character for character, so that columns still fit the file. */
export function undoTypesetting(text: string): string {
  return text
    .replace(/[\u00a0\u2000-\u200a\u202f]/g, " ")
    .replace(/^( *)[\u2010-\u2015\u2212](?= )/gm, "$1-");
}

function refuseExcess(text: string, findings: ProjectFindings): void {
  const parser = new Parser();
  let aliases = 0;
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    const offset = parser.offset;
    Array.from(parser.next(token));
    if (parser.stack.filter(CST.isCollection).length > DEPTH_LIMIT)
      findings.abort(offset, `Nested more than ${DEPTH_LIMIT} levels deep. Check brackets and indentation.`);
    if (token.startsWith("*") && ++aliases > ALIAS_LIMIT)
      findings.abort(offset, `More than ${ALIAS_LIMIT} aliases (*name). Write the values out.`);
    if (++tokens > TOKEN_LIMIT)
      findings.abort(offset, "Too many entries for this kind of file. Is it the right file?");
  }
}

function explain(error: YAMLError, text: string, findings: ProjectFindings): never {
  const offset = error.pos[0];
  const { source, column } = findings.locate(offset);
  if (/^[ -]*\w+(:[^\s:]| *=)/.test(source))
    findings.abort(offset, 'Write a setting as "key: value", with a colon and a space after it.');
  if (error.code === "MULTIPLE_DOCS")
    findings.abort(offset, 'A second YAML document starts here. Remove the "---" line.');
  if (text[offset] === "@") findings.abort(offset, 'YAML reserves "@". Write the register\'s number alone.');
  if (/^\s*(;|\/\/)/.test(source)) findings.abort(offset, 'A comment in this file starts with "#".');
  if (error.code === "BLOCK_AS_IMPLICIT_KEY" && !source.slice(column).includes(":"))
    findings.abort(offset, "The next line is indented further than this one. Line the two keys up.");
  return findings.abort(
    offset,
    `Not valid YAML: ${error.message}. Check indentation, colons, brackets and quotes.`,
  );
}
