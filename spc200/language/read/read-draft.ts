// Reads one file line by line, as far as it can be judged without the other programs.
import { recordLabel } from "../../names.ts";
import { explainForeign, NOT_ASCII } from "../../text/foreign-character.ts";
import type { Instruction } from "../instruction.ts";
import type { ProgramContext, ProgramSource } from "./context.ts";
import { followedBy, ProgramFindings, type SourceLine } from "./findings.ts";
import { Numbering } from "./numbering.ts";
import { readInstruction } from "./read-instruction.ts";
import { CodePageWatch, checkComment, whyUnclosed } from "./text-checks.ts";
import { Cursor, LineAbandoned, type Mention } from "./words/cursor.ts";
import { plainCode } from "./words/plain-code.ts";

/** Far above any real record. It bounds the work that one line can cause. */
const MAX_RECORD_CHARACTERS = 1000;
/** Twice what a program can hold, so its numbering has drawn an error long before. */
const MAX_RECORDS_READ = 2000;

export interface DraftRecord {
  readonly number: number;
  readonly line: SourceLine;
  /** Where the command starts in the line. */
  readonly at: number;
  readonly instruction: Instruction;
  readonly mentions: readonly Mention[];
}

/** A program that may still hold errors. */
export interface ProgramDraft {
  readonly source: ProgramSource;
  readonly findings: ProgramFindings;
  readonly numbering: Numbering;
  readonly records: DraftRecord[];
  /** Also where the rest of that line is broken. */
  usesG91: boolean;
  /** False if the last line with code could not be read. */
  isEndKnown: boolean;
}

export function readDraft(source: ProgramSource, context: ProgramContext): ProgramDraft {
  const findings = new ProgramFindings(source.file);
  const numbering = new Numbering();
  const draft: ProgramDraft = { source, findings, numbering, records: [], usesG91: false, isEndKnown: true };
  const lines = source.text.split(/\r\n?|\n/);
  const codePage = new CodePageWatch(findings);
  for (const [index, text] of lines.entries()) {
    if (findings.isFull || draft.records.length >= MAX_RECORDS_READ) break;
    const line = { number: index + 1, text, lacksLineEnd: index === lines.length - 1 };
    codePage.look(line);
    readLine(draft, line, context);
  }
  if (draft.records.length === 0 && findings.errorCount === 0) {
    const message = 'the program has no records; write at least one, such as "N000 G00 X0"';
    findings.add("error", { number: 1, text: lines[0] }, 0, message);
  }
  return draft;
}

function readLine(draft: ProgramDraft, line: SourceLine, context: ProgramContext): void {
  const { code, comments, unclosedAt } = plainCode(line.text);
  for (const [from, to] of comments) checkComment(draft.findings, line, from, to);
  if (unclosedAt !== undefined) {
    const message = 'this "(" is never closed; end the comment with ")"';
    draft.findings.add("error", line, unclosedAt, followedBy(message, whyUnclosed(line, unclosedAt)));
  }
  if (code === "") return;
  draft.usesG91 ||= /G *91/.test(code);
  draft.isEndKnown = false;
  const foreign = NOT_ASCII.exec(code);
  if (foreign) {
    draft.findings.add("error", line, foreign.index, explainForeign(foreign[0]));
    draft.numbering.passUnread();
    return;
  }
  const cursor = new Cursor(line, code, context, draft.findings);
  try {
    const number = draft.numbering.read(cursor);
    // The open comment may have swallowed part of the command.
    if (unclosedAt !== undefined) return;
    draft.records.push(readRecord(cursor, number));
    draft.isEndKnown = true;
  } catch (thrown) {
    if (!(thrown instanceof LineAbandoned)) throw thrown;
    draft.numbering.doubtLast();
  }
}

function readRecord(cursor: Cursor, number: number): DraftRecord {
  const { at, line, mentions } = cursor;
  if (cursor.atEnd) {
    const label = Number.isNaN(number) ? "this record" : recordLabel(number);
    cursor.abandon(at, `${label} has no command; add one, or remove the line`);
  }
  if (cursor.rest.replace(/ +/g, "").length > MAX_RECORD_CHARACTERS)
    cursor.abandon(at, `this line is too long for a record: over ${MAX_RECORD_CHARACTERS} characters`);
  return { number, line, at, instruction: readInstruction(cursor), mentions };
}
