// Underlines the controller's findings, and writes each beneath its line: on a touch screen nothing hovers.
import { linter, setDiagnostics, setDiagnosticsEffect } from "@codemirror/lint";
import {
  type EditorState,
  type Extension,
  StateField,
  type Text,
  type TransactionSpec,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Diagnostic } from "../../../../spc200/diagnostic.ts";

class Message extends WidgetType {
  private readonly severity: string;
  private readonly text: string;

  constructor(severity: string, message: string) {
    super();
    this.severity = severity;
    this.text = `${severity === "error" ? "✕" : "△"} ${message}`;
  }

  override eq(other: Message): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    const element = document.createElement("div");
    return Object.assign(element, { className: `finding ${this.severity}`, textContent: this.text });
  }
}

/** They follow their lines until the next check, so that the text does not jump at each key. */
const messages = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { changes, effects, newDoc }) {
    const found = effects.find((effect) => effect.is(setDiagnosticsEffect))?.value;
    if (!found) return shown.map(changes);
    return Decoration.set(
      found.map(({ from, severity, message }) =>
        Decoration.widget({ widget: new Message(severity, message), block: true, side: 1 }).range(
          newDoc.lineAt(from).to,
        ),
      ),
      true,
    );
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
