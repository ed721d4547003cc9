// What the commands share in showing their results.
import type { Fault } from "../../spc200/faults/faults.ts";
import { printable } from "../../spc200/text/printable.ts";
import type { TerminalSettings } from "../log/terminal.ts";

export interface JsonOption {
  readonly json?: boolean;
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2));
}

/** The first `textColumns` are aligned left, the figures after them right. */
export function formatTable(rows: readonly (readonly string[])[], textColumns: number): string {
  const widths = rows[0].map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function formatFault({
  code,
  name,
  message,
  remedy,
}: Pick<Fault, "code" | "message" | "remedy"> & { name: string }): string {
  return `Fault ${code} ${name}: ${printable(message, 1000)}.\n${remedy}`;
}

export function terminalFor({ json }: JsonOption): TerminalSettings {
  if (json) return { style: "json" };
  return {
    style: process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb" ? "live" : "plain",
  };
}
