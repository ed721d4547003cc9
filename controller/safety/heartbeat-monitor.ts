// Notices when another thread's counter stands still.

/** A longer step means that the watcher stood still too, as in a laptop's sleep, and nobody is to blame. */
const LONGEST_STEP_MS = 15;

export class HeartbeatMonitor {
  silentMs = 0;
  private earlierSilentMs = 0;
  private last = 0;

  /** `stepMs`: since the last call. The watch begins with the first beat. */
  tick(counter: number, stepMs: number): void {
    this.earlierSilentMs = this.silentMs;
    this.silentMs =
      counter === this.last && counter !== 0 ? this.silentMs + Math.min(stepMs, LONGEST_STEP_MS) : 0;
    this.last = counter;
  }

  /** True after the one tick in which the silence grew beyond the limit. */
  hasJustPassed(limitMs: number): boolean {
    return this.earlierSilentMs <= limitMs && this.silentMs > limitMs;
  }
}
