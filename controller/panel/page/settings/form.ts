// Builds the form of a part of the settings from its fields, and marks what is changed or wrong.
import { capitalised } from "../../../../spc200/text/capitalised.ts";
import { areEqual, withoutRemoved } from "../../../project/edit/changes.ts";
import {
  addressOf,
  type Field,
  type Fields,
  isGroup,
  own,
  valueAt,
  type Written,
} from "../../../project/edit/fields.ts";
import { matchKey } from "../../../project/read/spellings.ts";
import type { SettingFinding } from "../../editor/settings-protocol.ts";
import { button, choice, hint, html, labelled, row, setAttribute, setText } from "../frame/dom.ts";
import { tell } from "../frame/toast.ts";
import { shown } from "./shown.ts";
import type { Slot } from "./slot.ts";
import { valueControl } from "./value-controls.ts";

interface Spot {
  readonly slot: Slot;
  readonly element: HTMLElement;
  readonly findings: HTMLElement;
  /** Only for a single setting. */
  readonly change?: HTMLElement;
}

/** One limit can break a hundred records. The summary has them all. */
const FINDINGS_IN_PLACE = 3;
export const FINDING_SIGNS = { error: "✕", warning: "△" } as const;

/** True if `address` is `outer`, or lies below it. */
export function liesIn(address: string, outer: string): boolean {
  return outer === "" || (address.startsWith(outer) && /^$|^[.[]/.test(address.slice(outer.length)));
}

/** A kind that needs a path, for which there is no default, cannot come from the page. */
export function kindOptions(kinds: Readonly<Record<string, Fields>>): { name: string; needsPath: boolean }[] {
  return Object.entries(kinds).map(([name, fields]) => ({
    name,
    needsPath: Object.values(fields).some(({ locked, required }) => locked && required),
  }));
}

export function newEntry(field: Field): Written {
  if (field.form === "kinds") return { type: Object.keys(field.kinds)[0] };
  if (field.form === "list") return [];
  if (field.form !== "group") return {};
  const kinded = Object.entries(field.fields).filter(
    ([, { form, required }]) => form === "kinds" && required,
  );
  return field.shortKey ? "" : Object.fromEntries(kinded.map(([key, part]) => [key, newEntry(part)]));
}

function isSingle(field: Field): boolean {
  if (field.form === "list") return isSingle(field.item);
  return field.form !== "group" && field.form !== "kinds" && field.form !== "table";
}

export class Form {
  readonly element = html("div", "settings-form");
  private spots: Spot[] = [];
  /** After a change of the form's own shape. The focus goes to `address`. */
  private readonly rebuild: (address: string) => void;

  constructor(rebuild: (address: string) => void) {
    this.rebuild = rebuild;
  }

  /** `parts`: those of the slot's keys that belong here. */
  show(title: string, slot: Slot, parts: readonly Slot[] | undefined, isRemovable: boolean): void {
    this.spots = [];
    const card = this.group(slot, html("h2", {}, title), isRemovable, parts);
    card.classList.add("card");
    this.element.replaceChildren(card);
  }

  /** Of this part of the settings. Each goes to the innermost key on show that holds it. */
  mark(findings: readonly SettingFinding[]): void {
    const homes = findings.map(({ address }) => this.spotOf(address));
    for (const spot of this.spots) {
      const own = findings.filter((_, index) => homes[index] === spot).slice(0, FINDINGS_IN_PLACE);
      const texts = own.map(({ severity, message }) => `${FINDING_SIGNS[severity]} ${message}`);
      if (spot.findings.textContent !== texts.join(""))
        spot.findings.replaceChildren(...texts.map((text, index) => html("p", own[index].severity, text)));
      if (!spot.change) continue;
      for (const control of spot.element.querySelectorAll("input, select, textarea"))
        setAttribute(
          control,
          "aria-invalid",
          own.some(({ severity }) => severity === "error"),
        );
      const { saved, value } = spot.slot;
      const isChanged = !areEqual(saved, withoutRemoved(value));
      spot.element.classList.toggle("changed", isChanged);
      setText(spot.change, isChanged ? `was ${saved === null ? "not set" : shown(saved)}` : "");
    }
  }

  focus(address: string): void {
    const { element } = this.spotOf(address) ?? this;
    const control =
      element.querySelector<HTMLElement>("input, select, textarea") ?? element.querySelector("button");
    control?.focus({ preventScroll: true });
    element.scrollIntoView({ block: element.offsetHeight > innerHeight / 2 ? "start" : "center" });
  }

  /** The inner ones were built first. */
  private spotOf(address: string): Spot | undefined {
    return this.spots.find(({ slot }) => liesIn(address, slot.address));
  }

  private part(slot: Slot, isEntry: boolean): HTMLElement {
    const { field, path } = slot;
    // Left out, such a list means something else than an empty one.
    const isOptional = !field.required && field.defaultValue === undefined;
    if (isSingle(field)) return this.single(slot, isEntry || (isOptional && field.form === "list"));
    const title = addressOf(path.slice(isEntry ? -2 : -1));
    const element = this.group(slot, html("h3", {}, title), isEntry || isOptional);
    element.classList.add(isEntry ? "setting-entry" : "setting-group");
    return element;
  }

  private single(slot: Slot, isOptional: boolean): HTMLElement {
    const { field, key, value, locked } = slot;
    const controls = isOptional && !locked && value === null ? [] : [valueControl(slot)];
    if (isOptional && !locked) controls.push(this.presenceButton(slot));
    const defaultText = field.defaultText ?? (field.defaultValue && shown(field.defaultValue));
    const isChoice = field.form === "choice" || field.form === "switch";
    const allowed = field.form === "list" ? `Separated by commas, each ${field.item.allowed}` : field.allowed;
    const rules = [
      !isChoice && !locked && `${capitalised(allowed)}.`,
      defaultText && !locked && `Default: ${defaultText}.`,
    ];
    return this.spot(slot, String(key), controls, [field.help, ...rules, lockText(field)]);
  }

  private spot(
    slot: Slot,
    name: string,
    controls: HTMLElement[],
    help: (string | false | null | undefined)[],
  ): HTMLElement {
    const { field } = slot;
    const unit = field.unit ?? (field.form === "pair" ? field.item.unit : undefined);
    const [change, findings] = [html("span", "setting-change"), html("div", "setting-findings")];
    const element = html(
      "div",
      { class: "setting", "data-form": field.form, "data-address": slot.address },
      html("div", "setting-name", html("strong", {}, name), unit ? ` (${unit})` : "", change),
      html("div", "setting-controls", ...controls),
      findings,
      hint(help.filter(Boolean).join(" ")),
    );
    this.spots.push({ slot, element, findings, change });
    return element;
  }

  private group(slot: Slot, title: HTMLElement, isOptional: boolean, parts?: readonly Slot[]): HTMLElement {
    const { field, value, locked } = slot;
    const isLeftOut = isOptional && value === null;
    const findings = html("div", "setting-findings");
    const help = [field.help, lockText(field), isLeftOut && locked && "It is not set."]
      .filter(Boolean)
      .join(" ");
    const heading = html("div", "setting-heading", html("div", {}, title, hint(help)));
    if (isOptional && !locked) heading.append(this.presenceButton(slot));
    const element = html("section", { "data-address": slot.address }, heading, findings);
    if (!isLeftOut) element.append(html("div", "setting-grid", ...this.partsOf(slot, parts)));
    if (!isLeftOut && !locked) element.append(...this.adder(slot));
    this.spots.push({ slot, element, findings });
    return element;
  }

  private partsOf(slot: Slot, parts: readonly Slot[] = slot.parts): HTMLElement[] {
    const { field } = slot;
    if (field.form === "table" && field.keys && isSingle(field.item))
      return field.keys.map((key) => this.single(slot.at(key), false));
    // After a group, a single setting would seem to belong to it.
    const ordered = parts.toSorted((a, b) => Number(isSingle(b.field)) - Number(isSingle(a.field)));
    return ordered.map((part) =>
      field.form === "kinds" && part.key === "type"
        ? this.kind(slot, part, field.kinds)
        : this.part(part, "item" in field),
    );
  }

  private kind(slot: Slot, type: Slot, kinds: Readonly<Record<string, Fields>>): HTMLElement {
    const { whyItStays } = slot;
    if (whyItStays)
      return this.spot(type, "type", [valueControl(type)], [type.field.help, `Read-only: ${whyItStays}`]);
    const control = html("select", { "aria-label": type.address, "data-control": "type" });
    for (const { name, needsPath } of kindOptions(kinds))
      control.append(
        Object.assign(new Option(needsPath ? `${name} (only in the file)` : name, name), {
          disabled: needsPath,
        }),
      );
    control.value = shown(type.value);
    control.addEventListener("input", () => {
      slot.value = retyped(slot, kinds[shown(type.value)], kinds[control.value], control.value);
      this.rebuild(type.address);
    });
    return this.spot(type, "type", [control], [type.field.help]);
  }

  private presenceButton(slot: Slot): HTMLElement {
    const verb = slot.value === null ? "Add" : "Remove";
    const { whyItStays, address } = slot;
    const control = button(verb, () => {
      if (whyItStays) return tell("refused", whyItStays);
      slot.value = slot.value === null ? (slot.saved ?? newEntry(slot.field)) : null;
      this.rebuild(address);
    });
    control.ariaLabel = `${verb} ${address}`;
    control.dataset.control = verb;
    if (whyItStays) control.ariaDisabled = "true";
    return control;
  }

  private adder(slot: Slot): HTMLElement[] {
    const { field, address } = slot;
    const adding = (add: () => Slot | undefined): HTMLElement => {
      const control = button("Add an entry", () => {
        const added = add();
        if (added) this.rebuild(added.address);
      });
      control.ariaLabel = `Add to ${address}`;
      control.dataset.control = "Add an entry";
      return control;
    };
    if (field.form === "list") return [row(adding(() => slot.append(newEntry(field.item))))];
    if (field.form !== "table" || (field.keys && isSingle(field.item))) return [];
    const free = field.keys?.filter((key) => slot.at(key).value === null);
    if (free?.length === 0) return [];
    const name = free
      ? choice(free.map((key) => [key, key]))
      : html("input", { autocomplete: "off", maxlength: 40 });
    const label = labelled(`New entry: ${field.keyAllowed}`, name);
    name.ariaLabel = `New entry of ${address}`;
    name.dataset.control = free ? "entry's key" : "entry's name";
    const add = (): Slot | undefined => {
      const key = matchKey(name.value.trim(), field.keys);
      const entry = key ? slot.at(key) : undefined;
      if (entry?.value === null) entry.value = isSingle(field.item) ? "" : newEntry(field.item);
      else
        tell(
          "refused",
          entry ? `${entry.address} is there already.` : `First name the entry: ${field.keyAllowed}.`,
        );
      return entry;
    };
    return [row(label, adding(add))];
  }
}

/** Keys that both types have, with one meaning, stay. Back at the file's type, the file's keys return. */
function retyped({ saved, value }: Slot, from: Fields, to: Fields, type: string): Written {
  if (valueAt(saved, ["type"]) === type) return saved;
  const stays = (key: string): boolean =>
    !own(from, key)?.locked && !own(to, key)?.locked && own(from, key)?.help === own(to, key)?.help;
  const kept = Object.entries(isGroup(value) ? value : {}).filter(([key]) => key !== "type" && stays(key));
  return { type, ...Object.fromEntries(kept) };
}

function lockText({ locked }: Field): string | undefined {
  return locked && `Read-only: ${locked}. Change it in the project file.`;
}
