// What the native and the ISO reader both say of a text that may not be what its author saw.
import { findOtherCodePage } from "../../text/code-page.ts";
import { named } from "../../text/foreign-character.ts";
import { type ProgramFindings, quote, type SourceLine } from "./findings.ts";

/** In blocks or records. A shorter program is often typed with no last line end, so that tells nothing. */
export const LONG_PROGRAM = 10;
/** A full-width ")": in Unicode, and as the bytes of GBK, Shift-JIS and Big5. */
const FALSE_CLOSE = /[）﹚〕]|£©|\x81j|¡\^/;
const NOT_PRINTABLE_ASCII = /[^\t -~]/;

/** Warns of the first line that seems to be in another code page. */
export class CodePageWatch {
  private readonly findings: ProgramFindings;
  private hasWarned = false;

  constructor(findings: ProgramFindings) {
    this.findings = findings;
  }

  look(line: SourceLine): void {
    const found = !this.hasWarned && NOT_PRINTABLE_ASCII.test(line.text) && findOtherCodePage(line.text);
    if (!found) return;
    this.hasWarned = true;
    const problem = `${quote(found.sample)} seems to be text in another code page, such as Windows-1251, GBK or Shift-JIS.`;
    this.findings.add("warning", line, found.at, `${problem} Save the file as UTF-8, or retype the text.`);
  }
}

/** For the ( ) comment between two indexes. One that only seems to end swallows the code up to the next comment. */
export function checkComment(findings: ProgramFindings, line: SourceLine, from: number, to: number): void {
  const comment = line.text.slice(from, to);
  const found = FALSE_CLOSE.exec(comment);
  if (!found || !comment.includes("(", found.index)) return;
  const problem = `${nameOfClose(found[0])} does not end this comment, so all up to column ${to} is left out.`;
  findings.add("warning", line, from + found.index, `${problem} Type the plain ")".`);
}

/** For a ( ) comment that is never closed. Empty, or a sentence to follow the message. */
export function whyUnclosed(line: SourceLine, from: number): string {
  const [close] = FALSE_CLOSE.exec(line.text.slice(from)) ?? [];
  return close ? `${nameOfClose(close)} only looks like it.` : whyUnfinished(line);
}

/** For a line that ends too early. Empty, or a sentence to follow the message. */
export function whyUnfinished({ lacksLineEnd }: SourceLine): string {
  return lacksLineEnd ? "The file ends here: if it was cut short, copy it again." : "";
}

function nameOfClose(close: string): string {
  return close.length === 1 ? named(close) : `${quote(close)}, a full-width ")" in another code page,`;
}
