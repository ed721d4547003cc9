// One page's WebSocket: bounds what it may send, and what may wait for it.
import type { WebSocket } from "ws";
import { Allowance } from "../../limits/allowance.ts";
import { ROW_LENGTH } from "../../trace/row.ts";
import type { Notice } from "../protocol.ts";

// Silence is counted in ticks of 25 ms, not by the clock: while this thread waits for the disk it reads no pongs.
const PING_TICKS = 8;
const BEHIND_TICKS = 20;
export const MASTER_SILENCE_TICKS = 60;
export const VIEWER_SILENCE_TICKS = 400;

const BEHIND_BYTES = 256 * 1024;
/** Above the texts of 100 programs, which go out at once. */
const BUFFER_LIMIT_BYTES = 16 * 1024 * 1024;
const VALUES_PER_TICK = 500 * ROW_LENGTH;
const WAITING_BLOCKS = 200;
const CLOSE_GRACE_MS = 250;
const BYTES_PER_REQUEST = 8192;

interface ClientOwner {
  nowMs(): number;
  onMessage(text: string): void;
  /** Once, and no message follows. */
  onGone(reason: string): void;
}

export class Client {
  /** For the log. */
  readonly name: string;
  isGone = false;
  private readonly socket: WebSocket;
  private readonly owner: ClientOwner;
  private readonly allowance = new Allowance(300, 150);
  private tickCount = 0;
  /** Ticks since the ping that is still unanswered; undefined if there is none. */
  private unansweredTicks: number | undefined;
  private memoryShown = "";
  /** Undefined while the scope is off. */
  private waitingRows: Float64Array[] | undefined;

  constructor(socket: WebSocket, name: string, owner: ClientOwner) {
    this.socket = socket;
    this.name = name;
    this.owner = owner;
    socket.on("message", (data: Buffer, isBinary) => {
      if (isBinary) this.close(1003, "it sent binary data");
      else if (this.spend(1 + data.length / BYTES_PER_REQUEST)) owner.onMessage(data.toString());
    });
    socket.on("ping", () => this.spend(1));
    socket.on("pong", () => {
      if (this.unansweredTicks === undefined) this.spend(1);
      this.unansweredTicks = undefined;
    });
    socket.on("error", () => this.close(1002, "it sent a broken or oversized message"));
    socket.on("close", () => this.leave("its connection closed"));
  }

  /** False, and the page is closed, if it has asked for too much. */
  spend(requests: number): boolean {
    if (!this.allowance.take(this.owner.nowMs(), requests)) this.close(1008, "it sent too many requests");
    return !this.isGone;
  }

  notify(notice: Notice): void {
    this.send(JSON.stringify(notice));
  }

  send(data: string | Float64Array): void {
    if (this.socket.bufferedAmount > BUFFER_LIMIT_BYTES) this.close(1008, "it reads too slowly");
    if (!this.isGone) this.socket.send(data);
  }

  /** A page that is behind misses these; the next ones make up for it. */
  show(memory: string, live: string): void {
    if (this.isBehind) return;
    if (memory !== this.memoryShown) this.send(memory);
    this.memoryShown = memory;
    this.send(live);
  }

  startRows(past: Float64Array): void {
    this.waitingRows = [];
    for (let at = 0; at < past.length; at += VALUES_PER_TICK)
      this.waitingRows.push(past.slice(at, at + VALUES_PER_TICK));
  }

  stopRows(): void {
    this.waitingRows = undefined;
  }

  tick(rows: Float64Array, isMaster: boolean): void {
    this.tickCount++;
    if (this.unansweredTicks !== undefined) {
      if (++this.unansweredTicks > (isMaster ? MASTER_SILENCE_TICKS : VIEWER_SILENCE_TICKS))
        this.close(1008, "it stopped answering");
    } else if (this.tickCount % PING_TICKS === 0) {
      this.unansweredTicks = 0;
      this.socket.ping();
    }
    this.sendRows(rows);
  }

  close(code: number, reason: string): void {
    if (this.isGone) return;
    this.socket.close(code, reason);
    setTimeout(() => this.socket.terminate(), CLOSE_GRACE_MS).unref();
    this.leave(reason);
  }

  private get isBehind(): boolean {
    return this.socket.bufferedAmount > BEHIND_BYTES || (this.unansweredTicks ?? 0) > BEHIND_TICKS;
  }

  /** The past goes out a little each tick, so that answers and pings do not queue behind it. */
  private sendRows(rows: Float64Array): void {
    const waiting = this.waitingRows;
    if (!waiting) return;
    if (rows.length > 0) waiting.push(rows.slice());
    if (waiting.length > WAITING_BLOCKS) waiting.shift();
    for (let sent = 0; sent < VALUES_PER_TICK && !this.isBehind; ) {
      const block = waiting.shift();
      if (!block) break;
      this.send(block);
      sent += block.length;
    }
  }

  private leave(reason: string): void {
    if (this.isGone) return;
    this.isGone = true;
    this.owner.onGone(reason);
  }
}
