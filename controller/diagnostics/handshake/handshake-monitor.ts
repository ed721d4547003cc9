// Reads the scans, and says in words what the host did wrong.
import { HOST_WORD } from "../../../spc200/host-words.ts";
import { TASK_NAMES } from "../../../spc200/names.ts";
import { type ProcessImage, STATUS } from "../../../spc200/process-image.ts";
import type { DeviceSettings } from "../../../spc200/settings.ts";
import { ROW, ROW_LENGTH } from "../../trace/row.ts";
import { WatchedLines } from "./handshake-lines.ts";
import { orderRule, type Rule, resetRule, startRule, stopRule, syncRule } from "./handshake-rules.ts";
import { pollingRules } from "./polling-rules.ts";

export interface Violation {
  readonly timeMs: number;
  readonly text: string;
}

/** Across a longer gap between rows, whole pulses may be missing. */
const LONGEST_GAP_SCANS = 10;
/** A chattering line must not flood the log. */
const FINDINGS_PER_SECOND = 10;

export class HandshakeMonitor {
  private readonly settings: DeviceSettings;
  private readonly lines = new WatchedLines();
  private rules: readonly Rule[] = [];
  private findings: Violation[] = [];
  private secondEndsMs = 0;
  private countThisSecond = 0;

  constructor(settings: DeviceSettings) {
    this.settings = settings;
  }

  /** Takes the rows that follow those of the last call, and an image of about their time. */
  watch(rows: Float64Array, image?: ProcessImage): Violation[] {
    const { lines } = this;
    if (image) this.noteHost(image);
    this.findings = [];
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      const timeMs = rows[at + ROW.timeMs];
      const afterGap = timeMs - lines.nowMs > LONGEST_GAP_SCANS * this.settings.scanMs;
      const take = afterGap ? "restart" : "step";
      lines.nowMs = timeMs;
      lines.inputs[take](rows[at + ROW.inputs], timeMs);
      lines.outputs[take](rows[at + ROW.outputs], timeMs);
      if (afterGap) this.rules = this.freshRules();
      for (const rule of this.rules) rule();
    }
    return this.findings;
  }

  private noteHost({ hostWords, status }: ProcessImage): void {
    const periodMs = hostWords[HOST_WORD.periodMs];
    // A PLC that restarts writes zeros first, and is still the same host.
    const confirms = hostWords[HOST_WORD.sequence] !== 0 || (periodMs > 0 && this.lines.host.confirms);
    this.lines.host = { periodMs, confirms, faultStands: status[STATUS.faultCode] !== 0 };
  }

  private freshRules(): Rule[] {
    const { lines, settings } = this;
    const watch = { lines, settings, say: (text: string) => this.say(text) };
    const ofMode =
      settings.mode === "start-stop"
        ? [startRule(watch), ...TASK_NAMES.map((task) => syncRule(watch, task))]
        : TASK_NAMES.map((task) => orderRule(watch, task));
    return [stopRule(watch), resetRule(watch), ...ofMode, ...pollingRules(watch)];
  }

  private say(text: string): void {
    const timeMs = this.lines.nowMs;
    if (timeMs >= this.secondEndsMs) {
      this.secondEndsMs = timeMs + 1000;
      this.countThisSecond = 0;
    }
    this.countThisSecond++;
    if (this.countThisSecond <= FINDINGS_PER_SECOND) this.findings.push({ timeMs, text });
    else if (this.countThisSecond === FINDINGS_PER_SECOND + 1)
      this.findings.push({ timeMs, text: "Further mistakes in this second are left out. Check the wiring." });
  }
}
