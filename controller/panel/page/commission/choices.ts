// What the user has chosen in this view. It outlasts a lost connection, a rebuilt page and a reload.
import { remembered } from "../frame/dom.ts";
import { NumberField } from "../frame/numbers.ts";

type Control = HTMLInputElement | HTMLSelectElement;

export function kept<Kind extends Control>(name: string, control: Kind): Kind {
  return remembered(`commission: ${name}`, control);
}

/** Empty at first: a number that nobody chose must not be written to. */
export function keptField(label: string, range: ConstructorParameters<typeof NumberField>[1]): NumberField {
  const field = new NumberField(label, range);
  kept(label, field.input);
  return field;
}

/** As if the user had done it, so that it is kept too. */
export function enter(control: Control, value: string): void {
  control.value = value;
  control.dispatchEvent(new Event("input"));
}
