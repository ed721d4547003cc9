// Writes a sector file's changes a page at a time, within an allowance, and says when that fails and when it works again.
import { basename } from "node:path";
import type { PortLink } from "../../io/port.ts";
import { Allowance } from "../limits/allowance.ts";
import { problemOf } from "../retained/disk.ts";
import { DAMAGED_ENDING, type SectorFile } from "./sector-file.ts";

/** To spare an SD card: this many pages at once, and then one in each interval. */
export const PAGE_BURST = 60;
export const PAGE_INTERVAL_S = 10;

export class SectorSaver {
  private readonly file: SectorFile;
  private readonly subject: string;
  private readonly log: PortLink["log"];
  private readonly allowance = new Allowance(PAGE_BURST, 1 / PAGE_INTERVAL_S);
  /** Undefined while saving works. */
  private retryAtMs: number | undefined;

  /** `subject` begins a sentence, such as "The event history". */
  constructor(file: SectorFile, subject: string, log: PortLink["log"]) {
    this.file = file;
    this.subject = subject;
    this.log = log;
    const { path, unreadable, damage } = file;
    if (unreadable)
      log(
        "warning",
        `${subject} will not be saved in this run, since ${path} cannot be read: ${unreadable}. The file was left as it is.`,
      );
    else if (damage)
      log("warning", `${path} ${damage}. The old file is kept as ${basename(path ?? "")}${DAMAGED_ENDING}.`);
  }

  /** One page at most, so that the thread's other work goes on. */
  saveIfDue(nowMs: number): void {
    if (!this.file.hasUnsaved || nowMs < (this.retryAtMs ?? 0) || !this.allowance.take(nowMs)) return;
    this.attempt(nowMs, () => this.file.savePage());
  }

  saveAll(nowMs: number): void {
    if (this.file.hasUnsaved) this.attempt(nowMs, () => this.file.saveAll());
  }

  private attempt(nowMs: number, save: () => void): void {
    const wasFailing = this.retryAtMs !== undefined;
    try {
      save();
      this.retryAtMs = undefined;
      if (wasFailing) this.log("info", `${this.subject} is saved again.`);
    } catch (error) {
      this.retryAtMs = nowMs + 1000 * PAGE_INTERVAL_S;
      if (!wasFailing)
        this.log(
          "warning",
          `${this.subject} cannot be saved in ${this.file.path}: ${problemOf(error)}. It stays in memory meanwhile.`,
        );
    }
  }
}
