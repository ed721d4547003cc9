// How long loading a project takes with a long ISO program, and whether time and memory grow in step with it.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { loadProject } from "../controller/index.ts";
import { percentile } from "./figures.ts";
import { benchProject, DEFAULT_AXIS } from "./projects.ts";
import { Report } from "./report.ts";
import { count, judged } from "./table.ts";

const RUNS = 3;
/** The last nearly fills the 10 MiB. */
const SIZES = [10_000, 100_000, 300_000];
/** A block of a longer program may cost this many times as much, and still count as linear. */
const LINEAR = 1.2;
const TARGET = { blocks: 100_000, underS: 2 };

interface Cost {
  readonly ms: number;
  readonly peakMiB: number;
}

/** Laps of a circle, as a CAM system would write them: short lines and arcs, and now and then a computed point. */
function program(blocks: number): string {
  const lines = ["G21 G17 G90 G64 F3000.", "#1=100.", "G0 X350. Y250."];
  for (let step = 1; lines.length < blocks - 1; step++) {
    const degrees = step % 360;
    const [x, y] = [Math.cos, Math.sin].map((of) => (250 + 100 * of((degrees * Math.PI) / 180)).toFixed(3));
    if (step % 3600 === 0) lines.push("G4 P10");
    if (step % 10 === 0) lines.push(`G1 X[250.+#1*COS[${degrees}.]] Y[250.+#1*SIN[${degrees}.]]`);
    else lines.push(step % 2 ? `N${step % 9999} G3 X${x} Y${y} R100.` : `G1 X${x} Y${y} (CHORD)`);
  }
  return [...lines, "M30\n"].join("\n");
}

async function measureHere(folder: string): Promise<Cost> {
  const [startMs, startKiB] = [performance.now(), process.resourceUsage().maxRSS];
  const { dryRuns } = await loadProject(folder);
  const ms = performance.now() - startMs;
  if (dryRuns.get(1)?.until !== "end") throw new Error("The dry run did not reach the program's end.");
  return { ms, peakMiB: (process.resourceUsage().maxRSS - startKiB) / 1024 };
}

/** Each in a fresh process, as `spc200 check` is. */
function measure(blocks: number): Cost {
  const folder = benchProject([program(blocks)], {
    mode: "start-stop",
    programs: { 1: { file: "1.nc", dialect: "fanuc" } },
    axes: { X: DEFAULT_AXIS, Y: DEFAULT_AXIS },
  });
  const costs: Cost[] = Array.from({ length: RUNS }, () =>
    JSON.parse(
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--load", folder], {
        encoding: "utf8",
      }),
    ),
  );
  const median = (key: keyof Cost): number =>
    percentile(
      costs.map((cost) => cost[key]),
      50,
    );
  return { ms: median("ms"), peakMiB: median("peakMiB") };
}

function rowOf(costs: readonly Cost[], step: number): string[] {
  const { ms, peakMiB } = costs[step];
  const isTimed = SIZES[step] === TARGET.blocks;
  const row = [
    count(SIZES[step]),
    judged(`${(ms / 1000).toFixed(2)} s`, !isTimed || ms < 1000 * TARGET.underS),
    isTimed ? `< ${TARGET.underS} s` : "",
    `${peakMiB.toFixed(0)} MiB`,
  ];
  if (step === 0) return [...row, "", ""];
  const most = (LINEAR * SIZES[step]) / SIZES[step - 1];
  const growths = [ms / costs[step - 1].ms, peakMiB / costs[step - 1].peakMiB];
  const shown = growths.map((growth) => `${growth.toFixed(1)} ×`).join(" / ");
  return [...row, judged(shown, Math.max(...growths) <= most), `≤ ${most.toFixed(1)} ×`];
}

const report = new Report<{ load?: string }>(
  new Command("bench:iso-check").addOption(new Option("--load <folder>", "be the fresh process").hideHelp()),
  { page: "timing.md" },
);
if (report.options.load) console.log(JSON.stringify(await measureHere(report.options.load)));
else {
  const costs = SIZES.map(measure);
  report.timedTable("iso check", {
    header: ["Blocks", "Time", "Target", "Added memory", "Growth of time / memory", "Target"],
    rows: SIZES.map((_, step) => rowOf(costs, step)),
  });
}
