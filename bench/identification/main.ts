// Identification's success, errors and duration: main.js [plants] [all | condition,…] [first seed]
import { judge, percentile, printMachine } from "../figures.ts";
import { idealMeasurements } from "../motion/plants/ideal-measurements.ts";
import { describePlant, PHYSICS, type Physics, standardPlant } from "../motion/plants/matrix.ts";
import { errorsOf } from "./errors.ts";
import { CONDITIONS, identifyUnder, plantFor } from "./run.ts";

const [plants = "48", chosen = "all", firstSeed = "1"] = process.argv.slice(2);

/** Prints 5 %, the median and 95 % of each figure. Gives the number of runs that went wrong. */
function sweep(name: string, physics: Physics): number {
  const condition = CONDITIONS[name];
  const figures: Record<string, number[]> = {};
  const add = (label: string, values: number[]): void => {
    if (values.length > 0) figures[label] = [...(figures[label] ?? []), ...values];
  };
  let wrong = 0;
  let sprung = 0;
  for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(plants); seed++) {
    const spec = plantFor(condition, seed, physics);
    const { rig, outcome, mishaps } = identifyUnder(spec, condition);
    const ended = outcome?.kind === "failed" ? outcome.cause : outcome?.kind;
    if (ended !== (condition.swapped ? "reversed" : "measured"))
      mishaps.push(outcome?.kind === "failed" ? outcome.detail : (ended ?? "no end"));
    add("duration (s)", [rig.timeS]);
    if (outcome?.kind === "measured") {
      const found = outcome.measurements;
      const truth = idealMeasurements(spec, condition);
      for (const [label, errors] of Object.entries(errorsOf(found, truth))) add(label, errors);
      if (truth.resonanceHz) sprung++;
      else if (found.resonanceHz) mishaps.push(`a false resonance at ${found.resonanceHz.toFixed(0)} Hz`);
    }
    if (mishaps.length === 0) continue;
    wrong++;
    console.log(`  ${describePlant(spec)}: ${mishaps.join("; ")}`);
  }
  const spreads = Object.entries(figures).map(
    ([label, values]) =>
      `${label} ${[5, 50, 95].map((percent) => percentile(values, percent).toFixed(label.includes("ms") ? 1 : 0)).join("/")}`,
  );
  if (sprung > 0) spreads.push(`resonances found ${figures["resonance (%)"]?.length ?? 0} of ${sprung}`);
  console.log(`${name}, ${physics}: ${spreads.join("  ")}`);
  return wrong;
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

printMachine();
let wrong = 0;
let runs = 0;
for (const name of chosen === "all" ? Object.keys(CONDITIONS) : chosen.split(",")) {
  for (const physics of CONDITIONS[name].empty || CONDITIONS[name].swapped ? PHYSICS.slice(0, 1) : PHYSICS) {
    wrong += sweep(name, physics);
    runs += Number(plants);
  }
}
judge(
  `${wrong} of ${runs} runs failed, reached a limit, went too fast or found a false resonance`,
  "none",
  wrong === 0,
);
const worstUs = worstWarmScanUs();
judge(`the longest scan takes ${worstUs.toFixed(0)} µs, warm`, "≤ 200 µs", worstUs <= 200);
