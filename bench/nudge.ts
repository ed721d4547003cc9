// The nudge of the guided power-up on the matrices' plants: is its verdict right, and how near does it come to an end?
import { Command } from "commander";
import { NUDGE_CONDITIONS, type NudgeTrial, nudgeUnder } from "./identification/nudge.ts";
import { Report, wholeNumber } from "./report.ts";
import { judged, medianAndWorst, outOf } from "./table.ts";

const report = new Report<{ plants: number; firstSeed: number }>(
  new Command("bench:nudge")
    .option("--plants <count>", "for each row", wholeNumber, 96)
    .option("--first-seed <seed>", "of the plants", wholeNumber, 1),
  // The nudge was not developed on these seeds.
  { page: "identification.md", method: { plants: 240, firstSeed: 9001 } },
);
const { plants, firstSeed } = report.options;

const rows = Object.entries(NUDGE_CONDITIONS).map(([name, condition]) => {
  const all = Array.from({ length: plants }, (_, index) => nudgeUnder(condition, firstSeed + index));
  const trials = all.filter((trial) => trial !== undefined);
  const counted = (holds: (trial: NudgeTrial) => boolean): number => trials.filter(holds).length;
  const never = (times: number): string => judged(String(times), times === 0);
  return [
    name,
    outOf(trials.length, plants),
    String(counted(({ verdict }) => verdict === "right")),
    String(counted(({ verdict }) => verdict === "none")),
    never(counted(({ verdict }) => verdict === "wrong")),
    never(counted(({ clearanceShare }) => clearanceShare <= 0)),
    medianAndWorst(
      trials.map(({ travelShare }) => 100 * travelShare),
      1,
    ),
    Math.min(...trials.map(({ clearanceShare }) => 100 * clearanceShare)).toFixed(1),
    medianAndWorst(trials.map(({ fastestMmS }) => fastestMmS)),
    medianAndWorst(
      trials.map(({ seconds }) => seconds),
      1,
    ),
  ];
});
const header = [
  "Plants",
  "Nudged",
  "Right",
  "No verdict",
  "Wrong",
  "Reached an end stop",
  "Travel, %",
  "Nearest to an end, %",
  "Top speed, mm/s",
  "Duration, s",
];
report.table("nudge", { header, rows });
