// Measures supervision on seeded plants: what it names and when, how far an axis leaps, and false alarms.
import { percentile } from "../figures.ts";
import { drawPlant, SETS } from "../motion/plants/matrix.ts";
import { ordinaryPlant } from "../motion/plants/ordinary.ts";
import { falseAlarms, SETTINGS } from "./false-alarms.ts";
import { FAULT_TRIALS, LEAP_TRIALS } from "./trials.ts";

const SEEDS = Object.values(SETS).flat();
const ordinary = process.argv.includes("--ordinary");
const draw = ordinary ? ordinaryPlant : drawPlant;
const MOVES = 25;
const HARMLESS_MM_S = 300;

function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  console.log(`|${"---|".repeat(cells.length)}`);
}

function spread(values: readonly number[], digits = 0): string {
  const known = values.filter(Number.isFinite);
  if (known.length === 0) return "–";
  return [50, 100].map((percent) => percentile(known, percent).toFixed(digits)).join(" / ");
}

function tally(names: readonly string[]): string {
  const counted = [...new Set(names)].map(
    (name) => `${names.filter((other) => other === name).length} ${name}`,
  );
  return counted.join(", ") || "–";
}

function impacts(speedsMmS: readonly number[]): string {
  const hard = speedsMmS.filter((speedMmS) => speedMmS > HARMLESS_MM_S);
  return hard.length === 0 ? "–" : `${hard.length}, at up to ${Math.max(...hard).toFixed(0)} mm/s`;
}

function measureDetection(): void {
  heading("InjectedFault", "Rightly named", "Otherwise", "Time to the fault, ms", "Travel, mm", "Impacts");
  for (const [label, expected, trial] of FAULT_TRIALS) {
    const results = SEEDS.map((seed) => {
      const rig = trial(draw(seed));
      if (rig.faults.length > 0)
        return { name: "faulted beforehand", ms: Number.NaN, travelMm: Number.NaN, impactMmS: 0 };
      const startS = rig.timeS;
      rig.mark();
      rig.runUntil(8, () => rig.faults.length > 0);
      const [name, ms] = [rig.faults.at(0)?.name ?? "no fault", 1000 * (rig.timeS - startS)];
      rig.run(0.5);
      return { name, ms, travelMm: rig.travelMm, impactMmS: rig.cylinder.impactMmS };
    });
    const others = results.map(({ name }) => name).filter((name) => name !== expected);
    const timesMs = results.filter(({ name }) => name !== "no fault").map(({ ms }) => ms);
    const travelsMm = results.map(({ travelMm }) => travelMm);
    const struck = impacts(results.map(({ impactMmS }) => impactMmS));
    row(label, SEEDS.length - others.length, tally(others), spread(timesMs), spread(travelsMm), struck);
  }
}

function measureLeaps(): void {
  heading("Event", "Top speed, mm/s", "Travel, mm", "Impacts", "Faults after it");
  for (const [label, trial] of LEAP_TRIALS) {
    const results = SEEDS.map((seed) => {
      const rig = trial(draw(seed));
      const known = rig.faults.length;
      rig.mark();
      rig.run(label.startsWith("First") || !rig.axis.move ? 4 : 0.5);
      return { rig, names: rig.faults.slice(known, known + 1).map(({ name }) => name) };
    });
    row(
      label,
      spread(results.map(({ rig }) => rig.fastestMmS)),
      spread(
        results.map(({ rig }) => rig.travelMm),
        1,
      ),
      impacts(results.map(({ rig }) => rig.cylinder.impactMmS)),
      tally(results.flatMap(({ names }) => names)),
    );
  }
}

function measureFalseAlarms(): void {
  heading("Loop", `False alarms in ${SEEDS.length} × ${MOVES} moves`);
  for (const [label, setting] of Object.entries(SETTINGS)) {
    const alarms = SEEDS.flatMap((seed) => falseAlarms(seed, setting, MOVES));
    row(label, alarms.length === 0 ? 0 : tally(alarms.map((alarm) => alarm.split(":")[0])));
  }
}

console.log(`${SEEDS.length} simulated plants; pairs are median / worst.`);
measureDetection();
measureLeaps();
if (!ordinary) measureFalseAlarms();
