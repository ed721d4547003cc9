// Identifies many plants under one condition, and sets the results out for the page.
import { percentile } from "../figures.ts";
import { idealMeasurements } from "../motion/plants/ideal-measurements.ts";
import type { Physics } from "../motion/plants/matrix.ts";
import { judged, medianAndWorst, outOf, type Table } from "../table.ts";
import { errorsOf } from "./errors.ts";
import { CONDITIONS, identifyUnder, plantFor } from "./run.ts";

export interface Sweep {
  /** Of the condition. */
  readonly name: string;
  readonly physics: Physics;
  readonly durationsS: number[];
  /** By the labels of `errorsOf`. */
  readonly errors: Record<string, number[]>;
  /** One for each run that went wrong. */
  readonly problems: string[];
  /** The plants that have a resonance to find. */
  sprungCount: number;
}

const CONDITION_LABELS: Readonly<Record<string, string>> = {
  plain: "Clean",
  fast: "Clean, 3000 mm/s",
  slow: "Clean, 300 mm/s",
  "5ms": "Clean, 5 ms scan",
  "10ms-12bit": "Clean, 10 ms scan, 12 bits",
  link: "Clean, 10 ms link, 12 bits",
  "end-stop": "Clean, from an end stop",
  empty: "Clean, empty chambers",
  "empty-end-stop": "Clean, empty chambers, from an end stop",
  swapped: "Clean, swapped hoses",
  "swapped-end-stop": "Clean, swapped hoses, from an end stop",
  ordinary: "Ordinary",
  "ordinary-fast": "Ordinary, 3000 mm/s",
  "ordinary-link": "Ordinary, 2–4 ms link",
  harsh: "Harsh, 3000 mm/s",
};

/** Where a reader needs other words than `errorsOf` has. */
const ERROR_WORDING: readonly (readonly [RegExp, string])[] = [
  [/^loop gain at (.*) %/, "Loop gain at $1 % flow"],
  [/^knots at (.*) %/, "Voltage for $1 % flow"],
  [/^centre/, "Valve's centre"],
  [/^dead length/, "Dead volume"],
  [/^breakaway/, "Breakaway friction"],
  [/^resonance/, "Resonance's frequency"],
  [/^its share/, "Resonance's share of the mass"],
];

export function sweep(name: string, physics: Physics, seeds: readonly number[]): Sweep {
  const condition = CONDITIONS[name];
  const result: Sweep = { name, physics, durationsS: [], errors: {}, problems: [], sprungCount: 0 };
  for (const seed of seeds) {
    const spec = plantFor(condition, seed, physics);
    const { rig, outcome, problems } = identifyUnder(spec, condition);
    const ended = outcome?.kind === "failed" ? outcome.cause : outcome?.kind;
    if (ended !== (condition.swapped ? "reversed" : "measured"))
      problems.push(outcome?.kind === "failed" ? outcome.detail : (ended ?? "no end"));
    result.durationsS.push(rig.timeS);
    if (outcome?.kind === "measured") {
      const found = outcome.measurements;
      const truth = idealMeasurements(spec, condition);
      for (const [label, errors] of Object.entries(errorsOf(found, truth)))
        result.errors[label] = [...(result.errors[label] ?? []), ...errors];
      if (truth.resonanceHz) result.sprungCount++;
      else if (found.resonanceHz) problems.push(`a false resonance at ${found.resonanceHz.toFixed(0)} Hz`);
    }
    if (problems.length > 0) result.problems.push(`Seed ${seed}: ${problems.join("; ")}`);
  }
  return result;
}

function labelOf({ name }: Sweep): string {
  return CONDITION_LABELS[name] ?? name;
}

function worded(label: string): string {
  const text = ERROR_WORDING.reduce((soFar, [from, to]) => soFar.replace(from, to), label);
  return text[0].toUpperCase() + text.slice(1);
}

function signed(value: number, digits: number): string {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) === 0 ? "0" : `${value < 0 ? "−" : "+"}${size}`;
}

export function errorTable(sweeps: readonly Sweep[]): Table {
  const labels = new Set(sweeps.flatMap(({ errors }) => Object.keys(errors)));
  const rows = [...labels].map((label) => [
    worded(label),
    ...sweeps.map(({ errors: { [label]: values = [] } }) =>
      values.length === 0
        ? ""
        : [5, 95].map((at) => signed(percentile(values, at), label.includes("(ms)") ? 1 : 0)).join(" to "),
    ),
  ]);
  const found = sweeps.map(({ errors, sprungCount }) =>
    sprungCount === 0 ? "" : outOf(errors["resonance (%)"].length, sprungCount),
  );
  return {
    header: ["Error of", ...sweeps.map((each) => `${labelOf(each)}; ${each.physics}`)],
    rows: [...rows, ["Resonances found", ...found]],
  };
}

/** One row for each condition, over its plant models. */
export function runTable(sweeps: readonly Sweep[]): Table {
  const rows = [...new Set(sweeps.map(labelOf))].map((label) => {
    const own = sweeps.filter((each) => labelOf(each) === label);
    const durationsS = own.flatMap((each) => each.durationsS);
    const problems = own.flatMap((each) => each.problems.map((problem) => `${problem} (${each.physics})`));
    const right = outOf(durationsS.length - problems.length, durationsS.length);
    return [label, judged(right, problems.length === 0), medianAndWorst(durationsS), problems.join(". ")];
  });
  return {
    header: ["Condition", "Ended as it should (target: all)", "Duration, s", "What went wrong"],
    rows,
  };
}
