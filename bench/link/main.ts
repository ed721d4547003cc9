// Closes the loop over Modbus TCP under load, and with a coupler that misbehaves.
import { fork } from "node:child_process";
import { once } from "node:events";
import { Command } from "commander";
import { Report } from "../report.ts";
import { count, judged, medianAndWorst, outOf, tally } from "../table.ts";
import { type Cabinet, openCabinet, type Truth } from "./cabinet.ts";

const TARGETS_MM = [450, 50, 250, 240, 400, 100];
const LOAD_S = 30;
/** For the load to build up, and beyond its time for the last order. */
const LEAD_MS = 1000;
const SPARE_S = 15;
const UPSET_TRIALS = 10;

const LOADS = { quiet: "None", flood: "A flood of reads", busy: "Busy loops" };
const UPSETS: Readonly<Record<string, (trial: number) => object>> = {
  "Carries each request out 30–50 ms late": () => ({ lateMs: [30, 50] }),
  "Refuses writes for 3–10 ms": (trial) => ({ refusesMs: 3 + (7 * trial) / (UPSET_TRIALS - 1) }),
};

const LAST_HEADER = ["Faults", "Hardest impact (target: none)"];
const LOAD_HEADER = [
  "Load",
  "Cycles",
  "Cycle, mean / longest, ms",
  "Orders done",
  "Worst true error",
  "The PLC's wait, median / longest, ms",
  "Reads of the flood answered",
  ...LAST_HEADER,
];
const UPSET_HEADER = [
  "The coupler",
  "5 V at its terminals after, at most",
  "The piston ran on for, at most",
  ...LAST_HEADER,
];

async function underLoad(name: string, label: string): Promise<string[]> {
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
  const cycles = await coupler.call<{ count: number; longestMs: number }>("takeCycles");
  load?.send("stop");
  const [reads] = load?.connected ? await once(load, "message") : [0];
  return [
    label,
    count(cycles.count),
    `${(tookMs / cycles.count).toFixed(2)} / ${cycles.longestMs.toFixed(1)}`,
    judged(outOf(done, ordered), name === "busy" || done === ordered),
    `${worstErrorMm.toFixed(2)} mm`,
    medianAndWorst(cabinet.plcWaitsMs, 1),
    reads > 0 ? `${count((1000 * reads) / (tookMs + LEAD_MS))} a second` : "",
    ...(await finish(cabinet)),
  ];
}

/** At full speed from 50 to 450 mm, with the upset further along in each trial. */
async function withUpset(label: string, upset: (trial: number) => object): Promise<string[]> {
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
  return [label, `${slowestMs.toFixed(0)} ms`, `${furthestMm.toFixed(0)} mm`, ...(await finish(cabinet))];
}

/** Closes the cabinet, and gives the cells of `LAST_HEADER`. */
async function finish(cabinet: Cabinet): Promise<string[]> {
  const { impactMmS } = await cabinet.coupler.call<Truth>("state");
  await cabinet.close();
  return [
    tally(cabinet.faults),
    judged(impactMmS === 0 ? "none" : `${impactMmS.toFixed(0)} mm/s`, impactMmS === 0),
  ];
}

const report = new Report(new Command("bench:link"), { page: "links.md", parts: ["loads", "upsets"] });
// Each run leaves its clean-up to the exit.
process.setMaxListeners(0);
if (report.wants("loads")) {
  const rows: string[][] = [];
  for (const [name, label] of Object.entries(LOADS)) rows.push(await underLoad(name, label));
  report.timedTable("link loads", { header: LOAD_HEADER, rows });
}
if (report.wants("upsets")) {
  const rows: string[][] = [];
  for (const [label, upset] of Object.entries(UPSETS)) rows.push(await withUpset(label, upset));
  report.timedTable("link upsets", { header: UPSET_HEADER, rows });
}
