// Position registers, registers and flags: see them, write them, teach a position.
import type { AxisName } from "../../../../spc200/names.ts";
import { needsControl } from "../frame/conditions.ts";
import { button, card, hint, html, row, setAttribute, setText } from "../frame/dom.ts";
import { bitOf, fixed, type NumberField } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { enter, keptField } from "./choices.ts";
import { MemoryWriter, needsSoundSensor, positionName } from "./memory-writer.ts";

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
      enter(this.fields[0].input, String(index));
      enter(this.fields[1].input, value.textContent.replace("–", ""));
    });
    cell.dataset.control = `cell ${this.nameOf(index)[0]}`;
    cell.append(html("small", {}, this.nameOf(index)), value);
    const before = [...this.values.keys()].filter((other) => other < index).length;
    this.element.insertBefore(cell, this.element.children[before] ?? null);
    this.values.set(index, value);
    return value;
  }
}

export function positionsOf(station: Station, axis: AxisName): HTMLElement[] {
  const writer = new MemoryWriter(station);
  const nameOf = (index: number): string => positionName(station, axis, index);
  const register = keptField(`${axis} register @`, INDEXES);
  const mm = keptField(`${axis} value, mm`, { min: -9999.99, max: 9999.99, decimals: 2 });
  const cells = new Cells((index) => `@${index} ${nameOf(index)}`, [register, mm], "No position is stored.");
  station.on("memory", ({ positionsMm }) => {
    for (const [index, value] of (positionsMm[axis] ?? []).entries())
      cells.show(index, fixed(value, 2), value !== null || nameOf(index) !== "");
  });
  const store = (index: number, after: number | "here"): Promise<void> => {
    const cell = { area: "position", axis, index } as const;
    return writer.write(
      [{ ...cell, before: writer.held(cell), after }],
      after === "here"
        ? { kind: "teach", axis, register: index }
        : { kind: "position", axis, register: index, mm: after },
    );
  };
  const teach = station.button(`Teach ${axis} here`, needsSoundSensor(station, axis), () =>
    store(register.read(), "here"),
  );
  const write = station.button(`Write ${axis}`, needsControl, () => store(register.read(), mm.read()));
  return [row(row(register.element, teach), row(mm.element, write)), writer.outcome, cells.element];
}

export function registersCard(station: Station): HTMLElement {
  const writer = new MemoryWriter(station);
  const register = keptField("Register R", INDEXES);
  const value = keptField("Value", { min: -32767, max: 32767, decimals: 0 });
  const cells = new Cells((index) => `R${index}`, [register, value], "All are 0.");
  station.on("memory", ({ registers }) => {
    for (const [index, content] of registers.entries()) cells.show(index, String(content), content !== 0);
  });
  const write = station.button("Write register", needsControl, () => {
    const cell = { area: "register", index: register.read() } as const;
    const after = value.read();
    return writer.write([{ ...cell, before: writer.held(cell) ?? 0, after }], {
      kind: "register",
      index: cell.index,
      value: after,
    });
  });
  return card("Registers", row(register.element, value.element, write), writer.outcome, cells.element);
}

export function flagsCard(station: Station): HTMLElement {
  const writer = new MemoryWriter(station);
  const flags = Array.from({ length: FLAG_COUNT }, (_, index) => {
    const flag = station.button("", needsControl, () => {
      const before = writer.held({ area: "flag", index }) ?? 0;
      return writer.write([{ area: "flag", index, before, after: 1 - before }], {
        kind: "flag",
        index,
        level: before === 0,
      });
    });
    flag.dataset.control = "flag";
    flag.append(html("small", {}, `F${index}`), html("b"));
    return flag;
  });
  const summary = html("summary", { "data-control": "list of flags" });
  station.on("memory", ({ flagWords }) => {
    for (const [index, flag] of flags.entries()) {
      setAttribute(flag, "aria-pressed", bitOf(flagWords, index));
      setText(flag.children[1], bitOf(flagWords, index) ? "1" : "0");
    }
    const set = flags.flatMap((_, index) => (bitOf(flagWords, index) ? [`F${index}`] : []));
    setText(summary, set.length > 0 ? `Set: ${set.join(" ")}` : "All are 0");
  });
  return card(
    "Flags",
    html("details", {}, summary, html("div", "cells flags", ...flags), hint("Tap to switch.")),
    writer.outcome,
  );
}
