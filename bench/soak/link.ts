// A Modbus link that connects again for as long as it takes.
import { setTimeout as sleep } from "node:timers/promises";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";

const ANSWER_TIMEOUT_MS = 250;
const RETRY_MS = 20;
const GIVE_UP_MS = 30_000;

export class Link {
  connections = 0;
  private readonly port: number;
  private remote: RemoteController | undefined;
  private inputs: number | undefined;

  constructor(port: number) {
    this.port = port;
  }

  async writeInputs(word: number): Promise<void> {
    if (word === this.inputs) return;
    this.inputs = word;
    await this.request((remote) => remote.writeInputs(word));
  }

  /** A new connection takes over by writing the inputs as they were, whatever has happened meanwhile. */
  async request<Result>(send: (remote: RemoteController) => Promise<Result>): Promise<Result> {
    for (const startMs = performance.now(); ; await sleep(RETRY_MS)) {
      try {
        if (!this.remote) {
          const address = { host: "127.0.0.1", port: this.port, timeoutMs: ANSWER_TIMEOUT_MS };
          this.remote = await RemoteController.connect(address);
          if (this.inputs !== undefined) await this.remote.writeInputs(this.inputs);
          this.connections++;
        }
        return await send(this.remote);
      } catch (error) {
        await this.close();
        if (performance.now() - startMs > GIVE_UP_MS) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await this.remote?.close();
    this.remote = undefined;
  }
}
