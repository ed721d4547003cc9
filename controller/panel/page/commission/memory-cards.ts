// Position registers, registers and flags: see them, write them, teach a position.
import type { AxisName } from "../../../../spc200/names.ts";
import { needsControl } from "../frame/conditions.ts";
import { button, card, hint, html, row, setAttribute, setText } from "../frame/dom.ts";
import { bitOf, fixed, NumberField } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";

const INDEXES = { min: 0, max: 99, decimals: 0 };
const FLAG_COUNT = 64;

/** A program may write all the time, so cells are kept and only their text changes: a tap must not miss. */
class Cells {
  readonly element: HTMLElement;
  private readonly values = new Map<number, HTMLElement>();
  private readonly nameOf: (index: number) => string;
  private readonly fields: readonly [NumberField, NumberField];

  constructor(nameOf: (index: number) => string, fields: readonly [NumberField, NumberField], empty: string) {
    this.nameOf = nameOf;
    this.fields = fields;
    this.element = html("div", { class: "cells", "data-empty": empty });
  }

  show(index: number, text: string, wanted: boolean): void {
    const value = this.values.get(index) ?? (wanted ? this.add(index) : undefined);
    if (value) setText(value, text);
  }

  private add(index: number): HTMLElement {
    const value = html("b");
    const cell = button("", () => {
      this.fields[0].input.value = String(index);
      this.fields[1].input.value = value.textContent.replace("–", "");
    });
    cell.append(html("small", {}, this.nameOf(index)), value);
    const before = [...this.values.keys()].filter((other) => other < index).length;
    this.element.insertBefore(cell, this.element.children[before] ?? null);
    this.values.set(index, value);
    return value;
  }
}

export function positionsOf(station: Station, axis: AxisName): HTMLElement[] {
  const names = station.hello.positionNames.filter((entry) => entry.axis === axis);
  const nameOf = (index: number): string => names.find(({ register }) => register === index)?.name ?? "";
  const register = new NumberField(`${axis} register @`, INDEXES, "0");
  const mm = new NumberField(`${axis} value, mm`, { min: -9999.99, max: 9999.99, decimals: 2 });
  const cells = new Cells((index) => `@${index} ${nameOf(index)}`, [register, mm], "No position is stored.");
  let stored: readonly (number | null)[] = [];
  station.on("memory", ({ positionsMm }) => {
    stored = positionsMm[axis] ?? [];
    for (const [index, value] of stored.entries())
      cells.show(index, fixed(value, 2), value !== null || nameOf(index) !== "");
  });
  const store = (value?: number): Promise<unknown> => {
    const index = register.read();
    const before = stored[index] === null ? "" : ` It was ${fixed(stored[index], 2)} mm.`;
    return value === undefined
      ? station.ask({ kind: "teach", axis, register: index }, `${axis}@${index} is taught.${before}`)
      : station.ask(
          { kind: "position", axis, register: index, mm: value },
          `${axis}@${index} is written.${before}`,
        );
  };
  const teach = station.button(`Teach ${axis} here`, needsControl, () => store());
  const write = station.button(`Write ${axis}`, needsControl, () => store(mm.read()));
  return [row(register.element, teach, mm.element, write), cells.element];
}

export function registersCard(station: Station): HTMLElement {
  const register = new NumberField("Register R", INDEXES, "0");
  const value = new NumberField("Value", { min: -32767, max: 32767, decimals: 0 });
  const cells = new Cells((index) => `R${index}`, [register, value], "All are 0.");
  station.on("memory", ({ registers }) => {
    for (const [index, content] of registers.entries()) cells.show(index, String(content), content !== 0);
  });
  const write = station.button("Write register", needsControl, () => {
    const index = register.read();
    return station.ask({ kind: "register", index, value: value.read() }, `R${index} is written.`);
  });
  return card("Registers", row(register.element, value.element, write), cells.element);
}

export function flagsCard(station: Station): HTMLElement {
  let words: readonly number[] = [];
  const flags = Array.from({ length: FLAG_COUNT }, (_, index) => {
    const toggle = (): Promise<unknown> => station.ask({ kind: "flag", index, level: !bitOf(words, index) });
    const flag = station.button("", needsControl, toggle);
    flag.append(html("small", {}, `F${index}`), html("b"));
    return flag;
  });
  const summary = html("summary");
  station.on("memory", ({ flagWords }) => {
    words = flagWords;
    for (const [index, flag] of flags.entries()) {
      setAttribute(flag, "aria-pressed", bitOf(words, index));
      setText(flag.children[1], bitOf(words, index) ? "1" : "0");
    }
    const set = flags.flatMap((_, index) => (bitOf(words, index) ? [`F${index}`] : []));
    setText(summary, set.length > 0 ? `Set: ${set.join(" ")}` : "All are 0");
  });
  return card(
    "Flags",
    html("details", {}, summary, html("div", "cells flags", ...flags), hint("Tap to switch.")),
  );
}
