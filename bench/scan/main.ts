// The scan's timing and memory beside cyclictest: four axes, both tasks, every service on, and a client that never pauses.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { MODES } from "../../spc200/names.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { judge, percentile, printMachine } from "../figures.ts";
import { benchProject, DEFAULT_AXIS, residentMb, startController } from "../projects.ts";
import { cyclictest } from "./cyclictest.ts";
import { LOADS } from "./loads.ts";
import { Panels } from "./panels.ts";
import { Scraper } from "./scraper.ts";
import { SPI_STUB_AXES, spiStubEnvironment } from "./spi-stub.ts";
import type { HeapOrder, HeapRecord } from "./watch-heap.ts";

const { values } = parseArgs({
  options: {
    seconds: { type: "string", default: "60" },
    panels: { type: "string", default: "5" },
    mode: { type: "string", default: "start-stop" },
    drive: { type: "string", default: "simulated" },
    profile: { type: "boolean", default: false },
  },
});
const panelCount = Number(values.panels);
const seconds = Number(values.seconds);
const mode = MODES.find((name) => name === values.mode);
if (!mode) throw new Error(`--mode is one of ${MODES.join(", ")}.`);
if (values.drive === "spi") Object.assign(process.env, spiStubEnvironment());
else if (values.drive !== "simulated") throw new Error("--drive is simulated or spi.");
const simulatedAxes = { X: DEFAULT_AXIS, Y: DEFAULT_AXIS, Z: DEFAULT_AXIS, U: DEFAULT_AXIS };

const load = LOADS[mode]();
const folder = benchProject(load.programs, {
  mode,
  selfTestMs: 10_000,
  io: [{ type: "modbus-server", port: 0, watchdogMs: 10_000 }],
  ...(panelCount > 0 && { panel: { port: 0 } }),
  metrics: { port: 0 },
  backupDir: "backups",
  axes: values.drive === "spi" ? SPI_STUB_AXES : simulatedAxes,
});
const heapOrder: HeapOrder = {
  file: join(folder, "heap.json"),
  scansPerStretch: (1000 * seconds) / 5,
  profile: values.profile,
};
process.env.HEAP_ORDER = JSON.stringify(heapOrder);
const launchedMs = performance.now();
const preload = new URL("./watch-heap.js", import.meta.url).href;
const { child, port, printed } = await startController(folder, ["--import", preload]);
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
const kernel = cyclictest((await remote.readHealth()).priority, seconds).finally(() => {
  measuring = false;
});
let polls = 0;
for (; measuring; polls++) {
  const outputs = await remote.readOutputs();
  if (!(outputs & READY)) throw new Error(`READY fell: ${(await remote.readStatus()).faultText}`);
  const answer = load.answer(outputs);
  if (answer !== inputs) await remote.writeInputs(answer);
  inputs = answer;
}
clearInterval(sampler);
scraper.stop();
const { answeredCount, failedCount } = scraper;
const peakMb = residentMb(child, "VmHWM");
const health = await remote.readHealth();
const panelsOpen = panels.close();
await remote.close();
child.kill();
await once(child, "exit");
const heap: HeapRecord = JSON.parse(readFileSync(heapOrder.file, "utf8"));
const lateness = await kernel;

printMachine();
console.log(
  `${mode}, ${values.drive} drives, ${seconds} s at priority ${health.priority}; ${Math.round(polls / seconds)} polls a second; ${health.overruns} overruns`,
);
if (panelCount > 0) {
  const eachKb = (panels.receivedBytes / panelCount / seconds / 1000).toFixed(0);
  judge(
    `${panelsOpen} panels still open, with ${eachKb} kB/s each`,
    `all ${panelCount}`,
    panelsOpen === panelCount,
  );
}
const backupCount = readdirSync(join(folder, "backups")).length;
judge(
  `${answeredCount} scrapes answered and ${failedCount} not; ${backupCount} backups made`,
  "all answered, and a backup",
  answeredCount > 0 && failedCount === 0 && backupCount > 0,
);
for (const [name, percent, ours] of [
  ["median", 50, health.lateMedianUs],
  ["99 %", 99, health.lateP99Us],
] as const) {
  const theirs = lateness.percentileUs(percent);
  judge(`Lateness, ${name}: ${ours} µs; cyclictest ${theirs} µs`, "at most 1.2 ×", ours <= 1.2 * theirs);
}
judge(
  `Work a scan: median ${health.workMedianUs} µs, 99 % ${health.workP99Us} µs`,
  "99 % at most 50 µs",
  health.workP99Us <= 50,
);
const kbAMinute = (bytes: number, share = 1): number => bytes / 1000 / ((share * seconds) / 60);
const garbageKb = kbAMinute(heap.allocatedBytes.reduce((sum, bytes) => sum + bytes));
const byFifths = heap.allocatedBytes.slice(0, 5).map((bytes) => kbAMinute(bytes, 1 / 5).toFixed(1));
judge(
  `Allocated on the scan thread: ${garbageKb.toFixed(1)} kB a minute; by fifths of the run ${byFifths.join(", ")}`,
  "under 20 kB",
  garbageKb < 20,
);
for (const [site, bytes] of heap.sites.slice(0, 40)) console.log(`${String(bytes).padStart(12)} B  ${site}`);
const fullCount = heap.collections.filter(({ full }) => full).length;
const longestUs = Math.max(0, ...heap.collections.map(({ pauseUs }) => pauseUs));
judge(
  `Collections there: ${fullCount} full, ${heap.collections.length - fullCount} young; longest ${longestUs.toFixed(0)} µs`,
  "no full one",
  fullCount === 0,
);
const fifth = (index: number): number =>
  percentile(residentsMb.slice((index * residentsMb.length) / 5, ((index + 1) * residentsMb.length) / 5), 50);
judge(`Resident memory since launch: at most ${peakMb.toFixed(0)} MB`, "150 MB", peakMb <= 150);
judge(
  `Resident memory by fifths of the run: ${[0, 1, 2, 3, 4].map((index) => fifth(index).toFixed(1)).join(", ")} MB`,
  "flat: the last at most 2 % above the second",
  fifth(4) <= 1.02 * fifth(1),
);
judge(`Listening ${listeningMs.toFixed(0)} ms after launch`, "1 s", listeningMs <= 1000);
