// Reads CSV as spreadsheets save it, a row at a time, and reports a mistake at its place.
import { ProjectError } from "../project/project-error.ts";

const NUMBER = /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LONGEST_LINE = 10_000;
const SHOWN_LENGTH = 40;

export interface Cell {
  readonly text: string;
  readonly line: number;
  readonly column: number;
  readonly source: string;
}

export class Sheet {
  private readonly file: string;
  private readonly text: string;
  private readonly pattern: RegExp;
  private readonly decimalMark: string;
  private at = 0;
  private line = 0;

  constructor(file: string, text: string, separator: string, decimalMark: string) {
    this.file = file;
    this.text = text;
    this.decimalMark = decimalMark;
    this.pattern = new RegExp(
      ` *"((?:[^"]|"")*)" *(?:${separator}|$)|([^${separator}]*)(?:${separator}|$)`,
      "y",
    );
  }

  /** The next that is not empty. A row has at least one cell. */
  nextRow(): Cell[] | undefined {
    const { text, pattern } = this;
    while (this.at < text.length) {
      const newline = text.indexOf("\n", this.at);
      const source = text.slice(this.at, newline < 0 ? text.length : newline);
      const line = ++this.line;
      this.at += source.length + 1;
      if (source.length > LONGEST_LINE)
        this.refuse(
          { text: "", line, column: 1, source: "" },
          `this line has ${source.length} characters. Is it the right file?`,
        );
      const cells: Cell[] = [];
      for (pattern.lastIndex = 0; pattern.lastIndex < source.length; ) {
        const column = pattern.lastIndex + 1;
        const [, quoted, plain] = pattern.exec(source) as RegExpExecArray;
        cells.push({ text: (quoted?.replaceAll('""', '"') ?? plain).trim(), line, column, source });
      }
      if (cells.some((cell) => cell.text !== "")) return cells;
    }
    return undefined;
  }

  /** A spreadsheet leaves out the empty cells at a row's end. */
  cellOf(row: readonly Cell[], index: number): Cell {
    return row[index] ?? { ...row[0], text: "", column: row[0].source.length + 1 };
  }

  /** Where the other mark could group thousands, it is not guessed at. */
  number(cell: Cell, name: string, lowest: number, highest: number): number {
    const text = cell.text.replace("−", "-");
    const value = Number(text.replace(",", "."));
    const isPlain = NUMBER.test(text) && (text.includes(this.decimalMark) || !GROUPED.test(text));
    if (isPlain && value >= lowest && value <= highest) return value;
    const example = isPlain ? "" : `, written like 1234${this.decimalMark}5`;
    return this.refuseValue(cell, name, `a number from ${lowest} to ${highest}${example}`);
  }

  oneOf<Word extends string>(cell: Cell, name: string, words: readonly Word[]): Word {
    const text = cell.text.toLowerCase();
    return (
      words.find((word) => word.toLowerCase() === text) ??
      this.refuseValue(cell, name, `one of ${words.join(", ")}`)
    );
  }

  /** With no cell, at the last line that was read. */
  refuse(cell: Cell | undefined, message: string): never {
    const { line = Math.max(this.line, 1), column = 1, source } = cell ?? {};
    throw new ProjectError([{ severity: "error", file: this.file, line, column, source, message }]);
  }

  private refuseValue(cell: Cell, name: string, allowed: string): never {
    const shown = cell.text === "" ? "empty" : `"${cell.text.slice(0, SHOWN_LENGTH)}"`;
    return this.refuse(cell, `${name} is ${shown}. It must be ${allowed}. Mend it, or copy the file again.`);
  }
}
