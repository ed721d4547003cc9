// The statistics that the benchmarks share.

export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor((sorted.length * percent) / 100))];
}

export function countsOf(names: readonly string[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

/** The median of each fifth of a run. */
export function fifths(samples: readonly number[]): number[] {
  const size = samples.length / 5;
  return [0, 1, 2, 3, 4].map((index) => percentile(samples.slice(index * size, (index + 1) * size), 50));
}

/** The first fifth is warm-up. Memory never stands quite still, since code is compiled and dropped. */
export function isFlat([, second, , , last]: readonly number[]): boolean {
  return last <= 1.02 * second;
}
