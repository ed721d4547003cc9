// Tunes the PID baseline for one plant, by trying gains on that very plant.
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { drawMoves } from "./moves.ts";
import type { PidGains } from "./pid.ts";
import type { PlantSpec } from "./plants/matrix.ts";
import { runTrial } from "./trial.ts";

const PROBE_MOVES = 6;
const PROBE_WATCH_S = 0.4;

const VARIATIONS: readonly ((gains: PidGains) => Partial<PidGains>[])[] = [
  ({ proportionalPerS }) => [1, 4].map((perS) => ({ integralPerS2: perS * proportionalPerS })),
  () => [{ restBandMm: 0 }, { restBandMm: 0.15 }],
  () => [{ feedForward: 0.65 }, { feedForward: 1.05 }],
  () => [{ derivativeLagS: 0.002 }],
  ({ proportionalPerS }) => [0.7, 1.4].map((factor) => ({ proportionalPerS: factor * proportionalPerS })),
  ({ derivative }) => [0.65, 1.5].map((factor) => ({ derivative: factor * (1 + derivative) - 1 })),
];

/** A coarse grid of P and D, then each setting in turn. */
export function tunePid(spec: PlantSpec, measurements: Measurements | undefined): PidGains {
  const moves = drawMoves(spec.settings, spec.truth.startMm, PROBE_MOVES, spec.seed);
  let best = {
    proportionalPerS: 0,
    integralPerS2: 0,
    derivative: 0,
    derivativeLagS: 0,
    feedForward: 0.9,
    restBandMm: 0.08,
  };
  let leastCost = Number.POSITIVE_INFINITY;
  const attempt = (pid: PidGains): void => {
    const { records } = runTrial(spec, { moves, watchS: PROBE_WATCH_S, identify: false, measurements, pid });
    let cost = 0;
    for (const { fault, watchedErrorMm, overshootMm, durationS } of records) {
      const missed = fault !== undefined || watchedErrorMm > spec.settings.toleranceMm;
      cost += (missed ? 2 : 0) + Math.log1p(5 * watchedErrorMm) + Math.log1p(overshootMm) + durationS;
    }
    if (cost < leastCost) [best, leastCost] = [pid, cost];
  };
  for (const derivative of [0, 1, 3, 8, 20, 50]) {
    // The loop's slow pole lies near P / (1 + D), so P is tried in step with D.
    for (const polePerS of [2, 4.5, 10])
      attempt({ ...best, proportionalPerS: polePerS * (1 + derivative), derivative });
  }
  for (const vary of VARIATIONS) for (const change of vary(best)) attempt({ ...best, ...change });
  return best;
}
