// What the controller tells systemd: that it is ready, that it lives, and that it is shutting down.
import { type Notify, openNotifySocket } from "./notify-socket.ts";

const FEED_EVERY_MS = 250;

export interface Watched {
  /** Goes up with each scan. */
  readonly scanBeat: number;
  /** The longest that the controller takes to deal with a hung thread by itself. */
  readonly reactionLimitMs: number;
  /** Aborted when the shutdown begins. */
  readonly signal: AbortSignal;
}

export class ServiceManager {
  private readonly notify: Notify;
  /** The unit's WatchdogSec; 0 for none. */
  private readonly watchdogMs: number;
  private isLengthened = false;

  /** Undefined unless systemd has started this very process, and listens. Throws if it cannot be answered. */
  static find(): ServiceManager | undefined {
    const { NOTIFY_SOCKET, WATCHDOG_PID, WATCHDOG_USEC = "0" } = process.env;
    if (!NOTIFY_SOCKET || Number(WATCHDOG_PID ?? process.pid) !== process.pid) return undefined;
    return new ServiceManager(openNotifySocket(NOTIFY_SOCKET), Number(WATCHDOG_USEC) / 1000);
  }

  constructor(notify: Notify, watchdogMs: number) {
    this.notify = notify;
    this.watchdogMs = watchdogMs;
  }

  /** On the I/O thread, once the ports are open: so each feed shows that this thread and the scan both live. */
  reportOn(controller: Watched): void {
    let lastBeat = controller.scanBeat;
    const feed = (): void => {
      const { scanBeat } = controller;
      if (scanBeat !== lastBeat) this.notify("WATCHDOG=1");
      lastBeat = scanBeat;
    };
    // The controller's own reaction brakes the axes and saves, and a kill does neither.
    this.allowSilence(controller.reactionLimitMs + FEED_EVERY_MS);
    this.notify("READY=1");
    const feeder = this.watchdogMs > 0 ? setInterval(feed, FEED_EVERY_MS) : undefined;
    controller.signal.addEventListener("abort", () => clearInterval(feeder));
  }

  /** From here TimeoutStopSec applies in place of the watchdog, and covers the last save. */
  reportStopping(): void {
    this.notify("STOPPING=1");
  }

  /** Sets the watchdog's time, but never below the unit's. */
  allowSilence(silenceMs: number): void {
    const allowedMs = Math.max(silenceMs, this.watchdogMs);
    if (this.watchdogMs === 0 || (allowedMs === this.watchdogMs && !this.isLengthened)) return;
    this.isLengthened = allowedMs > this.watchdogMs;
    this.notify(`WATCHDOG_USEC=${Math.ceil(1000 * allowedMs)}`);
  }
}
