// Tries the stated limits from both sides, through the real command and servers, with memory and time capped.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { FILE_LIMITS, type FileLimit } from "./limits/files.ts";
import { tryLongPaths, tryServers } from "./limits/running.ts";
import { Report } from "./report.ts";
import { count, judged, outOf } from "./table.ts";

const HEAP_MIB = 256;
const LONGEST_S = 60;
/** The first is from the command's own first line. */
const NODE_FLAGS = ["--single-threaded-gc", `--max-old-space-size=${HEAP_MIB}`];
/** Processor time says more than the clock does on a busy computer. */
const REPORT_USAGE = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;
const MAIN = fileURLToPath(new URL("../controller/cli/main.js", import.meta.url));

interface Outcome {
  readonly met: boolean;
  readonly processorS: number;
  readonly peakMiB: number;
}

function tryFile({ name, command }: FileLimit, size: number, expected: RegExp): Outcome {
  const args = [...NODE_FLAGS, "--import", REPORT_USAGE, MAIN, ...command(size)];
  const { status, signal, stdout, stderr, output } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    timeout: LONGEST_S * 1000,
    killSignal: "SIGKILL",
  });
  const printed = stdout + stderr;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3] || "{}");
  const accepts = /is OK|Imported/.test(printed);
  const met = status === (accepts ? 0 : 1) && expected.test(printed) && !/^\s+at .*:\d+/m.test(printed);
  if (!met)
    console.error(
      `${name} ${size}: expected ${expected}; exit ${status ?? signal}, ${printed.slice(0, 300)}`,
    );
  return { met, processorS: (userCPUTime + systemCPUTime) / 1e6, peakMiB: maxRSS / 1024 };
}

function fileRow(limit: FileLimit): string[] {
  const outcomes = limit.trials.map(([size, expected]) => tryFile(limit, size, expected));
  const metCount = outcomes.filter(({ met }) => met).length;
  return [
    limit.name,
    limit.trials.map(([size]) => count(size)).join(" / "),
    judged(outOf(metCount, outcomes.length), metCount === outcomes.length),
    `${Math.max(...outcomes.map(({ processorS }) => processorS)).toFixed(1)} s`,
    `${count(Math.max(...outcomes.map(({ peakMiB }) => peakMiB)))} MiB`,
  ];
}

const report = new Report<{ only?: string }>(
  new Command("bench:limits").option("--only <pattern>", "the limits on files whose names match"),
  { page: "logic.md", parts: ["files", "servers", "long-path"] },
);
// Every project is removed at the exit.
process.setMaxListeners(0);
if (report.wants("files")) {
  const wanted = new RegExp(report.options.only ?? "", "i");
  report.timedTable("limits files", {
    header: ["Limit", "Sizes tried", "As stated", "Most processor time", "Most memory"],
    rows: FILE_LIMITS.filter(({ name }) => wanted.test(name)).map(fileRow),
  });
}
if (report.wants("servers")) report.timedTable("limits servers", await tryServers(NODE_FLAGS));
if (report.wants("long-path")) report.timedTable("limits long path", await tryLongPaths(NODE_FLAGS));
