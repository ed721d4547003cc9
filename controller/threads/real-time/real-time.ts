// Scheduling: real time and exact sleeps for the calling thread, and a preference for the process.
import { openSync, readdirSync, writeSync } from "node:fs";
import { setPriority } from "node:os";
import { type CFunction, loadLibc } from "../../../io/optional-package.ts";
import { monotonicMs } from "./monotonic.ts";

const SCHED_FIFO = 1;
/** Threads and processes that this one starts must not inherit its priority. */
const SCHED_RESET_ON_FORK = 0x4000_0000;
const CLOCK_MONOTONIC = 1;
const TIMER_ABSTIME = 1;
const PR_SET_TIMERSLACK = 29;
const PREFERRED_NICE = -15;
/** Waking takes about this long, so a sleep ends that much early, and the rest is spent watching the clock. */
const WAKE_AHEAD_MS = 0.02;

export class RealTime {
  readonly granted: boolean = false;
  /** Why not, and the remedy. */
  readonly problem: string | undefined;

  /** Both in ms from the origin. They are fields, since V8 allocates for a fraction that passes through a call. */
  deadlineMs = 0;
  /** As of the last `readClock` or `sleep`. */
  nowMs = 0;

  private readonly originMs: number;
  private readonly getTime: CFunction | undefined;
  private readonly nanosleep: CFunction | undefined;
  private readonly sleeper = new Int32Array(new SharedArrayBuffer(4));
  /** A timespec of two longs, as 32-bit words. */
  private readonly timespec = new Int32Array(4);
  private readonly nanosecondsAt = process.arch.endsWith("64") ? 2 : 1;

  /** Priority 0 asks for none. `originMs`: on the clock of `monotonicMs`. */
  constructor(priority: number, originMs = 0) {
    this.originMs = originMs;
    if (priority === 0) return;
    if (process.platform !== "linux") {
      this.problem = "Real-time scheduling needs Linux.";
      return;
    }
    try {
      const libc = loadLibc("Real-time scheduling");
      this.getTime = libc.func("int clock_gettime(int, void *)");
      this.nanosleep = libc.func("int clock_nanosleep(int, int, void *, void *)");
      libc.func("int prctl(int, long, long, long, long)")(PR_SET_TIMERSLACK, 1, 0, 0, 0);
      const schedule = libc.func("int sched_setscheduler(int, int, void *)");
      this.granted = schedule(0, SCHED_FIFO | SCHED_RESET_ON_FORK, Int32Array.of(priority)) === 0;
      if (!this.granted)
        this.problem = `Priority ${priority} was refused. Run it as the service in deploy/, or raise ulimit -r.`;
    } catch (error) {
      this.problem = (error as Error).message;
    }
  }

  /** Node's own clocks allocate, unless V8 happens to inline them. */
  readClock(): void {
    const { timespec } = this;
    if (this.getTime?.(CLOCK_MONOTONIC, timespec) === 0)
      this.nowMs = timespec[0] * 1e3 + timespec[this.nanosecondsAt] / 1e6 - this.originMs;
    else this.nowMs = monotonicMs() - this.originMs;
  }

  /** Until `deadlineMs`. */
  sleep(): void {
    do {
      this.doze();
      this.readClock();
    } while (this.nowMs < this.deadlineMs - WAKE_AHEAD_MS);
    while (this.nowMs < this.deadlineMs) this.readClock();
  }

  /** A signal may end it early. */
  private doze(): void {
    const untilMs = this.originMs + this.deadlineMs - WAKE_AHEAD_MS;
    if (!this.nanosleep) {
      Atomics.wait(this.sleeper, 0, 0, Math.max(untilMs - monotonicMs(), 0));
      return;
    }
    const seconds = Math.floor(untilMs / 1000);
    this.timespec[0] = seconds;
    this.timespec[this.nanosecondsAt] = (untilMs - 1000 * seconds) * 1e6;
    this.nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, this.timespec, null);
  }
}

/**
 * A processor that sleeps between two scans wakes late, and with empty caches. Linux keeps all of them awake for as
 * long as this file is open, and Node closes it when the calling thread ends.
 */
export function keepProcessorsAwake(): void {
  try {
    writeSync(openSync("/dev/cpu_dma_latency", "r+"), Int32Array.of(0));
  } catch {
    // Not Linux, or neither root nor the service's user.
  }
}

/**
 * Puts this process's threads ahead of other programs. Those could otherwise hold the
 * I/O thread up beyond `stallMs`, and V8's compiler threads, for which a real-time thread's collection has to wait.
 * It is not real time, since a client decides how much work the I/O thread gets.
 */
export function preferProcess(): void {
  try {
    for (const thread of readdirSync("/proc/self/task")) setPriority(Number(thread), PREFERRED_NICE);
  } catch {
    // Not Linux, or no privilege, for which the scan's own warning names the remedy.
  }
}
