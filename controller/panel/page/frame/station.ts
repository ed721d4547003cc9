// What the views share during one connection: the controller's notices, and the way to ask it for something.
import type { Hello, Live, Notice } from "../../protocol.ts";
import type { Ask, Connection } from "./connection.ts";
import { button, html, setAttribute, setText } from "./dom.ts";
import { Refused } from "./numbers.ts";
import { tell } from "./toast.ts";

type NoticeOf<Kind> = Extract<Notice, { kind: Kind }>;
/** Why something cannot be done now; undefined if it can. */
export type Obstacle = (live: Live) => string | undefined;

export class Station {
  readonly hello: Hello;
  readonly connection: Connection;
  /** Undefined before the first values, and once they are stale. */
  live: Live | undefined;
  private readonly ending = new AbortController();
  readonly ended = this.ending.signal;
  /** Fires "stop" when the Stop button is pressed, so that the page ends what it is sending. */
  readonly stops = new EventTarget();
  private readonly listeners: { kind: string; listener: (notice: never) => void }[] = [];
  private readonly gates: (() => void)[] = [];

  constructor(hello: Hello, connection: Connection) {
    this.hello = hello;
    this.connection = connection;
  }

  on<Kind extends Notice["kind"]>(kind: Kind, listener: (notice: NoticeOf<Kind>) => void): void {
    this.listeners.push({ kind, listener });
  }

  receive(notice: Notice): void {
    if (notice.kind === "live") this.live = notice;
    for (const { kind, listener } of this.listeners) if (kind === notice.kind) listener(notice as never);
    for (const update of this.gates) update();
  }

  end(): void {
    this.live = undefined;
    this.ending.abort();
    for (const update of this.gates) update();
  }

  /** Throws the refusal; `attempt` shows it. */
  async ask(request: Ask, done?: string): Promise<void> {
    // A sequence or a dialog that outlived its connection must not go on in the next one.
    if (this.ended.aborted) throw new Refused("The connection was lost. Nothing more was sent.");
    const { refusal } = await this.connection.ask(request);
    if (refusal !== undefined) throw new Refused(refusal);
    if (done) tell("done", done);
  }

  async attempt(obstacle: Obstacle, action: () => unknown): Promise<void> {
    try {
      const why = this.why(obstacle);
      if (why) throw new Refused(why);
      await action();
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      tell("refused", error.message);
    }
  }

  why(obstacle: Obstacle): string | undefined {
    return this.live ? obstacle(this.live) : "There is no connection.";
  }

  /** Not `disabled`: a tablet has no tooltips, so a tap must still be able to tell why. */
  gate<E extends HTMLElement>(control: E, obstacle: Obstacle): E {
    this.gates.push(() => {
      const why = this.why(obstacle);
      setAttribute(control, "aria-disabled", why !== undefined);
      setAttribute(control, "title", why ?? "");
    });
    return control;
  }

  button(label: string, obstacle: Obstacle, action: () => unknown, look = ""): HTMLButtonElement {
    return this.gate(
      button(label, () => this.attempt(obstacle, action), look),
      obstacle,
    );
  }

  /** A line that states the obstacle while there is one. */
  reason(obstacle: Obstacle, otherwise = ""): HTMLElement {
    const line = html("p", "reason");
    this.gates.push(() => {
      const why = this.why(obstacle);
      setText(line, why ?? otherwise);
      line.classList.toggle("blocked", why !== undefined);
    });
    return line;
  }
}
