// What the views share for as long as the project stays the same: the controller's notices, and the way to ask it for something.
import type { Hello, Live, Notice } from "../../protocol.ts";
import { INPUT_PIN } from "./conditions.ts";
import type { Answer, Ask, Connection } from "./connection.ts";
import { button, html, setAttribute, setText } from "./dom.ts";
import { bitOf, Refused } from "./numbers.ts";
import { forgetOutcome, outdateToast, tell } from "./toast.ts";

type NoticeOf<Kind> = Extract<Notice, { kind: Kind }>;
/** Why something cannot be done now; undefined if it can. */
export type Obstacle = (live: Live) => string | undefined;

function stateOf({ master, fault, inputs }: Live): string {
  return [master, fault?.code, bitOf(inputs, INPUT_PIN.enable), bitOf(inputs, INPUT_PIN.stop)].join();
}

export class Station {
  readonly hello: Hello;
  readonly connection: Connection;
  /** Undefined before the first values, and once they are stale. */
  live: Live | undefined;
  private readonly ending = new AbortController();
  /** The page is being built anew. */
  readonly ended = this.ending.signal;
  /**
   * Fires "stop" when the Stop button is pressed or the connection is lost, so that the page ends what it is sending;
   * and "lost" for the latter alone. "hello" comes as a notice with each connection, the first too.
   */
  readonly stops = new EventTarget();
  /** Takes the scans that come while the scope is on. */
  onRows: ((rows: Float64Array) => void) | undefined;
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
    if (notice.kind === "live") {
      if (this.live && stateOf(this.live) !== stateOf(notice)) outdateToast();
      this.live = notice;
    }
    for (const { kind, listener } of this.listeners) if (kind === notice.kind) listener(notice as never);
    this.updateGates();
  }

  lose(): void {
    this.live = undefined;
    for (const type of ["stop", "lost"]) this.stops.dispatchEvent(new Event(type));
    this.updateGates();
  }

  end(): void {
    this.ending.abort();
  }

  /** Throws the refusal; `attempt` shows it. */
  async ask(request: Ask, done?: string): Promise<Answer> {
    // A sequence must not go on in a page that was built for another project.
    if (this.ended.aborted) throw new Refused("The connection was lost. Nothing more was sent.");
    const answer = await this.connection.ask(request);
    if (answer.refusal !== undefined) throw new Refused(answer.refusal);
    if (done) tell("done", done);
    return answer;
  }

  async attempt(obstacle: Obstacle, action: () => unknown): Promise<void> {
    try {
      const why = this.why(obstacle);
      if (why) throw new Refused(why);
      forgetOutcome();
      const outcome = action();
      // The action itself may be an obstacle, until it ends.
      this.updateGates();
      await outcome;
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

  private updateGates(): void {
    for (const update of this.gates) update();
  }
}
