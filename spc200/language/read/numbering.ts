// Gives each line of a program its record number.
import { recordLabel } from "../../names.ts";
import { CLK_SYNC_IN, RECORD_BITS } from "../../signals.ts";
import type { Cursor } from "./words/cursor.ts";
import { readWhole } from "./words/numbers.ts";
import { RECORD } from "./words/references.ts";

export class Numbering {
  /** Broken records are in it too, so that a jump to one is no second error. */
  readonly taken = new Set<number>();
  /** False once a number could not be read: any jump might have meant it. */
  isComplete = true;
  private previous = -1;
  /** Broken lines with no number, since the last written one. They may never have been records. */
  private doubtfulCount = 0;
  private wasWritten = false;

  read(cursor: Cursor): number {
    const at = cursor.at;
    this.wasWritten = cursor.take(/^N/) !== undefined;
    const number = this.wasWritten ? this.readWritten(cursor, at) : this.previous + 1;
    if (Number.isNaN(number)) return number;
    this.checkLast(cursor, at, number);
    this.previous = number;
    this.taken.add(number);
    return number;
  }

  /** For a line that is not read at all, and so may have any number. */
  passUnread(): void {
    this.isComplete = false;
  }

  /** Tells that the line just numbered held no readable command. */
  doubtLast(): void {
    if (!this.wasWritten) this.doubtfulCount++;
  }

  private readWritten(cursor: Cursor, at: number): number {
    const wasComplete = this.isComplete;
    // Stays false if the line is abandoned inside its number.
    this.isComplete = false;
    const number = readWhole(cursor, RECORD);
    this.isComplete = wasComplete && !Number.isNaN(number);
    if (number <= this.previous - this.doubtfulCount) {
      const [label, before] = [number, this.previous].map(recordLabel);
      cursor.error(at, `${label} follows ${before}, but record numbers must rise; renumber one of them`);
    }
    this.doubtfulCount = 0;
    return number;
  }

  private checkLast(cursor: Cursor, at: number, number: number): void {
    const { mode, serverInputs = [] } = cursor.context;
    const isWired =
      mode === "record-select" &&
      !serverInputs.some(([control]) => control & (CLK_SYNC_IN.A | CLK_SYNC_IN.B));
    const last = isWired ? RECORD_BITS : RECORD.max;
    // Of the lines that only count on, the first one too many speaks for the rest.
    if (this.wasWritten ? number <= last : number !== last + 1) return;
    const range = `${isWired ? "the five RECBIT lines reach" : "a program has"} records N000 to ${recordLabel(last)}`;
    const remedy = `renumber or shorten the program${isWired ? ", or take CLK and the record word from a Modbus server" : ""}`;
    cursor.error(at, `${recordLabel(number)} is out of range: ${range}; ${remedy}`);
  }
}
