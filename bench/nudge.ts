// The nudge of the guided power-up on the matrices' plants: is its verdict right, and how near does it come to an end?
// Usage: npm run bench:nudge -- [plants for each row] [first seed]
import { formatTable } from "../controller/cli/output.ts";
import { NUDGE_CONDITIONS, type NudgeTrial, nudgeUnder } from "./identification/nudge.ts";

const [count = 96, firstSeed = 1] = process.argv.slice(2).map(Number);

const rows = Object.entries(NUDGE_CONDITIONS).map(([name, condition]) => {
  const all = Array.from({ length: count }, (_, index) => nudgeUnder(condition, firstSeed + index));
  const trials = all.filter((trial) => trial !== undefined);
  const counted = (holds: (trial: NudgeTrial) => boolean): number => trials.filter(holds).length;
  const spread = (value: (trial: NudgeTrial) => number, digits: number): string => {
    const sorted = trials.map(value).sort((a, b) => a - b);
    return `${sorted[sorted.length >> 1].toFixed(digits)} / ${sorted[sorted.length - 1].toFixed(digits)}`;
  };
  return [
    name,
    trials.length,
    ...(["right", "none", "wrong"] as const).map((verdict) => counted((trial) => trial.verdict === verdict)),
    counted(({ clearanceShare }) => clearanceShare <= 0),
    spread(({ travelShare }) => 100 * travelShare, 1),
    Math.min(...trials.map(({ clearanceShare }) => 100 * clearanceShare)).toFixed(1),
    spread(({ fastestMmS }) => fastestMmS, 0),
    spread(({ seconds }) => seconds, 1),
  ].map(String);
});
const headings = [
  "",
  "Nudged",
  "Right",
  "No verdict",
  "Wrong",
  "At an end stop",
  "Travel %",
  "Nearest %",
  "mm/s",
  "s",
];
console.log(formatTable([headings, ...rows], 1));
console.log("Percentages are of the stroke. Pairs are the median and the worst.");
