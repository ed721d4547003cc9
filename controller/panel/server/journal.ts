// The recent log lines and the fault history, as the pages show them.
import type { TimedEvent } from "../../../spc200/events.ts";
import { addToFaultHistory } from "../../../spc200/faults/fault-log.ts";
import { FAULT_KINDS, type Fault, type FaultName } from "../../../spc200/faults/faults.ts";
import { printable } from "../../../spc200/text/printable.ts";
import { HANDSHAKE_PREFIX } from "../../diagnostics/diagnostics.ts";
import { sparing } from "../../limits/sparing.ts";
import { describe, topicOf } from "../../log/describe.ts";
import type { PanelLink } from "../link.ts";
import type { LogLine } from "../protocol.ts";

/** Of each topic, so that a busy one does not push the rare ones out. */
const KEPT_LINES = 50;
const LINES_PER_TICK = 50;

export class Journal {
  readonly faults: (Fault & { time: string })[] = [];
  private readonly link: PanelLink;
  private readonly linesByTopic = new Map<string, LogLine[]>();
  /** For what a stranger can cause again and again. */
  readonly warn: (message: string) => void;

  constructor(link: PanelLink) {
    this.link = link;
    this.warn = sparing(
      (message) => link.log("warning", `Panel: ${message}`),
      () => link.nowMs(),
    );
    for (const fault of link.retention?.data.faults ?? []) {
      if (!Object.hasOwn(FAULT_KINDS, fault.name)) continue;
      const name = fault.name as FaultName;
      this.faults.push({ ...fault, name, stage: FAULT_KINDS[name].stage, remedy: FAULT_KINDS[name].remedy });
    }
  }

  get recentLines(): LogLine[] {
    return [...this.linesByTopic.values()].flat().sort(byTime);
  }

  /** Returns the new lines. */
  add(events: readonly TimedEvent[], findings: readonly { timeMs: number; text: string }[]): LogLine[] {
    const lines = findings.slice(0, LINES_PER_TICK).map((finding) => ({ ...finding, topic: "handshake" }));
    for (const event of events) {
      if (event.kind === "fault") this.addFault(event.fault, event.timeMs);
      // The pages have had it as a finding.
      if (event.kind === "note" && event.message.startsWith(HANDSHAKE_PREFIX)) continue;
      if (lines.length >= LINES_PER_TICK && event.kind !== "fault" && event.kind !== "note") continue;
      const text = printable(describe(this.link.project.mode, event), 1000);
      lines.push({ timeMs: event.timeMs, topic: topicOf(event), text });
    }
    for (const line of lines) {
      const kept = this.linesByTopic.get(line.topic) ?? [];
      this.linesByTopic.set(line.topic, kept);
      if (kept.push(line) > KEPT_LINES) kept.shift();
    }
    return lines.sort(byTime);
  }

  private addFault(fault: Fault, timeMs: number): void {
    const time = new Date(Date.now() - (this.link.nowMs() - timeMs)).toISOString();
    addToFaultHistory(this.faults, { ...fault, time });
  }
}

function byTime(a: LogLine, b: LogLine): number {
  return a.timeMs - b.timeMs;
}
