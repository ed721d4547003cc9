// Is wear named before moves begin to fail, and is a sound axis left in peace? This file is also each worker's entry.
import { once } from "node:events";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { judge, percentile, printMachine } from "../figures.ts";
import { type SetName, seedsFrom, seedsOf } from "../motion/plants/matrix.ts";
import { type Life, live, type Outcome, UNWORN_MOVES, WEARS, wornShare } from "./trial.ts";

const WEARING_MOVES = UNWORN_MOVES + 3000;
const SOUND_MOVES = 10_000;
const NAMED_SHARE = 0.9;
/** The motion figures' held-out axes, and those from 4001, had a part in the watch's design. */
const HELD_OUT = seedsFrom(5001);

async function liveAll(lives: Life[], workerCount: number): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const work = async (worker: Worker): Promise<void> => {
    for (let life = lives.shift(); life; life = lives.shift()) {
      worker.postMessage(life);
      const [outcome] = (await once(worker, "message")) as Outcome[];
      outcomes.push(outcome);
      console.log(`  ${describe(outcome)}`);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: workerCount }, () => work(new Worker(new URL(import.meta.url)))));
  return outcomes;
}

function describe({ kind, seed, warnings, failures, identificationFailure }: Outcome): string {
  const [warned, [first]] = [
    warnings.map(({ name, move }) => `${name} at move ${move}`).join(", "),
    failures,
  ];
  const failed = first
    ? `${failures.length} failed, the first at ${first.move} (${first.name})`
    : "none failed";
  return `${kind}, seed ${seed}: ${warned || "no warning"}; ${failed}${identificationFailure ? "; not identified" : ""}`;
}

function judgeWear(kind: keyof typeof WEARS, outcomes: readonly Outcome[]): void {
  const named = outcomes.filter(({ warnings }) => warnings.some(({ name }) => name === WEARS[kind].warning));
  // A life ends with that warning, so every failure on record came before it.
  const inTime = named.filter(({ failures }) => failures.length === 0).length;
  const shares = named.map(({ warnings, moves }) => 100 * wornShare(warnings.at(-1)?.move ?? 0, moves));
  const wrong = outcomes.filter(({ warnings }) => warnings.some(({ name }) => name !== WEARS[kind].warning));
  judge(
    `${kind}: named before the first failed move on ${inTime} of ${outcomes.length}, and at all on ${named.length}, at ${percentile(shares, 50).toFixed(0)} % of the wear (latest ${Math.max(...shares).toFixed(0)} %); another part on ${wrong.length}`,
    `${100 * NAMED_SHARE} %`,
    inTime >= NAMED_SHARE * outcomes.length,
  );
}

/** Some ordinary axes miss their tolerance now and then from new, which no warning of wear can foretell. */
async function compareUnworn(outcomes: readonly Outcome[], workerCount: number): Promise<void> {
  const late = outcomes.filter(({ failures }) => failures.length > 0);
  const lives = late.map(({ seed, moves }): Life => ({ seed, kind: "unchanged", moves }));
  const failing = (await liveAll(lives, workerCount)).filter(({ failures }) => failures.length > 0);
  console.log(
    `Of the ${late.length} that failed first, ${failing.length} also fail in as many moves with no wear at all.`,
  );
}

function judgeSound(outcomes: readonly Outcome[]): void {
  const warned = outcomes.filter(({ warnings }) => warnings.length > 0).length;
  const failing = outcomes.filter(({ failures }) => failures.length > 0);
  judge(
    `sound: a warning on ${warned} of ${outcomes.length}, in ${SOUND_MOVES} moves each`,
    "none",
    warned === 0,
  );
  console.log(
    `With no wear, ${failing.flatMap(({ failures }) => failures).length} moves failed, on ${failing.length} axes.`,
  );
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      set: { type: "string", default: "validation" },
      kinds: { type: "string", default: "friction,centre,noise,sound" },
      workers: { type: "string", default: "2" },
    },
  });
  printMachine();
  const seeds = values.set === "held-out" ? HELD_OUT : seedsOf(values.set as SetName);
  for (const kind of values.kinds.split(",") as Life["kind"][]) {
    const moves = kind === "sound" ? SOUND_MOVES : WEARING_MOVES;
    const lives = seeds.map((seed) => ({ seed, kind, moves }));
    const outcomes = await liveAll(lives, Number(values.workers));
    if (kind === "sound") judgeSound(outcomes);
    else if (kind !== "unchanged") {
      judgeWear(kind, outcomes);
      await compareUnworn(outcomes, Number(values.workers));
    }
  }
}

if (isMainThread) await main();
else parentPort?.on("message", (life: Life) => parentPort?.postMessage(live(life)));
