// A loopback TCP proxy that breaks the link at random.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Draws } from "../motion/plants/draws.ts";

/** A reset ends every connection and refuses new ones. A silence holds all bytes back, and then delivers them late. */
const KINDS = ["reset", "silence"] as const;
const LATENCY_MS = 1;

export class DroppingProxy {
  readonly drops = { reset: 0, silence: 0, longerThanWatchdog: 0 };
  private readonly server = createServer({ noDelay: true }, (client) => this.accept(client));
  private readonly sockets = new Set<Socket>();
  private readonly targetPort: number;
  private outage: { kind: (typeof KINDS)[number]; ended: Promise<void> } | undefined;

  constructor(targetPort: number) {
    this.targetPort = targetPort;
  }

  async listen(): Promise<number> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return (this.server.address() as AddressInfo).port;
  }

  /** Until `endMs`, on `performance.now()`. */
  async dropLinks(draws: Draws, watchdogMs: number, endMs: number): Promise<void> {
    for (;;) {
      await sleep(draws.between(100, 4000));
      if (performance.now() >= endMs) return;
      const kind = KINDS[Number(draws.chance(0.5))];
      const lengthMs = watchdogMs * draws.logBetween(0.1, 4);
      this.drops[kind]++;
      if (lengthMs > watchdogMs) this.drops.longerThanWatchdog++;
      if (kind === "reset") for (const socket of this.sockets) socket.resetAndDestroy();
      this.outage = { kind, ended: sleep(lengthMs) };
      await this.outage.ended;
      this.outage = undefined;
    }
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }

  private accept(client: Socket): void {
    if (this.outage?.kind === "reset") {
      client.on("error", () => {}).resetAndDestroy();
      return;
    }
    const target = connect({ host: "127.0.0.1", port: this.targetPort, noDelay: true });
    this.forward(client, target);
    this.forward(target, client);
  }

  private forward(from: Socket, to: Socket): void {
    let queue = Promise.resolve();
    const inTurn = (deliver: () => void): void => {
      queue = queue.then(async () => {
        await sleep(LATENCY_MS);
        await this.outage?.ended;
        if (!to.destroyed) deliver();
      });
    };
    this.sockets.add(from);
    from.on("data", (data) => inTurn(() => to.write(data)));
    // "close" follows every error.
    from.on("error", () => {});
    from.on("close", () => {
      this.sockets.delete(from);
      inTurn(() => to.destroySoon());
    });
  }
}
