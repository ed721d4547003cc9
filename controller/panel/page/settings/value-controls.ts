// The control for a setting that has a single value, a pair, or a list of words.
import { isList, plainSpelling, type Written } from "../../../project/edit/fields.ts";
import { choice, html } from "../frame/dom.ts";
import { shown } from "./shown.ts";
import type { Slot } from "./slot.ts";

/** As the server's limit. */
const LONGEST_VALUE = 200;
const TYPING = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };

export function valueControl(slot: Slot): HTMLElement {
  const { field, value } = slot;
  if (slot.locked || (field.form === "choice" && field.choices.length === 1)) {
    const standing = value ?? field.defaultValue;
    return html("output", { "aria-label": slot.address }, standing ? shown(standing) : "not set");
  }
  if (field.form === "choice") return select(slot, field.choices);
  if (field.form === "switch") return select(slot, ["true", "false"]);
  if (field.form === "pair") return pair(slot);
  if (field.form === "list") return words(slot);
  const input = textInput(slot, slot.address, value, field.defaultValue);
  input.addEventListener("input", () => {
    slot.value = plainSpelling(field, input.value) || null;
  });
  return input;
}

function textInput(
  { field }: Slot,
  label: string,
  value: Written,
  hint: Written | undefined,
): HTMLInputElement {
  const input = html("input", {
    ...TYPING,
    maxlength: LONGEST_VALUE,
    "aria-label": label,
    "data-control": "value",
  });
  input.value = shown(value);
  input.placeholder = shown(hint ?? null);
  // A tablet's decimal keypad has no minus sign.
  if (field.form === "number" && !field.needsKeyboard) input.inputMode = "decimal";
  return input;
}

function select(slot: Slot, choices: readonly string[]): HTMLElement {
  const { required, defaultValue } = slot.field;
  const unset = required ? "Choose…" : `default${defaultValue ? ` (${shown(defaultValue)})` : ""}`;
  const offered = new Set([
    ...(required && slot.value ? [] : [""]),
    ...choices,
    ...(slot.value ? [shown(slot.value)] : []),
  ]);
  const control = choice([...offered].map((value) => [value, value || unset]));
  control.value = shown(slot.value);
  control.ariaLabel = slot.address;
  control.dataset.control = "choice";
  control.addEventListener("input", () => {
    slot.value = control.value || null;
  });
  return control;
}

function pair(slot: Slot): HTMLElement {
  const { defaultValue } = slot.field;
  const halves = [0, 1].map((index) => slot.at(index));
  const inputs = halves.map((half, index) =>
    textInput(half, half.address, half.value, isList(defaultValue) ? defaultValue[index] : undefined),
  );
  const both = html("div", "setting-pair", ...inputs);
  both.addEventListener("input", () => {
    const values = inputs.map((input, index) => plainSpelling(halves[index].field, input.value));
    // One that is left empty stands for the default that it shows.
    slot.value = values.some(Boolean)
      ? values.map((value, index) => value || inputs[index].placeholder)
      : null;
  });
  return both;
}

function words(slot: Slot): HTMLElement {
  const area = html("textarea", { ...TYPING, rows: 2, "aria-label": slot.address, "data-control": "words" });
  area.value = isList(slot.value) ? slot.parts.map(({ value }) => shown(value)).join(", ") : "";
  area.placeholder = "none";
  area.addEventListener("input", () => {
    // A gap stays, for the check to name: closing it would move each later signal to another channel.
    const typed = area.value.replace(/[,;\s]+$/, "").trim();
    const items = typed ? typed.split(/[,;]\s*|\n/).map((item) => plainSpelling(undefined, item)) : [];
    const isDefault = items.length === 0 && slot.field.defaultValue !== undefined && slot.saved === null;
    slot.value = isDefault ? null : items;
  });
  return area;
}
