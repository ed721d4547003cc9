// Identification's success, errors and duration.
import { Command, Option } from "commander";
import { percentile } from "../figures.ts";
import { PHYSICS, seedsFrom, standardPlant } from "../motion/plants/matrix.ts";
import { Report, wholeNumber } from "../report.ts";
import { figureTable, judged } from "../table.ts";
import { CONDITIONS, identifyUnder } from "./run.ts";
import { errorTable, runTable, type Sweep, sweep } from "./tables.ts";

/** The method was not developed on these. */
const OTHER_SEEDS = seedsFrom(5001);
const MOST_SCAN_US = 200;
/** The sweeps whose errors the page shows. */
const SHOWN = [
  "plain built-in",
  "plain thermal",
  "link thermal",
  "ordinary-fast built-in",
  "ordinary-fast thermal",
  "ordinary-link thermal",
  "harsh thermal",
];

function sweepAll(names: readonly string[], seeds: readonly number[]): Sweep[] {
  return names.flatMap((name) => {
    const { empty, swapped } = CONDITIONS[name];
    return PHYSICS.slice(0, empty || swapped ? 1 : undefined).map((physics) => sweep(name, physics, seeds));
  });
}

/** With the plant's own step. Each scan's least time of five runs leaves out what the machine did meanwhile. */
function worstWarmScanUs(): number {
  const leastMs: number[] = [];
  for (let run = 0; run < 5; run++) {
    let scan = 0;
    let lastMs = performance.now();
    identifyUnder(standardPlant("built-in"), {}, () => {
      const nowMs = performance.now();
      leastMs[scan] = Math.min(leastMs[scan] ?? Infinity, nowMs - lastMs);
      scan++;
      lastMs = nowMs;
    });
  }
  // The first also builds the rig.
  return 1000 * percentile(leastMs.slice(1), 100);
}

const report = new Report<{ plants: number; firstSeed: number; conditions?: string[] }>(
  new Command("bench:identification")
    .option("--plants <count>", "for each condition of the part `errors`", wholeNumber, 48)
    .option("--first-seed <seed>", "of those plants", wholeNumber, 1)
    .addOption(new Option("--conditions <names...>", "default: all").choices(Object.keys(CONDITIONS))),
  { page: "identification.md", parts: ["cost", "errors", "other-plants"] },
);
const { plants, firstSeed, conditions } = report.options;
const names = conditions ?? Object.keys(CONDITIONS);

if (report.wants("cost")) {
  const worstUs = worstWarmScanUs();
  const measured = judged(`${worstUs.toFixed(0)} µs`, worstUs <= MOST_SCAN_US);
  report.timedTable("cost", figureTable([["The longest scan", measured, `≤ ${MOST_SCAN_US} µs`]]));
}
if (report.wants("errors")) {
  const sweeps = sweepAll(
    names,
    Array.from({ length: plants }, (_, index) => firstSeed + index),
  );
  const shown = sweeps.filter(({ name, physics }) => conditions || SHOWN.includes(`${name} ${physics}`));
  report.table("errors", errorTable(shown));
  report.table("runs", runTable(sweeps));
}
if (report.wants("other-plants")) report.table("other plants", runTable(sweepAll(names, OTHER_SEEDS)));
