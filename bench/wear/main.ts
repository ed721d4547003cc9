// Is wear named before moves begin to fail, and is a sound axis left in peace? This file is also each worker's entry.
import { once } from "node:events";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { Command, Option } from "commander";
import { percentile } from "../figures.ts";
import { SETS, seedsFrom } from "../motion/plants/matrix.ts";
import { Report, wholeNumber } from "../report.ts";
import { count, figureTable, judged, outOf, type Table, tally } from "../table.ts";
import { type Life, live, type Outcome, UNWORN_MOVES, WEARS, wornShare } from "./trial.ts";

const WEARING_MOVES = UNWORN_MOVES + 3000;
const SOUND_MOVES = 10_000;
const NAMED_SHARE = 0.9;
/** The motion figures' held-out axes, and those from 4001, had a part in the watch's design. */
const SEEDS = { ...SETS, "held-out": seedsFrom(5001) };
/** The target for friction is known to be missed on these, and the page shows that beside the held-out axes. */
const HARDER_SEEDS = seedsFrom(4001);

type WearKind = keyof typeof WEARS;

const WEAR_LABELS: Record<WearKind, string> = {
  friction: "Friction doubles",
  centre: "The valve's centre drifts by 0.3 V",
  noise: "The sensor's noise grows to 3 mV",
};
const WEAR_HEADER = [
  "Wear",
  "Seeds",
  `Named in time (target: ${100 * NAMED_SHARE} %)`,
  "Named at all",
  "Wear by then, median / latest",
  "Another part blamed",
  "Late, and failing without wear too",
];

async function liveAll(lives: Life[], workerCount: number): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const work = async (worker: Worker): Promise<void> => {
    for (let life = lives.shift(); life; life = lives.shift()) {
      worker.postMessage(life);
      const [outcome] = (await once(worker, "message")) as Outcome[];
      outcomes.push(outcome);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: workerCount }, () => work(new Worker(new URL(import.meta.url)))));
  return outcomes;
}

async function wearRow(kind: WearKind, seeds: readonly number[], workerCount: number): Promise<string[]> {
  const livesOf = (some: readonly number[], as: Life["kind"]): Promise<Outcome[]> =>
    liveAll(
      some.map((seed) => ({ seed, kind: as, moves: WEARING_MOVES })),
      workerCount,
    );
  const outcomes = await livesOf(seeds, kind);
  const named = outcomes.filter(({ warnings }) => warnings.some(({ name }) => name === WEARS[kind].warning));
  // A life ends with that warning, so every failure on record came before it.
  const inTime = named.length - failing(named).length;
  const shares = named.map(({ warnings, moves }) => 100 * wornShare(warnings.at(-1)?.move ?? 0, moves));
  const wrong = outcomes.filter(({ warnings }) => warnings.some(({ name }) => name !== WEARS[kind].warning));
  // Some ordinary axes miss their tolerance now and then from new, which no warning of wear can foretell.
  const unworn = await livesOf(
    failing(outcomes).map(({ seed }) => seed),
    "unchanged",
  );
  return [
    WEAR_LABELS[kind],
    `${seeds[0]}–${seeds.at(-1)}`,
    judged(outOf(inTime, seeds.length), inTime >= NAMED_SHARE * seeds.length),
    outOf(named.length, seeds.length),
    named.length === 0 ? "–" : [50, 100].map((at) => `${percentile(shares, at).toFixed(0)} %`).join(" / "),
    count(wrong.length),
    unworn.length === 0 ? "–" : outOf(failing(unworn).length, unworn.length),
  ];
}

function failing(outcomes: readonly Outcome[]): Outcome[] {
  return outcomes.filter(({ failures }) => failures.length > 0);
}

function soundTable(outcomes: readonly Outcome[]): Table {
  const warned = outcomes.filter(({ warnings }) => warnings.length > 0).length;
  const identified = outcomes.filter(({ identificationFailure }) => !identificationFailure).length;
  const failures = outcomes.flatMap((outcome) => outcome.failures.map(({ name }) => name));
  const moves = outcomes.length * SOUND_MOVES;
  const most = Math.max(...outcomes.map((outcome) => outcome.failures.length));
  return figureTable([
    ["Axes identified", outOf(identified, outcomes.length)],
    ["Axes that warned", judged(outOf(warned, outcomes.length), warned === 0), "0"],
    ["Failed moves", outOf(failures.length, moves)],
    ["That is one move in", failures.length === 0 ? "–" : count(moves / failures.length)],
    ["Their faults", tally(failures)],
    ["Axes with a failed move", outOf(failing(outcomes).length, outcomes.length)],
    ["Failed moves of the worst axis", outOf(most, SOUND_MOVES)],
  ]);
}

async function main(): Promise<void> {
  const report = new Report<{ set: keyof typeof SEEDS; kind?: WearKind; workers: number }>(
    new Command("bench:wear")
      .addOption(new Option("--set <name>", "the axes").choices(Object.keys(SEEDS)).default("validation"))
      .addOption(new Option("--kind <name>", "one kind of wear only").choices(Object.keys(WEARS)))
      .option("--workers <count>", "threads", wholeNumber, 2),
    { page: "wear.md", parts: ["worn", "sound"], method: { set: "held-out" }, harmless: ["workers"] },
  );
  const { set, kind, workers } = report.options;
  if (report.wants("worn")) {
    const kinds = kind ? [kind] : (Object.keys(WEARS) as WearKind[]);
    const rows: string[][] = [];
    for (const each of kinds) rows.push(await wearRow(each, SEEDS[set], workers));
    if (set === "held-out" && kinds.includes("friction"))
      rows.push(await wearRow("friction", HARDER_SEEDS, workers));
    report.table("worn", { header: WEAR_HEADER, rows });
  }
  if (report.wants("sound")) {
    const lives = SEEDS[set].map((seed): Life => ({ seed, kind: "sound", moves: SOUND_MOVES }));
    report.table("sound", soundTable(await liveAll(lives, workers)));
  }
}

if (isMainThread) await main();
else parentPort?.on("message", (life: Life) => parentPort?.postMessage(live(life)));
