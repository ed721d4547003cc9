// Underlines the controller's findings, and writes each beneath its line: on a touch screen nothing hovers.
import { linter, type Diagnostic as Mark, setDiagnostics, setDiagnosticsEffect } from "@codemirror/lint";
import {
  type EditorState,
  type Extension,
  StateField,
  type Text,
  type TransactionSpec,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Diagnostic } from "../../../../spc200/diagnostic.ts";

/** The style sheet writes them out. With a block widget there, a key at the end of the line could eat its break. */
function messagesOf(marks: readonly Mark[]): Decoration {
  const lines = marks.map(({ severity, message }) => `${severity === "error" ? "✕" : "△"} ${message}`);
  const worst = marks.some(({ severity }) => severity === "error") ? "error" : "warning";
  return Decoration.line({ class: worst, attributes: { "data-findings": lines.join("\n") } });
}

/** They follow their lines until the next check, so that the text does not jump at each key. */
const messages = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { changes, effects, newDoc }) {
    const found = effects.find((effect) => effect.is(setDiagnosticsEffect))?.value;
    if (!found) return shown.map(changes);
    const lineStartOf = ({ from }: Mark): number => newDoc.lineAt(from).from;
    const lines = [...new Set(found.map(lineStartOf))].map((start) =>
      messagesOf(found.filter((mark) => lineStartOf(mark) === start)).range(start),
    );
    return Decoration.set(lines, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export const FINDING_MARKS: Extension = [messages, linter(null, { tooltipFilter: () => [] })];

/** The nearest place, if the text has become shorter. */
export function offsetOf(doc: Text, { line, column }: Diagnostic): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

/** A finding has no end, so the rest of its word is underlined. */
export function marking(state: EditorState, diagnostics: readonly Diagnostic[]): TransactionSpec {
  const marks = diagnostics.map((diagnostic) => {
    const { severity, message } = diagnostic;
    const from = offsetOf(state.doc, diagnostic);
    const [word] = state.sliceDoc(from, state.doc.lineAt(from).to).split(/\s/, 1);
    return { from, to: from + word.length, severity, message };
  });
  return setDiagnostics(state, marks);
}
