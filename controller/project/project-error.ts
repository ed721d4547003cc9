// The error for mistakes in a user's files, and how a finding is shown.
import { basename } from "node:path";
import type { Diagnostic } from "../../spc200/diagnostic.ts";
import { printable } from "../../spc200/text/printable.ts";

const EXCERPT_LENGTH = 120;
const TEXT_LIMIT = 1000;

export class ProjectError extends Error {
  override readonly name = "ProjectError";
  /** Errors first, then warnings. */
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const sorted = diagnostics.toSorted(
      (a, b) => Number(b.severity === "error") - Number(a.severity === "error"),
    );
    super(sorted.map(formatDiagnostic).join("\n"));
    this.diagnostics = sorted;
  }
}

export function firstInOneLine({ diagnostics: [{ file, line, message }] }: ProjectError): string {
  return `${basename(file)}, line ${line}: ${message}`;
}

/** `file:line:column: error: message`, then the source line and a caret. */
export function formatDiagnostic({ file, line, column, severity, message, source }: Diagnostic): string {
  const heading = `${printable(file, TEXT_LIMIT)}:${line}:${column}: ${severity}: ${printable(message, TEXT_LIMIT)}`;
  if (!source?.trim()) return heading;
  const start = source.length > EXCERPT_LENGTH ? Math.max(0, column - 1 - EXCERPT_LENGTH / 2) : 0;
  const end = start + EXCERPT_LENGTH;
  // Measured after escaping, which can change the width of what precedes the caret.
  const before = (start > 0 ? "..." : "") + show(source.slice(start, column - 1));
  const after = show(source.slice(column - 1, end)) + (source.length > end ? "..." : "");
  return `${heading}\n  ${before}${after}\n  ${" ".repeat([...before].length)}^`;
}

function show(text: string): string {
  return printable(text.replaceAll("\t", "    "), TEXT_LIMIT);
}
