// One entry of the event history, and its true time. The page imports it too.
import type { HistoryKind } from "../../../spc200/faults/history-kinds.ts";

export interface Stamp {
  /** The wall clock, ISO 8601 in UTC. A Pi's is wrong until NTP has set it. */
  readonly time: string;
  /** Counts the computer's boots. With the time since, it puts entries in order whatever the clock says. */
  readonly boot: number;
  readonly uptimeS: number;
}

export interface Happening {
  readonly kind: HistoryKind;
  /** Of a fault, or of a standing warning. */
  readonly code?: string;
  readonly message: string;
}

export interface HistoryEntry extends Stamp, Happening {
  /** Counts up, and is never used again. */
  readonly number: number;
  /** Above 1, repeats are counted here in place of having entries, and `lastUptimeS` is that of the latest. */
  readonly count: number;
  readonly lastUptimeS?: number;
}

export interface DatedEntry extends HistoryEntry {
  /** If the clock was set later in this boot: what it showed. `time` is then worked out from the uptime. */
  readonly clockTime?: string;
  readonly lastTime?: string;
}

/** Takes them oldest first. */
export function dated(entries: readonly HistoryEntry[]): DatedEntry[] {
  const lastSettings = new Map(
    entries.filter(({ kind }) => kind === "clock-set").map((one) => [one.boot, one]),
  );
  return entries.map((entry) => {
    const setting = lastSettings.get(entry.boot);
    const known = setting && setting.number > entry.number ? setting : entry;
    const timeAt = (uptimeS: number): string =>
      new Date(Date.parse(known.time) + Math.round(1000 * (uptimeS - known.uptimeS))).toISOString();
    return {
      ...entry,
      ...(known !== entry && { time: timeAt(entry.uptimeS), clockTime: entry.time }),
      ...(entry.lastUptimeS !== undefined && { lastTime: timeAt(entry.lastUptimeS) }),
    };
  });
}
