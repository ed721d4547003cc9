// The recent log lines and the fault history, as the pages show them.
import type { TimedEvent } from "../../../spc200/events.ts";
import { FAULT_HISTORY_LENGTH } from "../../../spc200/fault-log.ts";
import { FAULT_KINDS, type Fault, type FaultName } from "../../../spc200/faults.ts";
import { printable } from "../../../spc200/text/printable.ts";
import { Allowance } from "../../limits/allowance.ts";
import { describe, topicOf } from "../../log/describe.ts";
import type { PanelLink } from "../link.ts";
import type { LogLine } from "../protocol.ts";

/** Of each topic, so that a busy one does not push the rare ones out. */
const KEPT_LINES = 50;
const LINES_PER_TICK = 50;
const HANDSHAKE = "Handshake: ";

export class Journal {
  readonly faults: (Fault & { time: string })[] = [];
  private readonly link: PanelLink;
  private readonly linesByTopic = new Map<string, LogLine[]>();
  private readonly warnHandshake: (message: string) => void;
  /** For what a stranger can cause again and again. */
  readonly warn: (message: string) => void;

  constructor(link: PanelLink) {
    this.link = link;
    this.warnHandshake = sparingWarner(link, HANDSHAKE);
    this.warn = sparingWarner(link, "Panel: ");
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
    for (const { text } of findings) this.warnHandshake(text);
    for (const event of events) {
      if (event.kind === "fault") this.addFault(event.fault, event.timeMs);
      // Our own warning on its way back: the pages have it already.
      if (event.kind === "note" && event.message.startsWith(HANDSHAKE)) continue;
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
    if (this.faults.push({ ...fault, time }) > FAULT_HISTORY_LENGTH) this.faults.shift();
  }
}

function byTime(a: LogLine, b: LogLine): number {
  return a.timeMs - b.timeMs;
}

/** Five at once, then one in 10 s. */
function sparingWarner(link: PanelLink, prefix: string): (message: string) => void {
  const allowance = new Allowance(5, 0.1);
  let leftOutCount = 0;
  return (message) => {
    if (!allowance.take(link.nowMs())) leftOutCount++;
    else {
      link.log(
        "warning",
        prefix + message + (leftOutCount > 0 ? ` (${leftOutCount} more were left out.)` : ""),
      );
      leftOutCount = 0;
    }
  };
}
