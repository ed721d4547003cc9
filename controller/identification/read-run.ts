// Reads a kept identification run, also after it has been through an editor or a spreadsheet.
import type { z } from "zod";
import { FULL_SCALE_VOLTS } from "../../spc200/motion/channel.ts";
import { LONGEST_RUN_S, PARTS } from "../../spc200/motion/identify/log.ts";
import { NAMEPLATE_NAMES, type Nameplate } from "../../spc200/motion/identify/nameplate.ts";
import { CELL, emptyRun, RUN_ROW_LENGTH } from "../../spc200/motion/identify/raw-run.ts";
import { AXIS_NAMES } from "../../spc200/names.ts";
import { printable } from "../../spc200/text/printable.ts";
import { readTextFile } from "../project/read/read-text-file.ts";
import { axisSchema } from "../project/schema/axis.ts";
import { projectFileSchema } from "../project/schema/project-file.ts";
import { declarationOf } from "../project/schema/setting.ts";
import { UserError } from "../user-error.ts";
import { HEADINGS, type KeptRun, RUN_LIMIT_MIB, RUN_VERSION, VERSION_KEY } from "./run-file.ts";
import { type Cell, Sheet } from "./sheet.ts";

const SCHEMAS = { ...axisSchema.shape, scanMs: projectFileSchema.shape.scanMs };
const KEYS = [VERSION_KEY, "axis", "ended", ...NAMEPLATE_NAMES, "scans"];
const SNIFFED_LENGTH = 65_536;
const MOST_HEAD_ROWS = 100;
const MOST_SCANS = (1000 * LONGEST_RUN_S) / rangeOf("scanMs")[0];
/** Scans may be late, so a run can last longer than its count of them says. */
const LATEST_S = 4 * LONGEST_RUN_S;
/** A broken sensor may give anything. */
const WILDEST_VOLTS = 1000;
const LONGEST_LINK_S = 10;

export async function readRunFile(file: string): Promise<KeptRun> {
  const read = await readTextFile(file, RUN_LIMIT_MIB);
  if ("problem" in read) throw new UserError(`${printable(file)} ${read.problem}`);
  return parseRun(file, read.text);
}

export function parseRun(file: string, text: string): KeptRun {
  const sheet = openSheet(file, text);
  const { values, headings } = readHead(sheet);
  const cellOf = (key: string): Cell =>
    values.get(key) ?? sheet.refuse(headings[0], `${key} is missing above the table. Copy the file again.`);
  const axis = sheet.oneOf(cellOf("axis"), "axis", AXIS_NAMES);
  const nameplate = Object.fromEntries(
    NAMEPLATE_NAMES.map((name) => [name, sheet.number(cellOf(name), name, ...rangeOf(name))]),
  ) as Nameplate;
  if (nameplate.rodMm >= nameplate.boreMm)
    sheet.refuse(cellOf("rodMm"), `rodMm is ${nameplate.rodMm}. It must be less than boreMm.`);
  const scans = Math.round(sheet.number(cellOf("scans"), "scans", 1, MOST_SCANS));
  const run = { ...emptyRun(nameplate, scans), axis, ended: values.get("ended")?.text ?? "" };
  readTable(sheet, headings, run);
  if (run.scans < scans)
    sheet.refuse(
      undefined,
      `the table has ${run.scans} rows, and scans says ${scans}. It was cut short: copy it again.`,
    );
  return run;
}

/** The separator is the one after the first key, and the decimal mark that of the first time. */
function openSheet(file: string, text: string): Sheet {
  const start = text.slice(0, SNIFFED_LENGTH);
  const separator = new RegExp(`${VERSION_KEY}"? *([,;\t|])`, "i").exec(start)?.[1];
  if (!separator) {
    throw new UserError(
      `${printable(file)} is not an identification run: it has no ${VERSION_KEY} at its top. Take identification-X.csv from the project's state folder.`,
    );
  }
  const table = start.slice(Math.max(start.search(new RegExp(HEADINGS.timeS, "i")), 0));
  const decimalComma = separator === "," ? /"\d+,\d+"/.test(table) : /\d,\d/.test(table);
  return new Sheet(file, text, separator === "|" ? "\\|" : separator, decimalComma ? "," : ".");
}

/** Rows that name no key are passed over: they are the user's notes. */
function readHead(sheet: Sheet): { values: Map<string, Cell>; headings: Cell[] } {
  const values = new Map<string, Cell>();
  for (let count = 0, row = sheet.nextRow(); row && count < MOST_HEAD_ROWS; row = sheet.nextRow(), count++) {
    if (Object.values(HEADINGS).some((heading) => columnOf(row, heading) >= 0))
      return { values, headings: row };
    const first = row.findIndex(({ text }) => text !== "");
    const key = KEYS.find((name) => columnOf(row, name) === first);
    if (!key) continue;
    if (values.has(key)) sheet.refuse(row[first], `${key} is given twice. Remove one.`);
    const value = sheet.cellOf(row, first + 1);
    values.set(key, value);
    if (key === VERSION_KEY && sheet.number(value, key, 1, 1000) !== RUN_VERSION)
      sheet.refuse(
        value,
        `this run is in format ${value.text}, and this spc200 reads ${RUN_VERSION}. Upgrade spc200.`,
      );
    const after = sheet.cellOf(row, first + 2);
    if (key !== "ended" && /^\d+$/.test(after.text))
      sheet.refuse(
        after,
        `${key} is split over two cells. Write it with a decimal point, and no other mark.`,
      );
  }
  return sheet.refuse(undefined, `the table's headings are missing: ${Object.values(HEADINGS).join(", ")}.`);
}

function readTable(sheet: Sheet, headings: readonly Cell[], run: KeptRun): void {
  const { cells } = run;
  const columns = Object.values(HEADINGS).map((heading) => {
    const column = columnOf(headings, heading);
    if (column < 0) sheet.refuse(headings[0], `the column ${heading} is missing. Copy the file again.`);
    return column;
  });
  const names = Object.values(HEADINGS);
  let earlierS = -1;
  for (let row = sheet.nextRow(); row; row = sheet.nextRow()) {
    const at = run.scans++ * RUN_ROW_LENGTH;
    if (at === cells.length)
      sheet.refuse(
        row[0],
        `the table goes on after the ${run.scans - 1} rows that scans gives. Remove what was added.`,
      );
    const cellAt = (index: number): Cell => sheet.cellOf(row, columns[index]);
    const read = (index: number, lowest: number, highest: number): void => {
      cells[at + index] = sheet.number(cellAt(index), names[index], lowest, highest);
    };
    read(CELL.timeS, 0, LATEST_S);
    if (cells[at + CELL.timeS] <= earlierS) {
      sheet.refuse(
        cellAt(CELL.timeS),
        `${HEADINGS.timeS} is ${cells[at + CELL.timeS]}, after ${earlierS}. It must rise: keep the rows' order, and all their decimals.`,
      );
    }
    earlierS = cells[at + CELL.timeS];
    if (cellAt(CELL.sensorVolts).text === "") cells[at + CELL.sensorVolts] = Number.NaN;
    else read(CELL.sensorVolts, -WILDEST_VOLTS, WILDEST_VOLTS);
    read(CELL.valveVolts, 0, FULL_SCALE_VOLTS);
    read(CELL.new, 0, 1);
    cells[at + CELL.part] = PARTS.indexOf(sheet.oneOf(cellAt(CELL.part), HEADINGS.part, PARTS));
    read(CELL.linkCycleS, 0, LONGEST_LINK_S);
    read(CELL.linkDelayS, 0, LONGEST_LINK_S);
  }
}

function columnOf(row: readonly Cell[], name: string): number {
  return row.findIndex(({ text }) => text.toLowerCase() === name.toLowerCase());
}

function rangeOf(name: keyof Nameplate): [lowest: number, highest: number] {
  const { minValue, maxValue } = declarationOf(SCHEMAS[name]).type as z.ZodNumber;
  return [minValue ?? 0, maxValue ?? 0];
}
