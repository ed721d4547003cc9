// The WebSocket to the controller. It reconnects by itself, and never queues or resends a request.
import type { Notice, Request } from "../../protocol.ts";

type WithoutId<Each> = Each extends unknown ? Omit<Each, "id"> : never;
export type Ask = WithoutId<Request>;
export type Answer = Omit<Extract<Notice, { kind: "answer" }>, "kind" | "id">;

/** The server speaks 20 times a second; a pulled cable closes no socket, so silence has to count. */
const SILENCE_MS = 1500;
const CONNECT_MS = 5000;
const RETRY_MS = 1000;

interface Listener {
  onNotice(notice: Notice): void;
  onRows(rows: Float64Array): void;
  onLost(): void;
}

export class Connection {
  private readonly listener: Listener;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private socket: WebSocket | undefined;
  private lastId = 0;
  private silence = 0;

  constructor(listener: Listener) {
    this.listener = listener;
    this.connect();
  }

  ask(request: Ask): Promise<Answer> {
    if (this.socket?.readyState !== WebSocket.OPEN)
      return Promise.resolve({ refusal: "There is no connection. Nothing was sent." });
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ ...request, id }));
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  private connect(): void {
    this.socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws`);
    this.socket.binaryType = "arraybuffer";
    this.socket.onmessage = ({ data }) => this.receive(data);
    this.socket.onclose = () => this.drop();
    this.dropAfter(CONNECT_MS);
  }

  private receive(data: ArrayBuffer | string): void {
    this.dropAfter(SILENCE_MS);
    const notice: Notice | Float64Array =
      typeof data === "string" ? JSON.parse(data) : new Float64Array(data);
    if (notice instanceof Float64Array) this.listener.onRows(notice);
    else if (notice.kind !== "answer") this.listener.onNotice(notice);
    else {
      this.waiting.get(notice.id)?.(notice);
      this.waiting.delete(notice.id);
    }
  }

  private dropAfter(ms: number): void {
    clearTimeout(this.silence);
    this.silence = setTimeout(() => this.drop(), ms);
  }

  private drop(): void {
    if (!this.socket) return;
    clearTimeout(this.silence);
    this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
    for (const resolve of this.waiting.values())
      resolve({ refusal: "The connection was lost before the answer came. Check whether it took effect." });
    this.waiting.clear();
    this.listener.onLost();
    setTimeout(() => this.connect(), RETRY_MS);
  }
}
