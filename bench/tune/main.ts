// Searches the values in spc200/motion/tuning.ts on simulated plants, and can write them back.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { Command } from "commander";
import { TUNING, type Tuning } from "../../spc200/motion/tuning.ts";
import { Draws } from "../motion/plants/draws.ts";
import { costOfRun, drawCase } from "./cases.ts";

const SOURCE = new URL("../../../spc200/motion/tuning.ts", import.meta.url);
const NAMES = Object.keys(TUNING) as (keyof Tuning)[];
const PAIRS_A_ROUND = 24;
/** One run that fails must not outweigh all others. */
const WIDEST_DIFFERENCE = 0.6;

/** For what the cost does not see: impacts, a load that changes before a short move, and seals unlike the two models'. */
const RANGES: Partial<Record<keyof Tuning, readonly [number, number]>> = {
  outsideDeviations: [3, 7],
  loadDoubt: [0.12, 1],
  restShare: [0.2, 0.6],
  misfitRadS: [90, 400],
  preslidingMm: [0.008, 0.05],
  stribeckMmS: [3.5, 15],
  learningMmS: [4, 40],
  leapNoises: [2, 6],
  leapLeads: [2, 4],
  wakeShare: [0.6, 1],
};

/** Values are searched as logarithms. */
interface Round {
  readonly centre: readonly number[];
  readonly spread: number;
  readonly seed: number;
  readonly folder: string;
}

interface Slope {
  readonly slopes: number[];
  readonly cost: number;
}

function tuningAt(logs: readonly number[]): Tuning {
  return Object.fromEntries(NAMES.map((name, index) => [name, Math.exp(logs[index])])) as Tuning;
}

/** An evolution strategy: each pair of runs has the same plant and moves, and opposite changes to every value. */
function measureSlope({ centre, spread, seed, folder }: Round): Slope {
  const draws = new Draws(seed);
  const slopes = centre.map(() => 0);
  let cost = 0;
  for (let pair = 0; pair < PAIRS_A_ROUND; pair++) {
    const item = drawCase(draws);
    const signs = centre.map(() => (draws.chance(0.5) ? 1 : -1));
    const [more, less] = [spread, -spread].map((step) =>
      costOfRun(
        item,
        tuningAt(centre.map((log, index) => log + step * signs[index])),
        seed * PAIRS_A_ROUND + pair,
        folder,
      ),
    );
    const difference = WIDEST_DIFFERENCE * Math.tanh((more - less) / WIDEST_DIFFERENCE);
    signs.forEach((sign, index) => {
      slopes[index] += sign * difference;
    });
    cost += (more + less) / 2 / PAIRS_A_ROUND;
  }
  return { slopes, cost };
}

function write(tuning: Tuning): void {
  let text = readFileSync(SOURCE, "utf8");
  for (const name of NAMES)
    text = text.replace(
      new RegExp(`^  ${name}: .*,$`, "m"),
      `  ${name}: ${Number(tuning[name].toPrecision(2))},`,
    );
  writeFileSync(SOURCE, text);
}

async function search(): Promise<void> {
  const flags = new Command("tune")
    .option("--minutes <n>", "how long to search", Number, 10)
    .option("--spread <share>", "by how much each value is varied", Number, 0.15)
    .option("--rate <share>", "the largest usual step", Number, 0.05)
    .option("--seed <n>", "for the plants and moves that are drawn", Number, 1)
    .option("--keep <folder>", "keep the identifications there, for the next search")
    .option("--write", "put the result into spc200/motion/tuning.ts")
    .parse()
    .opts<{ minutes: number; spread: number; rate: number; seed: number; keep?: string; write?: boolean }>();
  const folder = flags.keep ?? mkdtempSync(join(tmpdir(), "spc200-tune-"));
  mkdirSync(folder, { recursive: true });
  const workers = [0, 1].map(() => new Worker(new URL(import.meta.url)));
  const centre = NAMES.map((name) => Math.log(TUNING[name]));
  const mean = [...centre];
  let [seed, rounds, power, costs] = [100_000 * flags.seed, 0, 0, 0];
  const done = (): number => performance.now() / (60_000 * flags.minutes);
  const work = async (worker: Worker): Promise<void> => {
    while (done() < 1) {
      worker.postMessage({ centre, spread: flags.spread, seed: seed++, folder } satisfies Round);
      const [{ slopes, cost }] = (await once(worker, "message")) as [Slope];
      power += (Math.hypot(...slopes) ** 2 / slopes.length - power) / Math.min(++rounds, 10);
      slopes.forEach((slope, index) => {
        centre[index] -= (flags.rate * (1 - 0.7 * done()) * slope) / Math.sqrt(power);
        const [lowest, highest] = RANGES[NAMES[index]] ?? [0, Infinity];
        centre[index] = Math.min(Math.max(centre[index], Math.log(lowest)), Math.log(highest));
        mean[index] += (centre[index] - mean[index]) / Math.min(rounds, 20);
      });
      costs += cost;
      if (rounds % 40 > 0) continue;
      console.log(`Round ${rounds}: a move costs ${(costs / 40).toFixed(3)}`);
      costs = 0;
    }
    await worker.terminate();
  };
  await Promise.all(workers.map(work));
  if (!flags.keep) rmSync(folder, { recursive: true });
  const found = tuningAt(mean);
  for (const name of NAMES) console.log(`${name}: ${TUNING[name]} → ${Number(found[name].toPrecision(2))}`);
  if (flags.write) write(found);
}

if (isMainThread) await search();
else parentPort?.on("message", (round: Round) => parentPort?.postMessage(measureSlope(round)));
