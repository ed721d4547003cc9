// Numbers as people type and read them.
import { html, labelled } from "./dom.ts";

/** A mistake in what was typed, or a step that cannot go on. Its message is for the user. */
export class Refused extends Error {}

/** JSON turns a missing reading into null. */
export function fixed(value: number | null | undefined, decimals: number): string {
  return typeof value === "number" ? value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "") : "–";
}

export function recordName(record: number): string {
  return `N${String(record).padStart(3, "0")}`;
}

export function bitOf(words: readonly number[], bit: number): boolean {
  return ((words[bit >> 4] >> (bit & 15)) & 1) === 1;
}

interface Range {
  readonly min: number;
  readonly max: number;
  readonly decimals: number;
}

export class NumberField {
  readonly input = html("input", { type: "text", autocomplete: "off", class: "number" });
  readonly element: HTMLElement;
  private readonly label: string;
  private readonly range: Range;

  constructor(label: string, range: Range, value = "") {
    this.label = label;
    this.range = range;
    this.input.value = value;
    // A tablet's decimal keypad has no minus sign.
    if (range.min >= 0) this.input.inputMode = "decimal";
    this.input.addEventListener("input", () => this.input.removeAttribute("aria-invalid"));
    this.element = labelled(label, this.input);
  }

  /** Takes a decimal comma as well as a point. */
  read(): number {
    const { min, max, decimals } = this.range;
    const typed = this.input.value.trim();
    const text = typed.replace(",", ".").replace("−", "-");
    const value = /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : Number.NaN;
    // Surplus decimals are refused, not rounded: "1,000" may have meant a thousand.
    const fits = value >= min && value <= max && (text.split(".")[1] ?? "").length <= decimals;
    this.input.setAttribute("aria-invalid", String(!fits));
    if (fits) return value;
    const kind = decimals === 0 ? "a whole number" : `a number with at most ${decimals} decimals`;
    const found = typed === "" ? "is empty" : `cannot be "${typed.slice(0, 20)}"`;
    throw new Refused(`${this.label} ${found}. Type ${kind}, from ${min} to ${max}.`);
  }
}
