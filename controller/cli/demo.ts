// `spc200 demo`
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import type { ModbusTcpServer } from "../../io/modbus/server/tcp-server.ts";
import { Host } from "../../statecharts/host/host.ts";
import { loadWithText } from "../project/load-project.ts";
import type { Controller } from "../threads/controller.ts";
import { DEFAULT_ADDRESS, parseOrders } from "./arguments.ts";
import { exampleFolder } from "./examples.ts";
import { RemoteHost } from "./remote/remote-host.ts";
import { freePort } from "./running/listening-ports.ts";
import { Runner, type RunOptions } from "./running/runner.ts";

interface DemoOptions extends RunOptions {
  readonly host: boolean;
  readonly port?: number;
  readonly panelPort?: number;
}

const ROUND = parseOrders("A1+B1 A2 B2 A3+B3 A4 A4 A0+B0");
const PAUSE_MS = 500;

export async function demo(options: DemoOptions): Promise<void> {
  const { project, text } = await loadWithText(exampleFolder("demo"));
  // Our own host can follow the server to any port; a user's PLC cannot.
  const port = options.port ?? (options.host ? await freePort(DEFAULT_ADDRESS.port) : DEFAULT_ADDRESS.port);
  const io = project.io.map((server) => (server.type === "modbus-server" ? { ...server, port } : server));
  const panel = project.panel && {
    ...project.panel,
    port: options.panelPort ?? (await freePort(project.panel.port)),
  };
  const loaded = { project: { ...project, io, panel }, text };
  await new Runner(options, options.host ? { beside: playHost } : { sandbox: true }).run(loaded);
}

async function playHost(controller: Controller): Promise<void> {
  const { port } = controller.ports[0] as ModbusTcpServer;
  const remote = await RemoteController.connect({ host: DEFAULT_ADDRESS.host, port });
  const host = new Host();
  const plc = new RemoteHost(remote, host);
  controller.log("info", "A stand-in PLC now orders records over Modbus TCP. Ctrl+C ends the demo.");
  try {
    for (let step = 0; !controller.signal.aborted; step = (step + 1) % ROUND.length) {
      const failed = (await plc.order(ROUND[step])).find(({ result }) => !result?.done);
      if (failed?.result?.done === false && !controller.signal.aborted) {
        controller.log(
          "warning",
          `PLC: order ${failed.task}${failed.record} failed: ${failed.result.message}.`,
        );
        // Simulated axes only: here a reset and a fresh round can do no harm.
        host.reset();
        step = -1;
      }
      await plc.pause(PAUSE_MS);
    }
  } finally {
    await remote.close();
  }
}
