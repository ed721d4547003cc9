// The scan's figures beside their targets, with a column for each run.
import { fifths, isFlat } from "../figures.ts";
import { count, judged, outOf, type Table } from "../table.ts";
import type { ScanRun } from "./run.ts";

type Figure = readonly [name: string, target: string, cell: (run: ScanRun) => string];

const kbAMinute = (bytes: number, seconds: number): number => bytes / 1000 / (seconds / 60);

function latenessFigure(name: string, percent: number, key: "lateMedianUs" | "lateP99Us"): Figure {
  return [
    `Lateness, ${name} (\`cyclictest\`'s)`,
    "≤ 1.2 × `cyclictest`'s",
    ({ health, lateness }) => {
      const theirsUs = lateness.percentileUs(percent);
      return judged(`${health[key]} µs (${theirsUs})`, health[key] <= 1.2 * theirsUs);
    },
  ];
}

function allocated({ heap, seconds }: ScanRun): string {
  const kb = kbAMinute(
    heap.allocatedBytes.reduce((sum, bytes) => sum + bytes),
    seconds,
  );
  return judged(`${kb.toFixed(1)} kB`, kb < 20);
}

function allocatedByFifths({ heap, stretchS, fault }: ScanRun): string {
  // A fault cuts the last stretch short.
  const whole = heap.allocatedBytes.slice(0, fault === undefined ? 5 : -1);
  return whole.map((bytes) => kbAMinute(bytes, stretchS).toFixed(1)).join(" / ");
}

function collections({ heap: { collections: all } }: ScanRun): string {
  const fullCount = all.filter(({ full }) => full).length;
  const longest =
    all.length === 0 ? "" : `, longest ${count(Math.max(...all.map(({ pauseUs }) => pauseUs)))} µs`;
  return judged(`${fullCount} / ${all.length - fullCount}${longest}`, fullCount === 0);
}

function residentByFifths({ residentsMb }: ScanRun): string {
  const medians = fifths(residentsMb);
  return judged(medians.map(count).join(" / "), isFlat(medians));
}

function panelsOpen({ panels, seconds }: ScanRun): string {
  if (panels.count === 0) return "";
  const eachKb = count(panels.receivedBytes / panels.count / seconds / 1000);
  return judged(`${outOf(panels.open, panels.count)}, ${eachKb} kB/s each`, panels.open === panels.count);
}

function scrapes({ scraper: { answeredCount, failedCount } }: ScanRun): string {
  return judged(outOf(answeredCount, answeredCount + failedCount), answeredCount > 0 && failedCount === 0);
}

const FIGURES: readonly Figure[] = [
  [
    "Ran for",
    "No fault",
    ({ seconds, fault }) =>
      judged(`${count(seconds)} s${fault === undefined ? "" : `, then: ${fault}`}`, fault === undefined),
  ],
  ["Real-time priority", "", ({ health }) => String(health.priority)],
  latenessFigure("median", 50, "lateMedianUs"),
  latenessFigure("99 %", 99, "lateP99Us"),
  ["Lateness, longest", "", ({ health }) => `${count(health.lateLongestUs)} µs`],
  ["Overruns in 1,000 scans", "", ({ health, seconds }) => (health.overruns / seconds).toFixed(2)],
  ["Work in a scan, median", "", ({ health }) => `${health.workMedianUs} µs`],
  [
    "Work in a scan, 99 %",
    "≤ 50 µs",
    ({ health }) => judged(`${health.workP99Us} µs`, health.workP99Us <= 50),
  ],
  ["Allocated on the scan thread, a minute", "< 20 kB", allocated],
  ["The same by fifths of the run, kB", "", allocatedByFifths],
  ["Garbage collections there, full / young", "No full one", collections],
  ["Resident memory, at most", "≤ 150 MB", ({ peakMb }) => judged(`${peakMb.toFixed(1)} MB`, peakMb <= 150)],
  ["The same by fifths of the run, MB", "Flat", residentByFifths],
  [
    "From launch to listening",
    "≤ 1,000 ms",
    ({ listeningMs }) => judged(`${count(listeningMs)} ms`, listeningMs <= 1000),
  ],
  ["Modbus polls a second", "", ({ polls, seconds }) => count(polls / seconds)],
  ["Panels still open", "All", panelsOpen],
  ["Scrapes of the metrics answered", "All", scrapes],
  ["Backups made", "≥ 1", ({ backupCount }) => judged(String(backupCount), backupCount > 0)],
];

export function scanTable(runs: Readonly<Record<string, ScanRun>>): Table {
  return {
    header: ["Figure", ...Object.keys(runs), "Target"],
    rows: FIGURES.map(([name, target, cell]) => [name, ...Object.values(runs).map(cell), target]),
  };
}

export function siteTable({ heap }: ScanRun): Table {
  const rows = heap.sites.slice(0, 40).map(([site, bytes]) => [count(bytes), site]);
  return { header: ["Bytes", "Function < its caller"], rows };
}
