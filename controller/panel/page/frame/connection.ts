// The WebSocket to the controller. It reconnects by itself, and never queues or resends a request.
import type { Notice, PanelRequest } from "../../protocol.ts";
import { type Admission, LOGGED_OUT } from "../../server/web/admission.ts";

type WithoutId<Each> = Each extends unknown ? Omit<Each, "id"> : never;
export type Ask = WithoutId<PanelRequest>;
export type Answer = Omit<Extract<Notice, { kind: "answer" }>, "kind" | "id">;

/** Why there is no connection. "ended": the controller said goodbye. "restart": it did so because this page asked. */
export type Outage = "network" | "ended" | "restart" | Exclude<Admission, "open">;

/** The server speaks 20 times a second; a pulled cable closes no socket, so silence has to count. */
const SILENCE_MS = 1500;
const UNREAD_MS = 200;
const CONNECT_MS = 5000;
/** A login in another tab counts for this one too, so even that wait looks again. */
const RETRY_MS: Record<Outage, number> = {
  network: 1000,
  ended: 1000,
  restart: 500,
  full: 1000,
  login: 5000,
};
const GOING_AWAY = 1001;

interface Listener {
  onNotice(notice: Notice): void;
  onRows(rows: Float64Array): void;
  /** When the connection ends, and again after each attempt that fails. */
  onOutage(outage: Outage): void;
}

/** A browser does not tell why a WebSocket was refused. Undefined: no answer. */
export async function askAdmission(): Promise<Admission | undefined> {
  try {
    const response = await fetch("/admission", { signal: AbortSignal.timeout(CONNECT_MS) });
    return response.ok ? ((await response.text()).trim() as Admission) : undefined;
  } catch {
    return undefined;
  }
}

export class Connection {
  private readonly listener: Listener;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private socket: WebSocket | undefined;
  private lastId = 0;
  /** For the silence while there is a socket, and for the next attempt while there is none. */
  private timer = 0;
  private attemptCount = 0;
  /** Why the controller does not answer, if it does not. */
  private absence: Outage = "network";

  constructor(listener: Listener) {
    this.listener = listener;
    this.retry();
  }

  ask(request: Ask): Promise<Answer> {
    if (this.socket?.readyState !== WebSocket.OPEN)
      return Promise.resolve({ refusal: "There is no connection. Nothing was sent." });
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ ...request, id }));
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  /** Now, unless it is connected. */
  async retry(): Promise<void> {
    if (this.socket) return;
    clearTimeout(this.timer);
    const attempt = ++this.attemptCount;
    const admission = await askAdmission();
    if (attempt !== this.attemptCount) return;
    if (admission) this.absence = "network";
    if (admission === "open") this.connect();
    else this.wait(admission ?? this.absence);
  }

  /** After a log-out. The server has closed it too, unless it was opened under an earlier login. */
  leave(): void {
    this.drop(LOGGED_OUT);
  }

  private connect(): void {
    this.socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws`);
    this.socket.binaryType = "arraybuffer";
    this.socket.onmessage = ({ data }) => this.receive(data);
    this.socket.onclose = ({ code }) => this.drop(code);
    this.dropAfter(CONNECT_MS);
  }

  private receive(data: ArrayBuffer | string): void {
    this.dropAfter(SILENCE_MS);
    const notice: Notice | Float64Array =
      typeof data === "string" ? JSON.parse(data) : new Float64Array(data);
    if (notice instanceof Float64Array) this.listener.onRows(notice);
    else if (notice.kind !== "answer") this.listener.onNotice(notice);
    else {
      if (notice.restartId) this.absence = "restart";
      this.waiting.get(notice.id)?.(notice);
      this.waiting.delete(notice.id);
    }
  }

  /** In two steps: a page that was itself held up first reads what has come meanwhile. */
  private dropAfter(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = setTimeout(() => this.drop(), UNREAD_MS);
    }, ms - UNREAD_MS);
  }

  private drop(code?: number): void {
    if (!this.socket) return;
    this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
    for (const resolve of this.waiting.values())
      resolve({ refusal: "The connection was lost before the answer came. Check whether it took effect." });
    this.waiting.clear();
    if (code === GOING_AWAY && this.absence !== "restart") this.absence = "ended";
    this.wait(code === LOGGED_OUT ? "login" : this.absence);
  }

  private wait(outage: Outage): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry(), RETRY_MS[outage]);
    this.listener.onOutage(outage);
  }
}
