// The project's settings, in a form: the list of its sections, the one that is open, and the bar that saves.
import "./settings.css";
import { areEqual, withoutRemoved } from "../../../project/edit/changes.ts";
import { addressOf } from "../../../project/edit/fields.ts";
import type { SettingFinding, SettingsNotice } from "../../editor/settings-protocol.ts";
import type { Live } from "../../protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import { button, choice, confirmed, hint, html, labelled, row, setAttribute, setText } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { backupCard } from "../service/backup-card.ts";
import { SettingsDraft } from "./draft.ts";
import { FINDING_SIGNS, Form, kindOptions, newEntry } from "./form.ts";
import { followRestarts, IN_DEMO, keepSettings, restartButton } from "./keep-settings.ts";
import { type SettingsSection, sectionAt, sectionsOf } from "./sections.ts";
import { findingText } from "./shown.ts";
import { Slot } from "./slot.ts";

const CHECK_AFTER_MS = 250;
const OPEN_SECTION = "settings.section";

export function settingsView(station: Station): HTMLElement {
  followRestarts(station);
  return new SettingsView(station).element;
}

class SettingsView {
  readonly element: HTMLElement;
  private readonly station: Station;
  private readonly draft: SettingsDraft;
  private readonly form = new Form((address) => this.goTo(address));
  private readonly tabs = html("div", {
    class: "settings-sections",
    role: "group",
    "aria-label": "Sections",
  });
  private readonly adder = html("div", "row settings-adder");
  private readonly failure = html("p", { class: "reason blocked", hidden: "" });
  private readonly count = html("strong");
  private readonly effect = hint();
  private readonly summary = html("summary", { "data-control": "findings" });
  private readonly findingList = html("div");
  private readonly findingBox = html("details", { hidden: "" }, this.summary, this.findingList);
  private root: Slot | undefined;
  private sections: SettingsSection[] = [];
  private title = sessionStorage.getItem(OPEN_SECTION);
  private findings: readonly SettingFinding[] = [];
  /** Undefined until the present changes have been checked, and found sound. */
  private restarts: boolean | undefined;
  private checkTimer = 0;
  private editCount = 0;

  constructor(station: Station) {
    this.station = station;
    this.draft = new SettingsDraft(station.hello.name, () => this.edited());
    const { savesFiles, sandbox } = station.hello;
    const note = !savesFiles
      ? IN_DEMO
      : sandbox &&
        "These are the real project's settings, and Save changes its file. The sandbox only stands in for its drives and ports.";
    const discard = station.button(
      "Discard…",
      () => this.whyNothingToDo(),
      () => this.discard(),
    );
    const save = station.button(
      "Save",
      (live) => this.whyNoSave(live),
      () => this.save(),
      "primary",
    );
    this.element = html(
      "div",
      "stack settings",
      ...(note ? [html("p", "reason", note)] : []),
      this.failure,
      html(
        "div",
        "settings-body",
        html("div", "stack", this.tabs, row(this.adder, restartButton(station))),
        html("div", "stack", this.form.element, backupCard(station)),
      ),
      html(
        "div",
        "settings-bar",
        this.findingBox,
        row(html("div", { role: "status" }, this.count, this.effect), discard, save),
      ),
    );
    this.element.addEventListener("shown", () => this.checkSoon());
    station.on("settings", (notice) => this.load(notice));
    station.on("live", () => this.showEffect());
    station.ended.addEventListener("abort", () => clearTimeout(this.checkTimer));
  }

  private load({ schema, written, restarted }: SettingsNotice): void {
    this.failure.hidden = restarted?.level !== "warning";
    setText(this.failure, `The last restart: ${restarted?.message}`);
    this.checkSoon();
    // A new connection must not take the field from under the user's hands.
    if (this.root && areEqual(written, this.draft.saved)) return;
    const dropped = this.draft.follow(written).map(({ path }) => addressOf(path));
    if (dropped.length > 0)
      tell(
        "warning",
        `The project file has changed, so these unsaved changes were dropped: ${dropped.join(", ")}.`,
      );
    this.root = new Slot(schema, this.draft);
    this.build();
  }

  private build(address?: string): void {
    if (!this.root) return;
    this.sections = sectionsOf(this.root);
    const remembered = this.sections.find(({ title }) => title === this.title) ?? this.sections[0];
    const { title, slot, parts, isRemovable } =
      address === undefined ? remembered : sectionAt(this.sections, address);
    this.title = title;
    sessionStorage.setItem(OPEN_SECTION, title);
    this.tabs.replaceChildren(...this.sections.map((section) => this.tab(section)));
    this.adder.replaceChildren(...this.additions(this.root));
    this.form.show(title, slot, parts, isRemovable);
    this.mark();
  }

  private goTo(address: string): void {
    this.build(address);
    this.form.focus(address);
  }

  private tab({ title, note = "" }: SettingsSection): HTMLElement {
    const tab = button("", () => {
      this.title = title;
      this.build();
      this.tabs.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
      // On a phone the form lies below the sections.
      if (this.form.element.getBoundingClientRect().top > innerHeight / 2) this.form.element.scrollIntoView();
    });
    tab.append(html("span", {}, title, html("small", {}, note)), html("span", "settings-marks"));
    tab.dataset.control = "section";
    setAttribute(tab, "aria-pressed", title === this.title);
    return tab;
  }

  private additions(root: Slot): HTMLElement[] {
    const [axes, io] = [root.at("axes"), root.at("io")];
    const offers = new Map<string, () => Slot>();
    for (const axis of axes.field.form === "table" ? (axes.field.keys ?? []).map((key) => axes.at(key)) : [])
      if (axis.value === null)
        offers.set(`Axis ${axis.key}`, () => {
          axis.value = axis.saved ?? newEntry(axis.field);
          return axis;
        });
    const port = io.at(0).field;
    for (const { name, needsPath } of port.form === "kinds" ? kindOptions(port.kinds) : [])
      if (!needsPath) offers.set(`Port: ${name}`, () => io.append({ type: name }));
    const chosen = choice([...offers.keys()].map((label) => [label, label]));
    const add = button("Add", () => this.goTo(offers.get(chosen.value)?.().address ?? ""));
    add.ariaLabel = "Add the axis or port";
    return [labelled("New axis or port", chosen), add];
  }

  private edited(): void {
    this.restarts = undefined;
    this.mark();
    this.checkSoon();
  }

  private checkSoon(): void {
    const editCount = ++this.editCount;
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(async () => {
      if (this.element.hidden || !this.root) return;
      const {
        refusal,
        findings = [],
        restarts,
      } = await this.station.connection.ask({
        kind: "check-settings",
        changes: this.draft.changes,
      });
      // The next connection brings a notice, and with it another check.
      if (editCount !== this.editCount || (refusal && !this.station.live)) return;
      this.findings = refusal ? [{ severity: "error", address: "", message: refusal }] : findings;
      this.restarts = restarts;
      this.findingList.replaceChildren(...this.findings.map((finding) => this.linkTo(finding)));
      this.mark();
    }, CHECK_AFTER_MS);
  }

  private linkTo(finding: SettingFinding): HTMLElement {
    const { severity, address } = finding;
    const link = button(
      `${FINDING_SIGNS[severity]} ${findingText(finding)}`,
      () => {
        this.findingBox.open = false;
        this.goTo(address);
      },
      severity,
    );
    link.dataset.control = "finding";
    return link;
  }

  private mark(): void {
    const { findings, sections } = this;
    for (const [index, section] of sections.entries()) {
      const own = findings.filter(({ address }) => sectionAt(sections, address) === section);
      if (section.title === this.title) this.form.mark(own);
      const isChanged = (section.parts ?? [section.slot]).some(
        ({ saved, value }) => !areEqual(saved, withoutRemoved(value)),
      );
      const marks = this.tabs.children[index].lastElementChild as HTMLElement;
      setText(
        marks,
        [isChanged && "✎", own.length > 0 && FINDING_SIGNS[worstOf(own)]].filter(Boolean).join(" "),
      );
      marks.className = `settings-marks ${own.length > 0 ? worstOf(own) : ""}`;
    }
    const counts = (["error", "warning"] as const).flatMap((severity) => {
      const { length } = findings.filter((finding) => finding.severity === severity);
      return length > 0 ? [`${FINDING_SIGNS[severity]} ${counted(length, severity)}`] : [];
    });
    this.findingBox.hidden = findings.length === 0;
    this.summary.className = worstOf(findings);
    setText(this.summary, counts.join("  "));
    const { length } = this.draft.changes;
    setText(this.count, length === 0 ? "No unsaved changes" : counted(length, "unsaved change"));
    this.showEffect();
  }

  private showEffect(): void {
    const { live } = this.station;
    const restart = this.restarts ? "Saving restarts the controller." : "No restart is needed.";
    const effect = (live && needsControl(live)) ?? (this.restarts === undefined ? "" : restart);
    setText(this.effect, this.draft.changes.length > 0 ? effect : "");
  }

  private whyNothingToDo(): string | undefined {
    return this.draft.changes.length === 0 ? "Nothing has been changed." : undefined;
  }

  private whyNoSave(live: Live): string | undefined {
    return this.station.hello.savesFiles ? (this.whyNothingToDo() ?? needsControl(live)) : IN_DEMO;
  }

  private async save(): Promise<void> {
    const error = this.findings.find(({ severity }) => severity === "error");
    if (error) this.goTo(error.address);
    await keepSettings(this.station, this.draft.changes);
  }

  private async discard(): Promise<void> {
    const lost = `The form goes back to the project file, and loses ${counted(this.draft.changes.length, "change")}.`;
    if (!(await confirmed("Discard the changes?", lost, "Discard"))) return;
    this.draft.value = this.draft.saved;
    this.build();
  }
}

function worstOf(findings: readonly SettingFinding[]): SettingFinding["severity"] {
  return findings.some(({ severity }) => severity === "error") ? "error" : "warning";
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
