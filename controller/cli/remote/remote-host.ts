// The host's statecharts, wired to a running controller over Modbus TCP.
import { setTimeout as sleep } from "node:timers/promises";
import type { RemoteController } from "../../../io/modbus/client/remote-controller.ts";
import type { HostBase } from "../../../statecharts/host/base.ts";
import type { Host, Order } from "../../../statecharts/host/host.ts";
import type { OrderGroup } from "../arguments.ts";

const CYCLE_MS = 1;

export class RemoteHost<Kind extends HostBase = Host> {
  private readonly remote: RemoteController;
  private readonly host: Kind;
  private written: number | undefined;
  /** The host's clock stands still while a write is on its way, so that a slow link never shortens a pulse. */
  private writingMs = 0;

  constructor(remote: RemoteController, host: Kind) {
    this.remote = remote;
    this.host = host;
  }

  /** Resolves when every order has its result. */
  async order(this: RemoteHost<Host>, group: OrderGroup): Promise<Order[]> {
    const orders = group.map(({ task, record }) => this.host.order(task, record));
    await this.untilIdle();
    return orders;
  }

  untilIdle(): Promise<void> {
    return this.until(() => !this.host.busy);
  }

  /** Waits, and feeds the watchdog meanwhile. */
  pause(ms: number): Promise<void> {
    let endMs: number | undefined;
    return this.until(() => {
      endMs ??= performance.now() + ms;
      return performance.now() >= endMs;
    });
  }

  private async until(condition: () => boolean): Promise<void> {
    for (;;) {
      const outputs = await this.remote.readOutputs();
      const nowMs = performance.now();
      const inputs = this.host.cycle(nowMs - this.writingMs, outputs);
      if (inputs !== this.written) {
        await this.remote.writeInputs(inputs);
        this.written = inputs;
        this.writingMs += performance.now() - nowMs;
      }
      if (condition()) return;
      await sleep(CYCLE_MS);
    }
  }
}
