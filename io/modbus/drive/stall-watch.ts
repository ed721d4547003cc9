// Notices that this thread has stood still, after which its last sample says nothing of where the piston is.

const TICK_MS = 2;
/** Well above a timer's jitter and a short collection. */
const STALL_MS = 12;

export class StallWatch {
  private seenAtMs = 0;
  private stallEndedAtMs = -Infinity;
  private timer: NodeJS.Timeout | undefined;

  start(): void {
    this.seenAtMs = performance.now();
    this.timer = setInterval(() => this.look(), TICK_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** The present, on `performance.now()`. No stall that is over by now counts as later than this. */
  look(): number {
    const nowMs = performance.now();
    if (nowMs - this.seenAtMs > STALL_MS) this.stallEndedAtMs = nowMs;
    this.seenAtMs = nowMs;
    return nowMs;
  }

  stalledSince(timeMs: number): boolean {
    this.look();
    return this.stallEndedAtMs > timeMs;
  }
}
