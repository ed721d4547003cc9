// Tells from a log whether the piston slid.
import type { Log } from "../log.ts";

/** Slower than this, friction is neither constant nor known. */
const SLIDING_MM_S = 17;
const BLOCKS = 5;

/**
 * The way (±1) that it went all through `count` samples, else 0. Means over blocks are compared, so that
 * noise does not pick the windows.
 */
export function slidingWay({ sampleS, sampleMm, sensor }: Log, first: number, count: number): number {
  const way = sampleMm[first + count - 1] > sampleMm[first] ? 1 : -1;
  const doubtMm = sensor.noiseMm * Math.sqrt((2 * BLOCKS) / count);
  let earlierS = 0;
  let earlierMm = 0;
  for (let block = 0; block < BLOCKS; block++) {
    const from = first + Math.floor((block * count) / BLOCKS);
    const to = first + Math.floor(((block + 1) * count) / BLOCKS);
    let meanS = 0;
    let meanMm = 0;
    for (let i = from; i < to; i++) {
      meanS += sampleS[i] / (to - from);
      meanMm += sampleMm[i] / (to - from);
    }
    if (block > 0 && way * (meanMm - earlierMm) < Math.max(SLIDING_MM_S * (meanS - earlierS), doubtMm))
      return 0;
    earlierS = meanS;
    earlierMm = meanMm;
  }
  return way;
}
