// Closes the loop over Modbus TCP under load, and with a coupler that misbehaves: `bench:link [-- NAME...]`.
import { fork } from "node:child_process";
import { once } from "node:events";
import { judge, percentile, printMachine } from "../figures.ts";
import { type Cabinet, openCabinet, type Truth } from "./cabinet.ts";

const TARGETS_MM = [450, 50, 250, 240, 400, 100];
const LOAD_S = 30;
/** For the load to build up, and beyond its time for the last order. */
const LEAD_MS = 1000;
const SPARE_S = 15;
const UPSET_TRIALS = 10;

const RUNS: Readonly<Record<string, () => Promise<void>>> = {
  quiet: () => underLoad("quiet"),
  flood: () => underLoad("flood"),
  busy: () => underLoad("busy"),
  late: () => withUpset("late", () => ({ lateMs: [30, 50] })),
  refusing: () => withUpset("refusing", (trial) => ({ refusesMs: 3 + (7 * trial) / (UPSET_TRIALS - 1) })),
};

async function underLoad(name: "quiet" | "flood" | "busy"): Promise<void> {
  const cabinet = await openCabinet(
    TARGETS_MM.map((mm, record) => `N00${record} G01 X${mm} FX50`).join("\n"),
  );
  const { coupler } = cabinet;
  const flags = [name, String(LOAD_S + SPARE_S), String(cabinet.port)];
  const load = name === "quiet" ? undefined : fork(new URL("./load.js", import.meta.url), flags);
  await cabinet.pause(LEAD_MS);
  await coupler.call("takeCycles");
  const startMs = performance.now();
  cabinet.plcWaitsMs.length = 0;
  let [ordered, done, worstErrorMm] = [0, 0, 0];
  for (; performance.now() - startMs < 1000 * LOAD_S; ordered++) {
    const record = ordered % TARGETS_MM.length;
    if (!(await cabinet.order(record))) continue;
    done++;
    const { positionMm } = await coupler.call<Truth>("state");
    worstErrorMm = Math.max(worstErrorMm, Math.abs(positionMm - TARGETS_MM[record]));
  }
  const tookMs = performance.now() - startMs;
  const { count, longestMs } = await coupler.call<{ count: number; longestMs: number }>("takeCycles");
  load?.send("stop");
  const [reads] = load?.connected ? await once(load, "message") : [0];
  console.log(
    `\n${name}: ${count} cycles of ${(tookMs / count).toFixed(2)} ms, the longest ${longestMs.toFixed(1)} ms; worst true error when done ${worstErrorMm.toFixed(2)} mm`,
  );
  if (reads > 0)
    console.log(`${Math.round((1000 * reads) / (tookMs + LEAD_MS))} reads of the flood answered a second`);
  console.log(
    `the PLC waited ${percentile(cabinet.plcWaitsMs, 50).toFixed(1)} ms for an answer (median), and ${percentile(cabinet.plcWaitsMs, 100).toFixed(0)} ms at most`,
  );
  if (name === "busy") console.log(`${done} of ${ordered} orders done`);
  else judge(`${done} of ${ordered} orders done`, "all", done === ordered);
  await finish(cabinet);
}

/** At full speed from 50 to 450 mm, with the upset further along in each trial. */
async function withUpset(name: string, upset: (trial: number) => object): Promise<void> {
  const cabinet = await openCabinet("N000 G00 X450\nN001 G01 X50 FX50");
  const { coupler } = cabinet;
  let [slowestMs, furthestMm] = [0, 0];
  const endUpset = async (): Promise<void> => {
    const { closedAfterMs = Infinity, positionMm } = await coupler.call<Truth>("state");
    slowestMs = Math.max(slowestMs, closedAfterMs);
    furthestMm = Math.max(furthestMm, positionMm - atMm);
    await coupler.call("upset");
  };
  let atMm = 0;
  for (let trial = 0; trial < UPSET_TRIALS; trial++) {
    atMm = 60 + 40 * trial;
    await coupler.call("upset", { atMm, ...upset(trial) });
    if (await cabinet.order(0, endUpset)) await endUpset();
    await cabinet.order(1);
  }
  console.log(
    `\n${name}: in ${UPSET_TRIALS} trials the valve closed within ${slowestMs.toFixed(1)} ms, and the piston ran on for up to ${furthestMm.toFixed(0)} mm`,
  );
  await finish(cabinet);
}

async function finish(cabinet: Cabinet): Promise<void> {
  const { impactMmS } = await cabinet.coupler.call<Truth>("state");
  console.log(
    `faults: ${[...cabinet.faults].map(([name, count]) => `${count} ${name}`).join(", ") || "none"}`,
  );
  judge(`worst impact at an end stop ${impactMmS.toFixed(0)} mm/s`, "none", impactMmS === 0);
  await cabinet.close();
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNS);
const unknown = names.find((name) => !Object.hasOwn(RUNS, name));
if (unknown) throw new Error(`There is no run "${unknown}". Choose from ${Object.keys(RUNS).join(", ")}.`);
// Each run leaves its clean-up to the exit.
process.setMaxListeners(0);
printMachine();
for (const name of names) await RUNS[name]();
