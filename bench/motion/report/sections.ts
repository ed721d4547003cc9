// The parts of the motion benchmark: each runs its trials, and gives tables and plots.
import { figureTable, judged, percent, type Table } from "../../table.ts";
import { measureCost } from "../cost.ts";
import type { Job, JobResult } from "../jobs.ts";
import {
  drawPlant,
  PHYSICS,
  type Physics,
  SETS,
  type SetName,
  seedsOf,
  VALVE_CURVES,
} from "../plants/matrix.ts";
import { type Summary, summarise } from "../summary.ts";
import { factors, harsh, holdable, link, margins, ordinary } from "./factory-sections.ts";
import { type CyclePoint, plotAgainstPid, plotCycles, plotErrors, plotLongMove } from "./plots.ts";
import { BRIEF_HEADER, briefCells, identifiedCell, recordsOf, worstPlants } from "./results.ts";
import type { Findings, Scope } from "./section.ts";
import * as targets from "./targets.ts";

type Options = Job["options"];

async function matrix({ workers, sets, quick, ideal, baseline }: Scope): Promise<Findings> {
  const run = (set: SetName, physics: Physics, pid: boolean): Promise<JobResult[]> =>
    workers.run(
      seedsOf(set).map((seed) => ({
        spec: drawPlant(seed, physics),
        options: { moves: quick ? 15 : 100 },
        ideal,
        baseline: pid,
      })),
    );
  const tables: Record<string, Table> = {};
  const all: { physics: Physics; pid: boolean; results: JobResult[] }[] = [];
  for (const set of sets) {
    const columns: { name: string; pid: boolean; identified: string; summary: Summary }[] = [];
    for (const pid of baseline ? [false, true] : [false]) {
      for (const physics of PHYSICS) {
        const results = await run(set, physics, pid);
        all.push({ physics, pid, results });
        columns.push({
          name: pid ? `PID, ${physics}` : `Ours, ${physics}`,
          pid,
          identified: pid ? "" : identifiedCell(results),
          summary: summarise(recordsOf(results)),
        });
      }
    }
    tables[set] = {
      header: ["Figure", "Target", ...columns.map(({ name }) => name)],
      rows: [
        ["Identified", "all", ...columns.map(({ identified }) => identified)],
        ...targets.MATRIX_FIGURES.map((figure) => [
          figure.name,
          targets.targetText(figure),
          ...columns.map(({ pid, summary }) =>
            judged(figure.show(figure.value(summary)), pid || targets.meets(figure, summary)),
          ),
        ]),
      ],
    };
  }
  tables.worst = worstPlants(all.flatMap(({ pid, results }) => (pid ? [] : results)));
  const populations = [false, true].flatMap((pid) =>
    PHYSICS.map((physics) => ({
      name: `${pid ? "PID" : "Ours"}, ${physics}`,
      baseline: pid,
      dashed: physics === "thermal",
      records: all.flatMap((part) =>
        part.pid === pid && part.physics === physics ? recordsOf(part.results) : [],
      ),
    })),
  );
  return { tables, plots: { errors: () => plotErrors(populations), "against-pid": plotAgainstPid } };
}

async function standard({ workers, ideal }: Scope): Promise<Findings> {
  const long = await workers.run(
    VALVE_CURVES.flatMap((curve) =>
      PHYSICS.map((physics) => ({ ...targets.longMoveJob(physics, 10, curve), ideal })),
    ),
  );
  const fine = await workers.run(
    PHYSICS.map((physics) => ({ ...targets.fineToleranceJob(physics, 100), ideal })),
  );
  const slowest = long.map(({ records: [, ...records] }) => {
    const slowestS = Math.max(...records.map(({ durationS }) => durationS));
    const done = summarise(records).donePercent === 100;
    return judged(
      `${slowestS.toFixed(3)} s${done ? "" : ", not all done"}`,
      done && slowestS <= targets.LONG_MOVE_MOST_S,
    );
  });
  const summaries = fine.map(({ records }) => summarise(records, targets.FINE_TOLERANCE_MM));
  const rows = [
    ...VALVE_CURVES.map((curve, index) => [
      `G00 over 400 mm, to RC, slowest of 10: ${curve === "straight" ? "straight curve" : `${curve} type`}`,
      `≤ ${targets.LONG_MOVE_MOST_S} s`,
      ...slowest.slice(index * PHYSICS.length, (index + 1) * PHYSICS.length),
    ]),
    [
      `\`toleranceMm: ${targets.FINE_TOLERANCE_MM}\`: done without a fault, truly within it`,
      `≥ ${percent(targets.FINE_LEAST_PERCENT)}`,
      ...summaries.map(({ donePercent }) =>
        judged(percent(donePercent), donePercent >= targets.FINE_LEAST_PERCENT),
      ),
    ],
  ];
  return {
    tables: { standard: { header: ["Figure", "Target", ...PHYSICS], rows } },
    plots: { "long-move": plotLongMove },
  };
}

/** The tuning set under each condition: odd seeds on the built-in physics, even ones on the thermal. */
async function compare(
  { workers, quick, ideal }: Scope,
  conditions: Record<string, Options & { toleranceMm?: number }>,
): Promise<[Table, Summary[]]> {
  const specs = SETS.tuning
    .slice(0, quick ? 8 : undefined)
    .map((seed, index) => drawPlant(seed, PHYSICS[index % 2]));
  const summaries: Summary[] = [];
  const rows: string[][] = [];
  for (const [name, { toleranceMm, ...options }] of Object.entries(conditions)) {
    const results = await workers.run(
      specs.map((spec) => ({
        spec: { ...spec, settings: { ...spec.settings, ...(toleranceMm && { toleranceMm }) } },
        options: { moves: quick ? 15 : 30, ...options },
        ideal: ideal && options.identify !== false,
      })),
    );
    const summary = summarise(recordsOf(results), toleranceMm);
    summaries.push(summary);
    rows.push([
      name,
      ...briefCells(summary),
      `${results.filter(({ measurements }) => measurements).length} of ${specs.length}`,
    ]);
  }
  return [{ header: ["Condition", ...BRIEF_HEADER, "Identified"], rows }, summaries];
}

async function cycle(scope: Scope): Promise<Findings> {
  const [scansMs, linksMs] = [
    [1, 2, 5, 10],
    [2, 5, 10],
  ];
  const [table, summaries] = await compare(scope, {
    ...Object.fromEntries(scansMs.map((scanMs) => [`Scan ${scanMs} ms`, { scanMs }])),
    ...Object.fromEntries(
      linksMs.map((cycleMs) => [`Link ${cycleMs} ms, 12 bits`, { link: { cycleMs, delayMs: cycleMs } }]),
    ),
    "Scan 1 ms, 12 bits": { sensorBits: 12 },
    "20 % of scans up to 0.9 ms late": { lateShare: 0.2 },
    "1–5 scans missed, 10 times a second": { missedShare: 0.01 },
    "1–20 scans missed, once a second": { missedShare: 0.001, mostMissed: 20 },
  });
  const points = [...scansMs, ...linksMs].map((cycleMs, index): CyclePoint => {
    const { median, p95 } = summaries[index].watchedErrorMm;
    return { cycleMs, medianMm: median, p95Mm: p95 };
  });
  return {
    tables: { cycle: table },
    plots: { cycle: () => plotCycles(points.slice(0, scansMs.length), points.slice(scansMs.length)) },
  };
}

async function tolerance(scope: Scope): Promise<Findings> {
  const over = (cycleMs: number): Options => ({ link: { cycleMs, delayMs: cycleMs } });
  const [table] = await compare(scope, {
    "Scan 5 ms, ±0.5 mm": { scanMs: 5, toleranceMm: 0.5 },
    "Scan 10 ms, ±1 mm": { scanMs: 10, toleranceMm: 1 },
    "Scan 1 ms, 12 bits, ±1 mm": { sensorBits: 12, toleranceMm: 1 },
    "Link 2 ms, 12 bits, ±1 mm": { ...over(2), toleranceMm: 1 },
    "Link 5 ms, 12 bits, ±2 mm": { ...over(5), toleranceMm: 2 },
    "Link 10 ms, 12 bits, ±5 mm": { ...over(10), toleranceMm: 5 },
  });
  return { tables: { tolerance: table } };
}

async function drift(scope: Scope): Promise<Findings> {
  const [table] = await compare(scope, {
    "Valve centre +0.1 V, friction × 1.5": { drift: { centreVolts: 0.1, frictionFactor: 1.5 } },
    "Valve centre −0.1 V, friction × 0.6": { drift: { centreVolts: -0.1, frictionFactor: 0.6 } },
  });
  return { tables: { drift: table } };
}

async function nameplate(scope: Scope): Promise<Findings> {
  const [table] = await compare(scope, { "Never identified": { identify: false } });
  return { tables: { nameplate: table } };
}

async function cost(): Promise<Findings> {
  const { microsPerScan, bytesPerScan } = measureCost();
  const rows = [
    ["Time for an axis in a scan", judged(`${microsPerScan.toFixed(2)} µs`, microsPerScan <= 5), "≤ 5 µs"],
    ["Allocated in a scan", judged(`${bytesPerScan.toFixed(1)} B`, bytesPerScan < 0.05), "0 B"],
  ];
  return { tables: { cost: figureTable(rows) }, timed: true };
}

/** `cost` is first: it needs an idle machine, and code that has run nothing else. */
export const SECTIONS: Record<string, (scope: Scope) => Promise<Findings>> = {
  cost,
  standard,
  matrix,
  ordinary,
  harsh,
  link,
  factors,
  margins,
  cycle,
  tolerance,
  holdable,
  drift,
  nameplate,
};
