// Lets an editor's checks and saves run one at a time, with a rest after each.
import { setTimeout as sleep } from "node:timers/promises";
import type { Outcome } from "../protocol.ts";

const WAITING_LIMIT = 8;
/** After a check the thread rests this many times as long: it also saves data and relays jogs. */
const REST_FACTOR = 3;

export class Turns {
  private queue: Promise<unknown> = Promise.resolve();
  private waitingCount = 0;
  private restUntilMs = 0;
  private isClosed = false;

  async take(work: () => Promise<Outcome>): Promise<Outcome> {
    if (this.waitingCount >= WAITING_LIMIT) return { refusal: "Too many checks are waiting. Try again." };
    this.waitingCount++;
    const outcome = this.queue.then(async () => {
      await sleep(Math.max(this.restUntilMs - performance.now(), 0));
      return this.isClosed ? { refusal: "The controller is ending." } : work();
    });
    this.queue = outcome.catch(() => undefined).finally(() => this.waitingCount--);
    return outcome;
  }

  /** At the end of a check that began at `startMs`, by `performance.now()`. */
  restAfter(startMs: number): void {
    const nowMs = performance.now();
    this.restUntilMs = nowMs + REST_FACTOR * (nowMs - startMs);
  }

  /** Waits for the work that is under way. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
  }
}
