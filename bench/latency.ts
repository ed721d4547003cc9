// From writing CLK to reading ACK back, over loopback Modbus TCP, with the controller in another process.
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { RemoteController } from "../io/modbus/client/remote-controller.ts";
import { ACK_SYNC_OUT, CLK_SYNC_IN, ENABLE, RC_MC, READY, STOP } from "../spc200/signals.ts";
import { percentile } from "./figures.ts";
import { benchProject, startController } from "./projects.ts";
import { Report } from "./report.ts";
import { figureTable, judged } from "./table.ts";

const ORDERS = 500;
const FILTER_MS = 5;

const report = new Report(new Command("bench:latency"), { page: "timing.md" });
const { child, port } = await startController(benchProject(["N000 G08 X50"], { inputFilterMs: FILTER_MS }));
const remote = await RemoteController.connect({ host: "127.0.0.1", port });

async function writeAndAwait(inputs: number, outputs: number): Promise<number> {
  const startMs = performance.now();
  await remote.writeInputs(ENABLE | STOP | inputs);
  while (((await remote.readOutputs()) & outputs) !== outputs) {
    if (performance.now() - startMs > 5000) throw new Error("The controller did not answer.");
  }
  return performance.now() - startMs;
}

const latenciesMs: number[] = [];
for (let order = 0; order < ORDERS; order++) {
  await writeAndAwait(0, READY | RC_MC.A);
  await sleep(2);
  // Spread the writes evenly over the scan's period.
  for (const untilMs = performance.now() + Math.random(); performance.now() < untilMs; );
  latenciesMs.push(await writeAndAwait(CLK_SYNC_IN.A, ACK_SYNC_OUT.A));
}
await remote.close();
child.kill();

const shown = (percent: number): string => `${percentile(latenciesMs, percent).toFixed(2)} ms`;
const mostMs = FILTER_MS + 1;
report.timedTable(
  "handshake",
  figureTable([
    ["From CLK to ACK, median", judged(shown(50), percentile(latenciesMs, 50) <= mostMs), `≤ ${mostMs} ms`],
    ["From CLK to ACK, 99 %", shown(99)],
    ["From CLK to ACK, longest", shown(100)],
  ]),
);
