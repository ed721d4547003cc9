// The parts of the motion benchmark that run on axes as a factory has them.
import { holdableToleranceMm } from "../../../spc200/motion/identify/tolerance.ts";
import { percentile } from "../../figures.ts";
import { judged, type Table } from "../../table.ts";
import type { JobResult } from "../jobs.ts";
import { measureMargins } from "../margins.ts";
import { HARSH_CASES } from "../plants/harsh.ts";
import {
  drawPlant,
  PHYSICS,
  type Physics,
  type PlantSpec,
  physicsOf,
  seedsOf,
  standardPlant,
} from "../plants/matrix.ts";
import { linkedPlant, ORDINARY_LINK, ordinaryPlant, ordinaryStandardPlant } from "../plants/ordinary.ts";
import type { LoopOptions } from "../rig.ts";
import { summarise } from "../summary.ts";
import { BRIEF_HEADER, briefCells, identifiedCell, recordsOf, worstPlants } from "./results.ts";
import type { Findings, Scope } from "./section.ts";
import * as targets from "./targets.ts";

async function judgeMatrix(
  { workers, sets, quick, ideal }: Scope,
  name: string,
  draw: (seed: number, physics: Physics) => PlantSpec,
  figures: readonly targets.Figure[],
  loop: LoopOptions = {},
): Promise<Findings> {
  const tables: Record<string, Table> = {};
  const all: JobResult[] = [];
  for (const set of sets) {
    const columns: JobResult[][] = [];
    for (const physics of PHYSICS) {
      const options = { ...loop, moves: quick ? 15 : 100 };
      columns.push(
        await workers.run(seedsOf(set).map((seed) => ({ spec: draw(seed, physics), options, ideal }))),
      );
    }
    all.push(...columns.flat());
    const summaries = columns.map((results) => summarise(recordsOf(results)));
    tables[`${name} ${set}`] = {
      header: ["Figure", "Target", ...PHYSICS],
      rows: [
        ["Identified", "all", ...columns.map(identifiedCell)],
        ...figures.map((figure) => [
          figure.name,
          targets.targetText(figure),
          ...summaries.map((summary) => targets.judgedCell(figure, summary)),
        ]),
      ],
    };
  }
  tables[`${name} worst`] = worstPlants(all);
  return { tables };
}

export function ordinary(scope: Scope): Promise<Findings> {
  return judgeMatrix(scope, "ordinary", ordinaryPlant, targets.ORDINARY_FIGURES);
}

export function link(scope: Scope): Promise<Findings> {
  return judgeMatrix(scope, "link", linkedPlant, targets.LINK_FIGURES, ORDINARY_LINK);
}

export async function harsh({ workers, quick, ideal }: Scope): Promise<Findings> {
  const figures = targets.HARSH_FIGURES;
  const cases = Object.entries(HARSH_CASES).flatMap(([name, build]) =>
    PHYSICS.map((physics) => ({ name, spec: build(physics) })),
  );
  const results = await workers.run(
    cases.map(({ spec }) => ({ spec, options: { moves: quick ? 16 : 100 }, ideal })),
  );
  const rows = results.map((result, index) => {
    const summary = summarise(result.records);
    const cells = figures.map((figure) => targets.judgedCell(figure, summary));
    return [cases[index].name, result.spec.physics, identifiedCell([result]), ...cells];
  });
  const header = ["Case, at ±0.5 mm", "Physics", "Identified", ...figures.map(({ name }) => name)];
  return {
    tables: { harsh: { header, rows: [["Target", "", "all", ...figures.map(targets.targetText)], ...rows] } },
  };
}

const [LOW, HIGH] = [0.5, 2];
/** Each alone, then the corners. */
const FACTORS = [
  ...[LOW, HIGH].flatMap((factor) => [
    [factor, 1, 1],
    [1, factor, 1],
    [1, 1, factor],
  ]),
  ...[LOW, HIGH].flatMap((gain) =>
    [LOW, HIGH].flatMap((damping) => [
      [gain, damping, LOW],
      [gain, damping, HIGH],
    ]),
  ),
];

export async function factors({ workers, quick, ideal }: Scope): Promise<Findings> {
  const rows: string[][] = [];
  for (const [conditions, build] of Object.entries({
    clean: standardPlant,
    ordinary: ordinaryStandardPlant,
  })) {
    for (const [gain, damping, filter] of FACTORS) {
      const options = { moves: quick ? 10 : 30 };
      const results = await workers.run(
        PHYSICS.map((physics) => ({ spec: build(physics, { gain, damping, filter }), options, ideal })),
      );
      const summary = summarise(recordsOf(results));
      const cells = briefCells(summary).map((cell, column) =>
        BRIEF_HEADER[column] === "Faults" ? judged(cell, summary.faults === 0) : cell,
      );
      rows.push([conditions, `${gain}, ${damping}, ${filter}`, ...cells]);
    }
  }
  const target = ["Target", "", ...BRIEF_HEADER.map((name) => (name === "Faults" ? "0" : ""))];
  const header = ["Conditions", "`gain`, `damping`, `filter`", ...BRIEF_HEADER];
  return { tables: { factors: { header, rows: [target, ...rows] } } };
}

export async function margins({ workers, sets, ideal }: Scope): Promise<Findings> {
  const figures = [
    ["Gain may rise by a factor of", "gainUp", 1],
    ["Gain may fall by a factor of", "gainDown", 1],
    ["Phase margin, °", "phaseDeg", 0],
    ["At a crossover of, Hz", "crossoverHz", 0],
    ["Peak sensitivity", "peakSensitivity", 1],
  ] as const;
  const columns: string[][] = [];
  for (const draw of [drawPlant, ordinaryPlant]) {
    const results = await workers.run(
      seedsOf(sets[0]).map((seed) => ({ spec: draw(seed), options: { moves: 0 }, ideal })),
    );
    const all = results.flatMap(({ spec, measurements }) =>
      measurements ? [measureMargins(spec, measurements)] : [],
    );
    columns.push(
      figures.map(([, name, digits]) => {
        const values = all.map((found) => found[name]);
        return [Math.min(...values), percentile(values, 50), Math.max(...values)]
          .map((value) => (value > 10 && name === "gainDown" ? "over 10" : value.toFixed(digits)))
          .join(" / ");
      }),
    );
  }
  const rows = figures.map(([label], row) => [label, ...columns.map((cells) => cells[row])]);
  return { tables: { margins: { header: ["Least / median / most", "Clean axes", "Ordinary axes"], rows } } };
}

export async function holdable({ workers, sets, quick }: Scope): Promise<Findings> {
  const kinds: Record<string, [typeof drawPlant, LoopOptions]> = {
    Clean: [drawPlant, {}],
    Ordinary: [ordinaryPlant, {}],
    "Ordinary, over the link": [linkedPlant, ORDINARY_LINK],
    "Ordinary, 5 ms scan": [ordinaryPlant, { scanMs: 5 }],
  };
  const rows: string[][] = [];
  for (const [name, [draw, loop]] of Object.entries(kinds)) {
    const specs = seedsOf(sets[0]).map((seed) => draw(seed, physicsOf(seed)));
    const identified = await workers.run(specs.map((spec) => ({ spec, options: { ...loop, moves: 0 } })));
    const jobs = identified.flatMap(({ spec, measurements }) => {
      if (!measurements) return [];
      const settings = { ...spec.settings, toleranceMm: holdableToleranceMm(measurements, loop.scanMs ?? 1) };
      return [{ spec: { ...spec, settings }, options: { ...loop, measurements, moves: quick ? 10 : 30 } }];
    });
    const namedMm = jobs.map(({ spec }) => spec.settings.toleranceMm);
    const span = `${Math.min(...namedMm)}–${Math.max(...namedMm)} mm`;
    rows.push([name, span, ...briefCells(summarise(recordsOf(await workers.run(jobs))))]);
  }
  return { tables: { holdable: { header: ["Axes", "Named", ...BRIEF_HEADER], rows } } };
}
