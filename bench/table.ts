// A table of figures, as Markdown that also reads well in a terminal.
import { countsOf, percentile } from "./figures.ts";

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function toMarkdown({ header, rows }: Table): string {
  const widths = header.map((name, column) =>
    Math.max(name.length, ...rows.map((row) => row[column].length)),
  );
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

/** Rounded down, so that only all is 100 %. */
export function percent(value: number): string {
  return value === 100 ? "100 %" : `${(Math.floor(10 * value + 1e-9) / 10).toFixed(1)} %`;
}

export function mm(value: number): string {
  return `${value.toFixed(value < 10 ? 2 : 0)} mm`;
}

export function ms(value: number): string {
  return Number.isNaN(value) ? "none timed" : `${Math.round(value)} ms`;
}

export function count(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

export function outOf(part: number, whole: number): string {
  return `${count(part)} of ${count(whole)}`;
}

/** As in "3 obstacle, 1 no-air". */
export function listed(counts: Readonly<Record<string, number>>): string {
  const entries = Object.entries(counts).map(([name, times]) => `${count(times)} ${name}`);
  return entries.join(", ") || "none";
}

export function tally(names: readonly string[]): string {
  return listed(countsOf(names));
}

export function medianAndWorst(values: readonly number[], digits = 0): string {
  const known = values.filter(Number.isFinite);
  if (known.length === 0) return "–";
  return [50, 100].map((share) => percentile(known, share).toFixed(digits)).join(" / ");
}

/** One figure a row: its name, what was measured, and the target if it has one. */
export function figureTable(rows: Table["rows"]): Table {
  return {
    header: ["Figure", "Measured", "Target"],
    rows: rows.map(([name, measured, target = ""]) => [name, measured, target]),
  };
}

/** A miss also sets the exit status. */
export function judged(figure: string, met: boolean): string {
  if (!met) process.exitCode = 1;
  return met ? figure : `${figure} **missed**`;
}
