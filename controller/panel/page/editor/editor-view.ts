// The program editor. The controller checks the text as it is typed, and its findings show on their lines.
import "./editor.css";
import type { Diagnostic } from "../../../../spc200/diagnostic.ts";
import type { Live, ProgramView } from "../../protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import {
  button,
  card,
  choice,
  confirmed,
  hint,
  html,
  labelled,
  remembered,
  row,
  setOptions,
  setText,
} from "../frame/dom.ts";
import { loadSoon } from "../frame/lazy.ts";
import { Refused } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { linesOf } from "../live/listing.ts";
import { drafts, draftsOutlastReload, setDraft } from "./drafts.ts";
import type { TextBox } from "./text-box.ts";

const CHECK_AFTER_MS = 300;
/** In characters, as the controller has it. A far longer text would make it close the connection. */
const TEXT_LIMIT = 64 * 1024;

function savedText({ text }: ProgramView): string {
  return linesOf(text).join("\n");
}

function nameOf({ number, file }: ProgramView): string {
  return `${number}: ${file}`;
}

export function editorView(station: Station): HTMLElement {
  const view = card("Edit a program");
  let programs: readonly ProgramView[] | undefined;
  let editor: Editor | undefined;
  station.on("programs", (notice) => {
    programs = notice.programs;
    editor?.offer(programs);
  });
  const begin = (library: typeof import("./text-box.ts")): void => {
    editor = new Editor(station, library.TextBox);
    view.append(...editor.parts);
    if (programs) editor.offer(programs);
  };
  view.append(loadSoon(station, "the editor", () => import("./text-box.ts"), begin));
  return view;
}

class Editor {
  readonly parts: readonly HTMLElement[];
  private readonly station: Station;
  private readonly box: TextBox;
  private readonly chosen = remembered("program to edit", choice());
  private readonly findings = html("div", { class: "findings", role: "group", "aria-label": "Findings" });
  private readonly savedMeanwhile = html("pre");
  private readonly conflict: HTMLElement;
  private readonly notes = html("p", { class: "draft-warning", hidden: "" });
  private programs: readonly ProgramView[] = [];
  private hasErrors = false;
  private isSaving = false;
  private checkTimer = 0;

  constructor(station: Station, Box: typeof TextBox) {
    this.station = station;
    const host = html("div", { "data-control": "Program text" });
    this.box = new Box(host, () => this.edited());
    station.ended.addEventListener("abort", () => this.box.destroy());
    this.chosen.addEventListener("change", () => this.load());
    this.conflict = html(
      "div",
      { class: "draft-warning stack", hidden: "" },
      html("p", {}, "This program was changed elsewhere after you began to edit it. It now reads:"),
      this.savedMeanwhile,
      row(
        button("Keep my text", () => this.overrule()),
        hint("Saving it will then replace the text above."),
      ),
    );
    const obstacle = (live: Live): string | undefined => this.whyNotSave(live);
    const where = station.hello.savesFiles
      ? "and keeps the previous file as .bak."
      : "but writes no file: the change lasts until the controller ends.";
    this.parts = [
      html(
        "div",
        "row editor-tools",
        labelled("Program to edit", this.chosen),
        station.button("Save", obstacle, () => this.save(), "primary"),
        button("Discard changes", () => this.discard()),
        // A tablet has no keys for these.
        row(...(["Undo", "Redo", "Find"] as const).map((name) => button(name, () => this.box.run(name)))),
        station.reason(obstacle, "Changed, and not saved yet."),
      ),
      this.conflict,
      this.notes,
      host,
      this.findings,
      hint(`Saving needs control and axes at rest. It rewinds both tasks, ${where}`),
    ];
  }

  /** They come with each connection, so a check that was cut off is made again. */
  offer(programs: readonly ProgramView[]): void {
    this.programs = programs;
    for (const program of programs)
      if (drafts.get(nameOf(program))?.text === savedText(program)) setDraft(nameOf(program), undefined);
    // A draft stays within reach when its program has left the project.
    const names = programs.map(nameOf);
    const orphans = [...drafts.keys()].filter((name) => !names.includes(name));
    setOptions(this.chosen, [
      ...names.map((name): [string, string] => [name, name]),
      ...orphans.map((name): [string, string] => [name, `${name} (not in the project)`]),
    ]);
    this.load();
  }

  private get program(): ProgramView | undefined {
    return this.programs.find((program) => nameOf(program) === this.chosen.value);
  }

  private get isInConflict(): boolean {
    const draft = drafts.get(this.chosen.value);
    return draft !== undefined && this.program?.editable === true && draft.revision !== this.program.revision;
  }

  /** Why the controller can neither check nor save the text. */
  private whyNotSend(): string | undefined {
    const { program } = this;
    if (!program) return "This program is no longer in the project. Copy your text, then discard.";
    if (!program.editable) return "This program is too long to edit here. Edit its file.";
    const draft = drafts.get(this.chosen.value);
    if (!draft) return "No changes.";
    if (draft.text.length <= TEXT_LIMIT) return undefined;
    return `This text has ${draft.text.length} characters, and ${TEXT_LIMIT} can be saved here. Edit the file.`;
  }

  private whyNotSave(live: Live): string | undefined {
    if (this.isInConflict) return "It was changed elsewhere. Keep your text, or discard it.";
    return this.whyNotSend() ?? (this.hasErrors ? "Correct the errors first." : needsControl(live));
  }

  private load(): void {
    const { program } = this;
    const text = drafts.get(this.chosen.value)?.text ?? (program ? savedText(program) : "");
    this.box.open(this.chosen.value, text, program?.records.length === 0 ? "iso" : "spc200");
    this.box.setReadOnly(this.isSaving || !program?.editable);
    this.show([]);
    this.edited();
  }

  private edited(): void {
    const { program, chosen } = this;
    const { text } = this.box;
    if (program) {
      const revision = drafts.get(chosen.value)?.revision ?? program.revision;
      setDraft(chosen.value, text === savedText(program) ? undefined : { text, revision });
    }
    this.hasErrors = false;
    this.warnOfDrafts();
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(() => this.check(), CHECK_AFTER_MS);
  }

  private warnOfDrafts(): void {
    const { program, isInConflict } = this;
    const others = [...drafts.keys()].filter((name) => name !== this.chosen.value);
    const notes = [
      ...others.map((name) => `Program ${name} has unsaved text.`),
      ...(draftsOutlastReload() ? [] : ["The browser has no room to keep unsaved text through a reload."]),
    ];
    setText(this.notes, notes.join(" "));
    this.notes.hidden = notes.length === 0;
    setText(this.savedMeanwhile, program && isInConflict ? savedText(program) : "");
    this.conflict.hidden = !isInConflict;
  }

  private async check(): Promise<void> {
    const { program } = this;
    const { text } = this.box;
    if (this.station.ended.aborted) return;
    if (!program || this.whyNotSend()) return this.show([]);
    const request = { kind: "check-program", program: program.number, text } as const;
    const { refusal, diagnostics = [] } = await this.station.connection.ask(request);
    if (program !== this.program || text !== this.box.text) return;
    this.show(diagnostics);
    if (diagnostics.length > 0) return;
    const why = this.station.live ? refusal : "There is no connection.";
    this.findings.append(hint(refusal === undefined ? "✓ No errors." : `Not checked. ${why}`));
  }

  private async save(): Promise<void> {
    const { program } = this;
    const name = this.chosen.value;
    const draft = drafts.get(name);
    if (!program || !draft || this.isSaving) return;
    const request = { kind: "save-program", program: program.number, ...draft } as const;
    // Typing on would go on from the revision that is being replaced.
    this.isSaving = true;
    this.box.setReadOnly(true);
    const { refusal, diagnostics } = await this.station.connection.ask(request);
    this.isSaving = false;
    if (refusal === undefined) setDraft(name, undefined);
    this.load();
    if (refusal !== undefined) {
      if (diagnostics && name === this.chosen.value) this.show(diagnostics);
      throw new Refused(refusal);
    }
    tell("done", `Saved ${program.file}. Both tasks are at their first records.`);
  }

  private overrule(): void {
    const { program } = this;
    if (program) setDraft(this.chosen.value, { text: this.box.text, revision: program.revision });
    this.load();
  }

  private async discard(): Promise<void> {
    const name = this.chosen.value;
    if (!drafts.has(name)) return;
    const outcome = this.program
      ? "The text goes back to the saved program."
      : "This text is kept nowhere else.";
    if (!(await confirmed("Discard your changes?", outcome, "Discard"))) return;
    setDraft(name, undefined);
    this.offer(this.programs);
  }

  private show(diagnostics: readonly Diagnostic[]): void {
    const isHere = ({ file }: Diagnostic): boolean => file === this.program?.file;
    this.hasErrors = diagnostics.some(({ severity }) => severity === "error");
    this.box.mark(diagnostics.filter(isHere));
    this.findings.replaceChildren(
      ...diagnostics.map((finding) => {
        const { severity, file, line, column, message } = finding;
        const text = `${severity === "error" ? "Error" : "Warning"} in ${isHere(finding) ? "" : `${file}, `}line ${line}, column ${column}: ${message}`;
        if (!isHere(finding)) return html("p", severity, text);
        const jump = button(text, () => this.box.goTo(finding), severity);
        jump.dataset.control = "Go to a finding";
        return jump;
      }),
    );
  }
}
