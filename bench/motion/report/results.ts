// What the benchmark's parts say of many trials alike.

import { judged, mm, ms, percent, type Table } from "../../table.ts";
import type { JobResult } from "../jobs.ts";
import { describePlant } from "../plants/matrix.ts";
import { type Summary, summarise } from "../summary.ts";

const WORST_LISTED = 6;

export const BRIEF_HEADER = [
  "Done",
  "Stayed",
  "Faults",
  "Error, median",
  "Error, 95 %",
  "Overshoot, 99 %",
  "Extra time, 95 %",
];

export function briefCells(summary: Summary): string[] {
  return [
    percent(summary.donePercent),
    percent(summary.stayedPercent),
    `${summary.faults} of ${summary.moves}`,
    mm(summary.watchedErrorMm.median),
    mm(summary.watchedErrorMm.p95),
    mm(summary.overshootMm.p99),
    ms(summary.extraMs.p95),
  ];
}

export function recordsOf(results: readonly JobResult[]): JobResult["records"] {
  return results.flatMap(({ records }) => records);
}

export function identifiedCell(results: readonly JobResult[]): string {
  const identified = results.filter(
    ({ identificationFailure }) => identificationFailure === undefined,
  ).length;
  return judged(`${identified} of ${results.length}`, identified === results.length);
}

export function worstPlants(results: readonly JobResult[]): Table {
  const ranked = results
    .map((result) => ({ ...result, summary: summarise(result.records) }))
    .sort(
      ({ summary: a }, { summary: b }) =>
        a.stayedPercent - b.stayedPercent || b.overshootMm.worst - a.overshootMm.worst,
    );
  const rows = ranked
    .filter(({ identificationFailure }, rank) => rank < WORST_LISTED || identificationFailure)
    .map(({ spec, summary, records, identificationFailure }) => {
      const names = new Set(records.flatMap(({ fault }) => fault?.split(":")[0] ?? []));
      return [
        describePlant(spec),
        ...briefCells(summary),
        [...(identificationFailure ? ["not identified"] : []), ...names].join(", "),
      ];
    });
  return { header: ["Plant", ...BRIEF_HEADER, "Kinds of fault"], rows };
}
