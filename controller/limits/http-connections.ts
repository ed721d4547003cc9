// Bounds a server's plain HTTP connections, and the requests that wait on each.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

export const SOCKET_LIMIT = 64;
/** Requests on one connection that wait for their answer. Each holds that answer in memory. */
export const PIPELINE_LIMIT = 8;
/** Node parses all that it has read, over a thousand requests, even from a connection that we have dropped. */
export const TURNED_AWAY_MS = 1000;

export class HttpConnections {
  private readonly nowMs: () => number;
  /** With their unanswered requests, oldest first. */
  private readonly sockets = new Map<Socket, number>();
  /** Addresses that passed the pipeline limit, and until when. */
  private readonly turnedAway = new Map<string | undefined, number>();

  constructor(nowMs: () => number) {
    this.nowMs = nowMs;
  }

  /** The oldest makes room: turning the newcomer away would let idle connections lock everyone out. */
  add(socket: Socket): void {
    socket.on("error", () => socket.destroy());
    for (const [address, untilMs] of this.turnedAway)
      if (untilMs <= this.nowMs()) this.turnedAway.delete(address);
    if (this.turnedAway.has(socket.remoteAddress)) {
      socket.destroy();
      return;
    }
    const [oldest] = this.sockets.keys();
    if (this.sockets.size >= SOCKET_LIMIT) this.remove(oldest.destroy());
    this.sockets.set(socket, 0);
    socket.on("close", () => this.remove(socket));
  }

  /** It has closed, or become a WebSocket. */
  remove(socket: Socket): void {
    this.sockets.delete(socket);
  }

  /** False if the request is not to be served. Node goes on reading from a client that takes no answers. */
  takesTurn(socket: Socket, response: ServerResponse): boolean {
    if (socket.destroyed) return false;
    if (this.count(socket, 1) <= PIPELINE_LIMIT) response.once("finish", () => this.count(socket, -1));
    else this.turnAway(socket.remoteAddress);
    return !socket.destroyed;
  }

  closeAll(): void {
    for (const socket of this.sockets.keys()) socket.destroy();
  }

  private count(socket: Socket, change: number): number {
    const unanswered = (this.sockets.get(socket) ?? 0) + change;
    if (this.sockets.has(socket)) this.sockets.set(socket, unanswered);
    return unanswered;
  }

  private turnAway(address: string | undefined): void {
    this.turnedAway.set(address, this.nowMs() + TURNED_AWAY_MS);
    for (const socket of this.sockets.keys()) if (socket.remoteAddress === address) socket.destroy();
  }
}
