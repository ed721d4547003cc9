// Notices when another thread's counter stands still.

/**
 * It counts the watcher's own ticks, not the clock: when the whole process was paused, as by a laptop's
 * sleep, neither thread is to blame.
 */
export class HeartbeatMonitor {
  silentMs = 0;
  private readonly tickMs: number;
  private last = 0;

  constructor(tickMs: number) {
    this.tickMs = tickMs;
  }

  /** The watch begins with the first beat. */
  tick(counter: number): void {
    this.silentMs = counter === this.last && counter !== 0 ? this.silentMs + this.tickMs : 0;
    this.last = counter;
  }
}
