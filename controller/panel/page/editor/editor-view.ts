// The program editor. The controller checks the text as it is typed, and its findings show on their lines.
import "./editor.css";
import type { Diagnostic } from "../../../../spc200/diagnostic.ts";
import type { Live, ProgramView } from "../../protocol.ts";
import { always, needsControl } from "../frame/conditions.ts";
import { button, card, choice, confirmed, hint, html, labelled, row, setOptions } from "../frame/dom.ts";
import { Refused } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { linesOf, programOptions } from "../live/listing.ts";

const CHECK_AFTER_MS = 300;

/** By program. They outlive a connection, so that losing it loses no typing. */
const drafts = new Map<number, { readonly text: string; readonly revision: string }>();
addEventListener("beforeunload", (event) => drafts.size > 0 && event.preventDefault());

function savedText({ text }: ProgramView): string {
  return linesOf(text).join("\n");
}

export function editorView(station: Station): HTMLElement {
  return new Editor(station).element;
}

class Editor {
  readonly element: HTMLElement;
  private readonly station: Station;
  private readonly chosen = choice();
  private readonly area = html("textarea", {
    "aria-label": "Program text",
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
  });
  /** Lies under the text area, line for line. */
  private readonly backdrop = html("div", { class: "backdrop", "aria-hidden": "true" });
  private readonly findings = html("div", "findings");
  private programs: readonly ProgramView[] = [];
  private diagnostics: readonly Diagnostic[] = [];
  private checkTimer = 0;

  constructor(station: Station) {
    this.station = station;
    station.on("programs", ({ programs }) => {
      const first = this.programs.length === 0;
      this.programs = programs;
      setOptions(this.chosen, programOptions(programs));
      if (first && drafts.size > 0) this.chosen.value = String([...drafts.keys()].at(-1));
      this.load();
    });
    this.chosen.addEventListener("change", () => this.load());
    this.area.addEventListener("input", () => this.edited());
    const obstacle = (live: Live): string | undefined => this.whyNotSave(live);
    this.element = card(
      "Edit a program",
      row(
        labelled("Program to edit", this.chosen),
        station.button("Save", obstacle, () => this.save(), "primary"),
        station.button("Discard changes", always, () => this.discard()),
        station.reason(obstacle, "Changed, and not saved yet."),
      ),
      html("div", "editor", html("div", {}, this.backdrop, this.area)),
      this.findings,
      hint(
        "Saving needs control and axes at rest. It rewinds both tasks, and keeps the previous file as .bak. The demo writes no files.",
      ),
    );
  }

  private get program(): ProgramView | undefined {
    return this.programs.find(({ number }) => number === Number(this.chosen.value));
  }

  private whyNotSave(live: Live): string | undefined {
    const { program } = this;
    if (!program?.editable) return "This program is too long to edit here. Edit its file.";
    const draft = drafts.get(program.number);
    if (!draft) return "No changes.";
    if (draft.revision !== program.revision) return "It was changed elsewhere. Copy your text, then discard.";
    if (this.diagnostics.some(({ severity }) => severity === "error")) return "Correct the errors first.";
    return needsControl(live);
  }

  private load(): void {
    const { program } = this;
    if (!program) return;
    const text = drafts.get(program.number)?.text ?? savedText(program);
    if (this.area.value !== text) this.area.value = text;
    this.area.readOnly = !program.editable;
    this.edited();
  }

  private edited(): void {
    const { program } = this;
    if (!program) return;
    const text = this.area.value;
    const revision = drafts.get(program.number)?.revision ?? program.revision;
    if (text === savedText(program)) drafts.delete(program.number);
    else drafts.set(program.number, { text, revision });
    this.show([]);
    clearTimeout(this.checkTimer);
    if (drafts.has(program.number))
      this.checkTimer = setTimeout(() => this.check(program, text), CHECK_AFTER_MS);
  }

  private async check({ number }: ProgramView, text: string): Promise<void> {
    if (this.station.ended.aborted) return;
    const answer = await this.station.connection.ask({ kind: "check-program", program: number, text });
    if (text !== this.area.value) return;
    this.show(answer.diagnostics ?? []);
    if (!answer.diagnostics?.length) this.findings.append(hint(answer.refusal ?? "✓ No errors."));
  }

  private async save(): Promise<void> {
    const { program } = this;
    const draft = program && drafts.get(program.number);
    if (!draft) return;
    const request = { kind: "save-program", program: program.number, ...draft } as const;
    // Typing on would begin a draft from the revision that is being replaced.
    this.area.readOnly = true;
    const { refusal, diagnostics } = await this.station.connection.ask(request);
    this.area.readOnly = !this.program?.editable;
    if (refusal !== undefined) {
      if (diagnostics && draft.text === this.area.value) this.show(diagnostics);
      throw new Refused(refusal);
    }
    if (drafts.get(program.number)?.text === draft.text) drafts.delete(program.number);
    if (this.program !== program) this.load();
    tell("done", `Saved ${program.file}. Both tasks are at their first records.`);
  }

  private async discard(): Promise<void> {
    const number = Number(this.chosen.value);
    if (!drafts.has(number)) return;
    if (await confirmed("Discard your changes?", "The text goes back to the saved program.", "Discard"))
      drafts.delete(number);
    this.load();
  }

  private show(diagnostics: readonly Diagnostic[]): void {
    this.diagnostics = diagnostics;
    const isHere = ({ file }: Diagnostic): boolean => file.split(/[\\/]/).at(-1) === this.program?.file;
    const lines = linesOf(this.area.value).map((text) => html("div", {}, html("span", {}, text)));
    for (const { line, severity, message } of diagnostics.filter(isHere)) {
      lines[line - 1]?.classList.add(severity);
      lines[line - 1]?.append(html("em", {}, `◀ ${message}`));
    }
    this.backdrop.replaceChildren(...lines);
    this.findings.replaceChildren(
      ...diagnostics.map((finding) => {
        const { severity, file, line, column, message } = finding;
        const text = `${severity === "error" ? "Error" : "Warning"} in ${isHere(finding) ? "" : `${file}, `}line ${line}, column ${column}: ${message}`;
        return button(text, () => isHere(finding) && this.goTo(finding), severity);
      }),
    );
  }

  private goTo({ line, column }: Diagnostic): void {
    const before = linesOf(this.area.value).slice(0, line - 1);
    const offset = before.reduce((sum, text) => sum + text.length + 1, column - 1);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(offset, offset);
    this.backdrop.children[line - 1]?.scrollIntoView({ block: "nearest", inline: "start" });
  }
}
