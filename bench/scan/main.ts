// The scan's timing and memory beside cyclictest: four axes, both tasks, open panels and a client that never pauses.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { ENABLE, READY, RESET_START, STOP } from "../../spc200/signals.ts";
import { judge, percentile, printMachine } from "../figures.ts";
import { benchProject, DEFAULT_AXIS, residentMb, startController } from "../projects.ts";
import { cyclictest } from "./cyclictest.ts";
import { Panels } from "./panels.ts";

const { values } = parseArgs({
  options: { seconds: { type: "string", default: "60" }, panels: { type: "string", default: "5" } },
});
const panelCount = Number(values.panels);
const seconds = Number(values.seconds);

const shuttle = (a: string, b: string): string =>
  `N000 G00 ${a}50 ${b}400\nN001 G01 ${a}400 F${a}60 ${b}100 F${b}80\nN002 #AR1=1\nN003 #LR1=0\nN004 M30`;
const folder = benchProject([shuttle("X", "Y"), shuttle("Z", "U")], {
  mode: "start-stop",
  selfTestMs: 10_000,
  io: [{ type: "modbus-server", port: 0, watchdogMs: 10_000 }],
  ...(panelCount > 0 && { panel: { port: 0 } }),
  axes: { X: DEFAULT_AXIS, Y: DEFAULT_AXIS, Z: DEFAULT_AXIS, U: DEFAULT_AXIS },
});
const pausesFile = join(folder, "pauses.json");
process.env.PAUSES_FILE = pausesFile;
const launchedMs = performance.now();
const preload = new URL("./watch-collections.js", import.meta.url).href;
const { child, port, printed } = await startController(folder, ["--import", preload]);
const listeningMs = performance.now() - launchedMs;

const remote = await RemoteController.connect({ host: "127.0.0.1", port });
await remote.writeInputs(ENABLE | STOP);
while (!((await remote.readOutputs()) & READY)) await sleep(5);
await remote.writeInputs(ENABLE | STOP | RESET_START);

const panels = new Panels();
await panels.open(Number(/Panel on http:\/\/[\d.]+:(\d+)/.exec(printed())?.[1]), panelCount);

const residentsMb: number[] = [];
const sampler = setInterval(() => residentsMb.push(residentMb(child)), 500);
let measuring = true;
const kernel = cyclictest((await remote.readHealth()).priority, seconds).finally(() => {
  measuring = false;
});
let polls = 0;
for (; measuring; polls++)
  if (!((await remote.readOutputs()) & READY))
    throw new Error(`READY fell: ${(await remote.readStatus()).faultText}`);
clearInterval(sampler);
const health = await remote.readHealth();
const panelsOpen = panels.close();
await remote.close();
child.kill();
await once(child, "exit");
const pausesUs: number[] = JSON.parse(readFileSync(pausesFile, "utf8"));
const lateness = await kernel;

printMachine();
console.log(
  `${seconds} s at priority ${health.priority}; ${Math.round(polls / seconds)} polls a second; ${health.overruns} overruns`,
);
if (panelCount > 0) {
  const eachKb = (panels.receivedBytes / panelCount / seconds / 1000).toFixed(0);
  judge(
    `${panelsOpen} panels still open, with ${eachKb} kB/s each`,
    `all ${panelCount}`,
    panelsOpen === panelCount,
  );
}
for (const [name, percent, ours] of [
  ["median", 50, health.lateMedianUs],
  ["99 %", 99, health.lateP99Us],
] as const) {
  const theirs = Math.round(lateness.percentileUs(percent));
  judge(`Lateness, ${name}: ${ours} µs; cyclictest ${theirs} µs`, "at most 1.5 ×", ours <= 1.5 * theirs);
}
judge(
  `Work a scan: median ${health.workMedianUs} µs, 99 % ${health.workP99Us} µs`,
  "99 % at most 50 µs",
  health.workP99Us <= 50,
);
const longestUs = Math.max(0, ...pausesUs);
judge(
  `${pausesUs.length} collections on the scan thread: median ${percentile(pausesUs, 50)?.toFixed(0)} µs, longest ${longestUs.toFixed(0)} µs`,
  "none over 1 ms",
  longestUs <= 1000,
);
const fifth = (index: number): number =>
  percentile(residentsMb.slice((index * residentsMb.length) / 5, ((index + 1) * residentsMb.length) / 5), 50);
judge(
  `Resident memory: at most ${Math.max(...residentsMb).toFixed(0)} MB`,
  "150 MB",
  Math.max(...residentsMb) <= 150,
);
judge(
  `Resident memory by fifths of the run: ${[0, 1, 2, 3, 4].map((index) => fifth(index).toFixed(1)).join(", ")} MB`,
  "flat: the last at most 2 % above the second",
  fifth(4) <= 1.02 * fifth(1),
);
judge(`Listening ${listeningMs.toFixed(0)} ms after launch`, "1 s", listeningMs <= 1000);
