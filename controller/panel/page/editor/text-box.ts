// CodeMirror, holding one text at a time and the undo history of each.
import { defaultKeymap, history, historyKeymap, redo, undo } from "@codemirror/commands";
import { closeSearchPanel, findNext, findPrevious, openSearchPanel, search } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import type { Diagnostic } from "../../../../spc200/diagnostic.ts";
import { FINDING_MARKS, marking, offsetOf } from "./finding-marks.ts";
import { LANGUAGES } from "./languages.ts";
import { THEME } from "./text-theme.ts";

/** Keeps the cursor clear of the page's header and footer, and the finding beneath it in sight. */
const CURSOR_MARGIN_PX = 72;
const SEARCH_SCOPE = "editor search-panel";
// Tab is not bound, so it moves the focus on. No binding stops a key from bubbling, so Escape reaches Stop.
const KEYS = keymap.of([
  { key: "Mod-f", run: openSearchPanel, scope: SEARCH_SCOPE },
  { key: "F3", run: findNext, shift: findPrevious, scope: SEARCH_SCOPE, preventDefault: true },
  { key: "Escape", run: closeSearchPanel, scope: SEARCH_SCOPE },
  ...historyKeymap,
  ...defaultKeymap,
]);
/** Typing over coloured text, Chromium would carry the colour on in a style attribute, which the page forbids. */
const PLAIN_OVERTYPING = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    const { state } = view;
    if (inputType !== "insertText" || data === null || state.readOnly || state.selection.main.empty)
      return false;
    view.dispatch(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});
const COMMANDS = { Undo: undo, Redo: redo, Find: openSearchPanel };
const lock = new Compartment();

export class TextBox {
  private readonly view: EditorView;
  private readonly onEdit: () => void;
  private readonly shelved = new Map<string, EditorState>();
  private name = "";

  constructor(host: HTMLElement, onEdit: () => void) {
    this.onEdit = onEdit;
    // In a shadow root CodeMirror constructs its style sheet. Elsewhere it adds a <style>, which the page forbids.
    const root = host.attachShadow({ mode: "open" });
    this.view = new EditorView({ root, parent: root });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** A text that is not the one last seen under this name begins a new history. */
  open(name: string, text: string, language: keyof typeof LANGUAGES): void {
    if (name === this.name && text === this.text) return;
    const kept = this.shelved.set(this.name, this.view.state).get(name);
    this.name = name;
    this.view.setState(kept?.doc.toString() === text ? kept : this.newState(text, language));
  }

  setReadOnly(isReadOnly: boolean): void {
    this.view.dispatch({ effects: lock.reconfigure(EditorState.readOnly.of(isReadOnly)) });
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    this.view.dispatch(marking(this.view.state, diagnostics));
  }

  goTo(diagnostic: Diagnostic): void {
    const anchor = offsetOf(this.view.state.doc, diagnostic);
    this.view.focus();
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
  }

  run(command: keyof typeof COMMANDS): void {
    COMMANDS[command](this.view);
  }

  destroy(): void {
    this.view.destroy();
  }

  private newState(doc: string, language: keyof typeof LANGUAGES): EditorState {
    return EditorState.create({
      doc,
      extensions: [
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        search({ top: true, literal: true }),
        lock.of([]),
        KEYS,
        PLAIN_OVERTYPING,
        THEME,
        FINDING_MARKS,
        LANGUAGES[language],
        EditorView.lineWrapping,
        EditorView.cursorScrollMargin.of({ x: 5, y: CURSOR_MARGIN_PX }),
        EditorView.contentAttributes.of({ "aria-label": "Program text" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
      ],
    });
  }
}
