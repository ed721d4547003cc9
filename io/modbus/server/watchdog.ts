// Decides which client drives the inputs, and notices when that client falls silent.

/** One connection, or one serial line. Compared by identity. */
export interface Peer {
  /** For messages, such as "192.168.0.10:49152". */
  readonly name: string;
  readonly mayWrite: boolean;
}

/**
 * Timers run before I/O, so after a stall of our own the host's request may still be unread.
 * Three turns of the event loop are enough to accept a connection, read it and serve it.
 */
const GRACE_TURNS = 3;

export class Watchdog {
  private readonly timeoutMs: number;
  private readonly onExpiry: (reason: string) => void;
  /** The last peer that wrote the inputs, while the watchdog runs. */
  private host: Peer | undefined;
  private hostConnected = false;
  private timer: NodeJS.Timeout | undefined;
  private grace: NodeJS.Immediate | undefined;

  /** With a timeout of 0 nobody ever owns the inputs. */
  constructor(timeoutMs: number, onExpiry: (reason: string) => void) {
    this.timeoutMs = timeoutMs;
    this.onExpiry = onExpiry;
  }

  /** The only peer that may write the inputs now; undefined if any may. */
  get owner(): Peer | undefined {
    return this.hostConnected ? this.host : undefined;
  }

  /** The peer has written the inputs. */
  claim(peer: Peer): void {
    if (this.timeoutMs === 0 || peer === this.owner) return;
    this.stop();
    this.host = peer;
    this.hostConnected = true;
    this.timer = setTimeout(() => this.expireAfter(GRACE_TURNS, peer), this.timeoutMs);
  }

  /** The peer has sent a request. */
  feed(peer: Peer): void {
    if (peer !== this.owner) return;
    clearImmediate(this.grace);
    this.grace = undefined;
    this.timer?.refresh();
  }

  /** The peer's connection has closed. The time keeps running until another takes over. */
  release(peer: Peer): void {
    if (peer === this.host) this.hostConnected = false;
  }

  stop(): void {
    clearTimeout(this.timer);
    clearImmediate(this.grace);
    this.timer = undefined;
    this.grace = undefined;
    this.host = undefined;
    this.hostConnected = false;
  }

  private expireAfter(turns: number, host: Peer): void {
    if (turns > 0) {
      this.grace = setImmediate(() => this.expireAfter(turns - 1, host));
      return;
    }
    const reason = this.hostConnected
      ? `the Modbus host ${host.name} sent no request for ${this.timeoutMs} ms`
      : `the Modbus host ${host.name} disconnected, and no client wrote the inputs within ${this.timeoutMs} ms`;
    this.stop();
    this.onExpiry(reason);
  }
}
