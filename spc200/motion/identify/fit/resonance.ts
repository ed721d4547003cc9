// Looks in the slide's frequency response for a part of the load that rings on a spring.

import type { Scans } from "../scans.ts";
import type { SensorSurvey } from "../sensor-survey.ts";
import { LeastSquares } from "./least-squares.ts";
import type { Band } from "./response.ts";
import type { WorkBudget } from "./work-budget.ts";

export interface Resonance {
  /** With the piston sliding. */
  readonly hz: number;
  /** Of the whole mass. */
  readonly share: number;
}

/** With the piston held. */
export const SPRUNG_DAMPING = 0.03;
const FEWEST_BANDS = 20;
/** A peak has to have its dip below it among the bands, or an error of the model could pass for one. */
const SIDE_RATIO = 1.4;
const SHARES = [0.08, 0.2, 0.4];
const [LEAST_SHARE, MOST_SHARE] = [0.05, 0.7];
/** The spool, the tubes and the sensor bend the response smoothly: a polynomial with this many terms. */
const TERMS = 3;
const SMOOTH_SPREAD = 0.3;
/** However clean the sensor, the model is this far off. */
const MODEL_ERROR = 0.08;
/** The hum canceller takes these out of the motion too. */
const MAINS_HZ = [50, 60];
const NOTCH_HZ = 0.8;
const WIDE_NOTCH_HZ = 2.5;
/** In units of one band's leftover misfit: how much a resonance has to explain. */
const CLEAR_MISFITS = 40;
const REFINEMENTS = 24;

/** The candidate with the least misfit, if it stands clear of the noise. */
export function* findResonance(
  all: readonly Band[],
  { noiseMm, humMm, humHz }: SensorSurvey,
  budget: WorkBudget,
): Scans<Resonance | undefined> {
  // An uneven track gives a tone at a steady speed. It is there all through the sweep, so it counts as noise.
  const bands = all
    .filter(({ hz }) => MAINS_HZ.every((mainsHz) => Math.abs(hz - mainsHz) > NOTCH_HZ))
    .filter(({ hz }) => humMm < noiseMm || Math.abs(hz - humHz) > WIDE_NOTCH_HZ)
    .map((band) => ({
      ...band,
      weight: band.worth / (Math.max(noiseMm ** 2, band.strayMm2) / band.weight + MODEL_ERROR ** 2),
    }));
  if (bands.length < FEWEST_BANDS) return undefined;
  yield;
  const judge = new Judge(bands);
  let best = { hz: 0, share: 0, damping: 0, misfit: Number.POSITIVE_INFINITY };
  function* consider(hz: number, share: number, damping: number): Scans {
    const misfit = judge.misfit(hz, share, damping);
    const isInside = hz > SIDE_RATIO * bands[0].hz && hz < bands[bands.length - 1].hz;
    if (isInside && misfit < best.misfit && share < MOST_SHARE && damping < 0.3)
      best = { hz, share, damping, misfit };
    if (budget.spend(bands.length)) yield;
  }
  for (const { hz } of bands) for (const share of SHARES) yield* consider(hz, share, 0.05);
  for (let round = 0, step = 0.3; round < REFINEMENTS; round++, step *= 0.87) {
    for (const factor of [1 + step, 1 / (1 + step)]) {
      yield* consider(best.hz * factor ** 0.1, best.share, best.damping);
      yield* consider(best.hz, best.share * factor, best.damping);
      yield* consider(best.hz, best.share, Math.max(best.damping * factor, SPRUNG_DAMPING / 2));
    }
  }
  const worth = bands.reduce((sum, band) => sum + band.worth, 0);
  const explained = (judge.misfit(best.hz, 0, best.damping) - best.misfit) / (best.misfit / worth);
  return explained > CLEAR_MISFITS && best.share > LEAST_SHARE
    ? { hz: best.hz, share: best.share }
    : undefined;
}

/**
 * With r the frequency over the resonance's:
 *
 *     response = smooth(frequency) · (1 − share / (1 − share) · r² / (1 − r² + 2j · damping · r))
 */
class Judge {
  private readonly bands: readonly Band[];
  private readonly squares = new LeastSquares(2 * TERMS);

  constructor(bands: readonly Band[]) {
    this.bands = bands;
  }

  /** The weighted squares that the best smooth factor leaves. */
  misfit(hz: number, share: number, damping: number): number {
    const { bands, squares } = this;
    squares.clear();
    for (let index = 0; index < bands.length; index++) {
      const band = bands[index];
      const ratio = band.hz / hz;
      const [stiff, damped] = [1 - ratio * ratio, 2 * damping * ratio];
      const ringing = (share * ratio * ratio) / ((1 - share) * (stiff * stiff + damped * damped));
      const [real, imaginary] = [1 - ringing * stiff, ringing * damped];
      squares.weight = band.weight;
      for (let part = 0; part < 2; part++) {
        for (let term = 0, power = 1; term < TERMS; term++, power *= band.hz / 50 - 1) {
          squares.row[2 * term] = power * (part === 0 ? real : imaginary);
          squares.row[2 * term + 1] = power * (part === 0 ? -imaginary : real);
        }
        squares.value = part === 0 ? band.real : band.imaginary;
        squares.add();
      }
    }
    for (let i = 0; i < 2 * TERMS; i++) squares.expect(i, i === 0 ? 1 : 0, 1 / SMOOTH_SPREAD ** 2);
    return squares.solve();
  }
}
