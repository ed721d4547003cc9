// One run of the scan beside cyclictest: four axes, both tasks, every service on, and a client that never pauses.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Histogram } from "../../controller/threads/real-time/histogram.ts";
import { RemoteController, type RemoteHealth } from "../../io/modbus/client/remote-controller.ts";
import type { Mode } from "../../spc200/names.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { benchProject, DEFAULT_AXIS, residentMb, startController } from "../projects.ts";
import { cyclictest } from "./cyclictest.ts";
import { LOADS } from "./loads.ts";
import { Panels } from "./panels.ts";
import { Scraper } from "./scraper.ts";
import { SPI_STUB_AXES, spiStubEnvironment } from "./spi-stub.ts";
import type { HeapOrder, HeapRecord } from "./watch-heap.ts";

export interface Setup {
  readonly seconds: number;
  readonly panels: number;
  readonly mode: Mode;
  readonly drive: "simulated" | "spi";
  readonly profile?: boolean;
}

export interface ScanRun {
  /** Less than was asked for, if a fault ended the run. */
  readonly seconds: number;
  readonly fault: string | undefined;
  readonly health: RemoteHealth;
  /** cyclictest's. */
  readonly lateness: Histogram;
  readonly heap: HeapRecord;
  readonly stretchS: number;
  readonly residentsMb: readonly number[];
  readonly peakMb: number;
  readonly listeningMs: number;
  readonly polls: number;
  readonly panels: { readonly count: number; readonly open: number; readonly receivedBytes: number };
  readonly scraper: Scraper;
  readonly backupCount: number;
}

const SIMULATED_AXES = { X: DEFAULT_AXIS, Y: DEFAULT_AXIS, Z: DEFAULT_AXIS, U: DEFAULT_AXIS };

export async function runScan({
  seconds,
  panels: panelCount,
  mode,
  drive,
  profile = false,
}: Setup): Promise<ScanRun> {
  const load = LOADS[mode]();
  const folder = benchProject(load.programs, {
    mode,
    selfTestMs: 10_000,
    io: [{ type: "modbus-server", port: 0, watchdogMs: 10_000 }],
    ...(panelCount > 0 && { panel: { port: 0 } }),
    metrics: { port: 0 },
    backupDir: "backups",
    axes: drive === "spi" ? SPI_STUB_AXES : SIMULATED_AXES,
  });
  const heapOrder: HeapOrder = {
    file: join(folder, "heap.json"),
    scansPerStretch: (1000 * seconds) / 5,
    profile,
  };
  const environment = { HEAP_ORDER: JSON.stringify(heapOrder), ...(drive === "spi" && spiStubEnvironment()) };
  const launchedMs = performance.now();
  const preload = new URL("./watch-heap.js", import.meta.url).href;
  const { child, port, printed } = await startController(folder, ["--import", preload], [], environment);
  const listeningMs = performance.now() - launchedMs;

  const remote = await RemoteController.connect({ host: "127.0.0.1", port });
  let inputs = ENABLE | STOP;
  await remote.writeInputs(inputs);
  while (!((await remote.readOutputs()) & READY)) await sleep(5);

  const panels = new Panels();
  await panels.open(Number(/Panel on http:\/\/[\d.]+:(\d+)/.exec(printed())?.[1]), panelCount);
  const scraper = new Scraper(/Metrics on (\S+)/.exec(printed())?.[1] ?? "");

  const residentsMb: number[] = [];
  const sampler = setInterval(() => residentsMb.push(residentMb(child)), 500);
  let measuring = true;
  const abandon = new AbortController();
  const kernel = cyclictest((await remote.readHealth()).priority, seconds, abandon.signal).finally(() => {
    measuring = false;
  });
  const startMs = performance.now();
  let fault: string | undefined;
  let polls = 0;
  for (; measuring; polls++) {
    const outputs = await remote.readOutputs();
    if (!(outputs & READY)) {
      fault = (await remote.readStatus()).faultText;
      abandon.abort();
      break;
    }
    const answer = load.answer(outputs);
    if (answer !== inputs) await remote.writeInputs(answer);
    inputs = answer;
  }
  const ranS = fault === undefined ? seconds : (performance.now() - startMs) / 1000;
  clearInterval(sampler);
  scraper.stop();
  const peakMb = residentMb(child, "VmHWM");
  const health = await remote.readHealth();
  const panelsOpen = panels.close();
  await remote.close();
  child.kill();
  await once(child, "exit");
  return {
    seconds: ranS,
    fault,
    health,
    lateness: await kernel,
    heap: JSON.parse(readFileSync(heapOrder.file, "utf8")),
    stretchS: heapOrder.scansPerStretch / 1000,
    residentsMb,
    peakMb,
    listeningMs,
    polls,
    panels: { count: panelCount, open: panelsOpen, receivedBytes: panels.receivedBytes },
    scraper,
    backupCount: readdirSync(join(folder, "backups")).length,
  };
}
