// Seeded chance, and the seeds to run: PROPERTY_RUNS=200 makes a longer sweep, PROPERTY_SEED sets its start.
import { expect, test } from "vitest";

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 4) }, (_, i) => FIRST_SEED + i);

export class Chance {
  constructor(seed) {
    this.state = Math.imul(seed, 0x2545f491);
  }

  fraction() {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  happens(share) {
    return this.fraction() < share;
  }

  between(lowest, highest) {
    return lowest + Math.floor(this.fraction() * (highest - lowest + 1));
  }

  pick(...choices) {
    return choices[this.between(0, choices.length - 1)];
  }
}

/** Adds up what the runs met, so that a property cannot pass by meeting nothing. */
function addCounts(totals, bench) {
  for (const [what, count] of Object.entries({ ...bench.counts, ms: bench.nowMs }))
    totals[what] = (totals[what] ?? 0) + count;
}

export function property(rule, mustMeet, run) {
  const body = async () => {
    const totals = {};
    const failures = [];
    for (const seed of SEEDS) {
      try {
        addCounts(totals, await run(new Chance(seed), seed));
      } catch (error) {
        if (failures.push(`Seed ${seed}. ${error.message}`) === (process.env.PROPERTY_RUNS ? 20 : 1)) break;
      }
    }
    if (process.env.PROPERTY_RUNS) console.log(rule, totals);
    if (failures.length > 0) throw new Error(failures.join("\n\n"));
    expect(mustMeet.filter((what) => !totals[what])).toEqual([]);
  };
  test(rule, body, 30_000 * SEEDS.length);
}
