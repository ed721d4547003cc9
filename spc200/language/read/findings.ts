// Collects the diagnostics of one file, and caps their number.
import type { Diagnostic } from "../../diagnostic.ts";
import { printable } from "../../text/printable.ts";

export const MAX_DIAGNOSTICS_PER_FILE = 100;

export interface SourceLine {
  readonly number: number;
  readonly text: string;
  /** Only the file's last line can. */
  readonly lacksLineEnd?: boolean;
}

/** A user's text, short and safe, for the middle of a message. */
export function quote(text: string): string {
  return `"${printable(text.trim(), 40)}"`;
}

/** A message with no full stop, and then a sentence if there is one. */
export function followedBy(message: string, sentence: string): string {
  return sentence === "" ? message : `${message}. ${sentence}`;
}

export class ProgramFindings {
  private readonly file: string;
  // Kept apart, so that warnings never crowd out an error.
  private readonly kept: Record<Diagnostic["severity"], Diagnostic[]> = { error: [], warning: [] };

  constructor(file: string) {
    this.file = file;
  }

  get errorCount(): number {
    return this.kept.error.length;
  }

  /** No further error would be shown. */
  get isFull(): boolean {
    return this.errorCount > MAX_DIAGNOSTICS_PER_FILE;
  }

  /** `at` is an index into the line. */
  add(severity: Diagnostic["severity"], line: SourceLine, at: number, message: string): void {
    const list = this.kept[severity];
    if (list.length > MAX_DIAGNOSTICS_PER_FILE) return;
    const source = printable(line.text);
    list.push({ severity, file: this.file, line: line.number, column: at + 1, message, source });
  }

  /** In the order of the file. */
  list(): Diagnostic[] {
    const all = [...this.kept.error, ...this.kept.warning];
    if (all.length <= MAX_DIAGNOSTICS_PER_FILE) return all.sort(byPlace);
    const shown = all.slice(0, MAX_DIAGNOSTICS_PER_FILE - 1).sort(byPlace);
    const { severity, file, line, column } = all[shown.length];
    const message = `too many problems in this file: only ${shown.length} are shown; fix those and check again`;
    return [...shown, { severity, file, line, column, message }];
  }
}

function byPlace(a: Diagnostic, b: Diagnostic): number {
  return a.line - b.line || a.column - b.column;
}
