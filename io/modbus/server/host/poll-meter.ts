// Measures how often a polling host writes its inputs. Whatever its program does between two writes is lost.

const INTERVAL_COUNT = 7;
/** A smaller change is jitter, and not worth a report. */
const LEAST_CHANGE = 0.2;

export class PollMeter {
  /** 0 until it is known, and for a host that writes only what has changed. */
  periodMs = 0;
  private intervalsMs: number[] = [];
  private lastMs: number | undefined;

  /** For each write that covers RESET. Only one that changes nothing shows that the host writes by the clock. */
  note(isRepeat: boolean, nowMs: number): void {
    if (isRepeat && this.lastMs !== undefined)
      this.intervalsMs = [...this.intervalsMs.slice(1 - INTERVAL_COUNT), nowMs - this.lastMs];
    this.lastMs = nowMs;
    if (this.intervalsMs.length < INTERVAL_COUNT) return;
    const medianMs = [...this.intervalsMs].sort((a, b) => a - b)[INTERVAL_COUNT >> 1];
    if (Math.abs(medianMs - this.periodMs) > Math.max(LEAST_CHANGE * this.periodMs, 1) || this.periodMs === 0)
      this.periodMs = Math.min(Math.max(Math.round(medianMs), 1), 0xffff);
  }

  restart(): void {
    this.periodMs = 0;
    this.intervalsMs = [];
    this.lastMs = undefined;
  }
}
