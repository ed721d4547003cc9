// Decides which client drives the inputs, and notices when that client falls silent.

/** One connection, or one serial line. Compared by identity. */
export interface Peer {
  /** For messages, such as "192.168.0.10:49152". */
  readonly name: string;
  /** Its IP address. A serial line has none. */
  readonly address?: string;
  readonly mayWrite: boolean;
}

/** The same for all connections from one address. */
export function clientOf({ address, name }: Peer): string {
  return address ?? name;
}

/** Who drives the inputs: one connection, or all connections of one address. */
export type Ownership = "connection" | "address";

/**
 * Timers run before I/O, so after a stall of our own the host's request may still be unread.
 * Three turns of the event loop are enough to accept a connection, read it and serve it.
 */
const GRACE_TURNS = 3;

export class Watchdog {
  private readonly timeoutMs: number;
  private readonly ownership: Ownership;
  private readonly onExpiry: (reason: string) => void;
  /** The last peer that wrote the inputs, while the watchdog runs. */
  private host: Peer | undefined;
  /** The host's open connections. With none, anyone may take over. */
  private readonly connections = new Set<Peer>();
  /** Since the host was last heard, another connection of its address has been. */
  private siblingHeard = false;
  private timer: NodeJS.Timeout | undefined;
  private grace: NodeJS.Immediate | undefined;

  /** With a timeout of 0 nobody ever owns the inputs. */
  constructor(timeoutMs: number, ownership: Ownership, onExpiry: (reason: string) => void) {
    this.timeoutMs = timeoutMs;
    this.ownership = ownership;
    this.onExpiry = onExpiry;
  }

  owns(peer: Peer): boolean {
    return this.connections.has(peer);
  }

  /** Undefined if the peer may write the inputs now. Call `feed` first. */
  whyNotOwner(peer: Peer): string | undefined {
    const [owner] = this.connections;
    if (!owner || this.owns(peer)) return undefined;
    const remedy = this.isSibling(peer)
      ? "if both are one PLC, or it has restarted, set owner: address"
      : `it must disconnect, or be silent for watchdogMs, ${this.timeoutMs} ms`;
    return `${owner.name} is driving the inputs; ${remedy}`;
  }

  /** The peer has written the inputs. */
  claim(peer: Peer): void {
    if (this.timeoutMs === 0 || this.owns(peer)) return;
    this.stop();
    this.host = peer;
    this.connections.add(peer);
    this.timer = setTimeout(() => this.expireAfter(GRACE_TURNS, peer), this.timeoutMs);
  }

  /** The peer has sent a request. */
  feed(peer: Peer): void {
    if (this.isSibling(peer)) {
      this.siblingHeard = true;
      if (this.ownership === "address") this.connections.add(peer);
    }
    if (!this.owns(peer)) return;
    this.siblingHeard = false;
    clearImmediate(this.grace);
    this.grace = undefined;
    this.timer?.refresh();
  }

  /** The peer's connection has closed. The time keeps running until another takes over. */
  release(peer: Peer): void {
    this.connections.delete(peer);
  }

  stop(): void {
    clearTimeout(this.timer);
    clearImmediate(this.grace);
    this.timer = undefined;
    this.grace = undefined;
    this.host = undefined;
    this.connections.clear();
    this.siblingHeard = false;
  }

  private isSibling({ address }: Peer): boolean {
    return address !== undefined && address === this.host?.address;
  }

  private expireAfter(turns: number, host: Peer): void {
    if (turns > 0) {
      this.grace = setImmediate(() => this.expireAfter(turns - 1, host));
      return;
    }
    const reason =
      this.connections.size > 0
        ? `the Modbus host ${host.name} sent no request for ${this.timeoutMs} ms`
        : `the Modbus host ${host.name} disconnected, and no client wrote the inputs within ${this.timeoutMs} ms`;
    const hint = this.siblingHeard
      ? `. Another connection from ${host.address} was still polling; if both are one PLC, set owner: address`
      : "";
    this.stop();
    this.onExpiry(reason + hint);
  }
}
