// Measures monitoring on seeded plants: what it names and when, how far an axis leaps, and false alarms.
import { Command } from "commander";
import { drawPlant, SETS } from "../motion/plants/matrix.ts";
import { ordinaryPlant } from "../motion/plants/ordinary.ts";
import { Report } from "../report.ts";
import { judged, medianAndWorst, outOf, type Table, tally } from "../table.ts";
import { falseAlarms, SETTINGS } from "./false-alarms.ts";
import { FAULT_TRIALS, LEAP_TRIALS } from "./trials.ts";

const SEEDS = Object.values(SETS).flat();
const AXES = { clean: drawPlant, ordinary: ordinaryPlant };
const MOVES = 25;
const HARMLESS_MM_S = 300;

function impacts(speedsMmS: readonly number[]): string {
  const hard = speedsMmS.filter((speedMmS) => speedMmS > HARMLESS_MM_S);
  return hard.length === 0 ? "none" : `${hard.length}, at up to ${Math.max(...hard).toFixed(0)} mm/s`;
}

function measureNaming(draw: typeof drawPlant): Table {
  const rows = FAULT_TRIALS.map(([label, expected, trial]) => {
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
    const named = outOf(SEEDS.length - others.length, SEEDS.length);
    return [
      label,
      `\`${expected}\``,
      named,
      tally(others),
      medianAndWorst(timesMs),
      medianAndWorst(travelsMm),
      struck,
    ];
  });
  const header = [
    "Injected fault",
    "Expected",
    "Named so",
    "Other outcomes",
    "Time to the fault, ms",
    "Travel, mm",
    "Impacts",
  ];
  return { header, rows };
}

function measureLeaps(draw: typeof drawPlant): Table {
  const rows = LEAP_TRIALS.map(([label, trial]) => {
    const results = SEEDS.map((seed) => {
      const rig = trial(draw(seed));
      const known = rig.faults.length;
      rig.mark();
      rig.run(label.startsWith("First") || !rig.axis.move ? 4 : 0.5);
      return { rig, names: rig.faults.slice(known, known + 1).map(({ name }) => name) };
    });
    return [
      label,
      medianAndWorst(results.map(({ rig }) => rig.fastestMmS)),
      medianAndWorst(
        results.map(({ rig }) => rig.travelMm),
        1,
      ),
      impacts(results.map(({ rig }) => rig.cylinder.impactMmS)),
      tally(results.flatMap(({ names }) => names)),
    ];
  });
  return { header: ["Event", "Top speed, mm/s", "Travel, mm", "Impacts", "Faults after it"], rows };
}

function measureFalseAlarms(): Table {
  const rows = Object.entries(SETTINGS).map(([label, setting]) => {
    const alarms = SEEDS.flatMap((seed) => falseAlarms(seed, setting, MOVES));
    return [label, judged(tally(alarms.map((alarm) => alarm.split(":")[0])), alarms.length === 0)];
  });
  return { header: ["Condition", `False alarms in ${SEEDS.length} × ${MOVES} moves (target: none)`], rows };
}

const report = new Report(new Command("bench:monitoring"), {
  page: "monitoring.md",
  parts: [...Object.keys(AXES), "false-alarms"],
});
for (const [name, draw] of Object.entries(AXES)) {
  if (!report.wants(name)) continue;
  report.table(`naming ${name}`, measureNaming(draw));
  report.table(`leaps ${name}`, measureLeaps(draw));
}
if (report.wants("false-alarms")) report.table("false alarms", measureFalseAlarms());
