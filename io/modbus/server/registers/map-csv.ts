// One project's map as a table of tags.
import type { Table } from "../../protocol/protocol.ts";
import { HOLDING } from "../addresses.ts";
import { BLOCKS } from "../map.ts";
import type { Tagged } from "./block.ts";

const HEADER = [
  "Name",
  "Table",
  "Address",
  "Reference",
  "Type",
  "Word order",
  "Access",
  "Unit",
  "Mirror address",
  "Mirror reference",
  "Description",
];

/** Address 0 of each table, as the five-digit notation writes it. */
const FIRST_REFERENCE: Readonly<Record<Table, number>> = {
  coil: 1,
  "discrete input": 10_001,
  "input register": 30_001,
  "holding register": 40_001,
};

/** A user's text gets in only as a position's name, behind its axis, so no cell can start a formula. */
export function mapCsv(project: Tagged, wordOrder: string): string {
  const rows = (Object.keys(FIRST_REFERENCE) as Table[]).flatMap((table) =>
    rowsOf(table, project, wordOrder),
  );
  return [HEADER, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
}

function rowsOf(table: Table, project: Tagged, wordOrder: string): string[][] {
  const rows: string[][] = [];
  for (const { start, valueCount, addressesPerValue, type, tag, write } of BLOCKS[table]) {
    if (start >= HOLDING.mirror) continue;
    for (let index = 0; index < valueCount; index++) {
      const [name, description = "", unit = ""] = tag(index, project) ?? [];
      if (name === undefined) continue;
      const address = start + index * addressesPerValue;
      const mirror =
        table === "input register" ? addressCells("holding register", HOLDING.mirror + address) : ["", ""];
      const order = addressesPerValue === 2 ? wordOrder : "";
      const access = write ? "read/write" : "read";
      rows.push([
        name,
        table,
        ...addressCells(table, address),
        type,
        order,
        access,
        unit,
        ...mirror,
        description,
      ]);
    }
  }
  return rows;
}

function addressCells(table: Table, address: number): [address: string, reference: string] {
  return [String(address), String(FIRST_REFERENCE[table] + address).padStart(5, "0")];
}

/** Spreadsheets in much of Europe split at a semicolon. */
function cell(text: string): string {
  return /[,;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
