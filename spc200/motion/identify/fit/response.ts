// The slide's frequency response to the modelled force, from the stretches with a swept flow.
import type { Log, Stretch } from "../log.ts";
import type { Scans } from "../scans.ts";
import type { FittedModel } from "./fitted-model.ts";
import { ForceModel } from "./force-model.ts";
import { slidingWay } from "./sliding.ts";
import type { WorkBudget } from "./work-budget.ts";

export const LOWEST_HZ = 17;
const BAND_HZ = 0.8;
const HIGHEST_HZ = 105;
const HIGHEST_SHARE_OF_SAMPLING = 0.22;
const GRID_S = 0.001;
const WINDOW_S = 0.04;
/** A leg fades in and out over this long, so that the steps of friction at its ends stay out. */
const FADE_S = 0.05;
const SHORTEST_LEG_S = 0.15;

export interface Band {
  readonly hz: number;
  /** The slide's acceleration over the force: about 1 for a rigid load. */
  real: number;
  imaginary: number;
  /** The inverse of the variance that 1 mm of white noise on the sensor would give it. */
  weight: number;
  /** The variance of a white noise as strong as the motion here that the force does not explain. */
  strayMm2: number;
  /** From 0 to 1. Short legs blur each band into its neighbours, so that it counts for less than one. */
  worth: number;
}

/** Second differences on an even grid, which leave the steady run out. */
interface Leg {
  readonly slideMm: number[];
  readonly forceMmS2: number[];
}

export function highestHz(sampleStepS: number): number {
  return Math.min(HIGHEST_HZ, HIGHEST_SHARE_OF_SAMPLING / sampleStepS);
}

export function* measureResponse(log: Log, estimate: FittedModel, budget: WorkBudget): Scans<Band[]> {
  const stretches = log.stretchesOf(["sweep"]);
  if (stretches.length === 0) return [];
  const legs: Leg[] = [];
  for (const stretch of stretches) yield* collectLegs(log, estimate, stretch, budget, legs);
  const bands: Band[] = [];
  const sums = new Float64Array(4);
  for (let hz = LOWEST_HZ; hz < highestHz(log.sampleStepS(stretches[0])); hz += BAND_HZ) {
    const band = { hz, real: 0, imaginary: 0, weight: 0, strayMm2: 0, worth: 0 };
    const turn = 2 * Math.PI * hz * GRID_S;
    const radS2 = (2 * Math.PI * hz) ** 2;
    let power = 0;
    for (const leg of legs) {
      transform(leg, turn, sums);
      const share = 1 / leg.slideMm.length;
      band.real += share * (sums[0] * sums[2] + sums[1] * sums[3]);
      band.imaginary += share * (sums[1] * sums[2] - sums[0] * sums[3]);
      const legPower = share * (sums[2] ** 2 + sums[3] ** 2);
      power += legPower;
      band.strayMm2 += share * (sums[0] ** 2 + sums[1] ** 2);
      band.worth += legPower * Math.min(BAND_HZ * leg.slideMm.length * GRID_S, 1);
      if (budget.spend(leg.slideMm.length >> 4)) yield;
    }
    if (!(power > 0)) continue;
    const bend = 2 - 2 * Math.cos(turn);
    band.strayMm2 -= (band.real ** 2 + band.imaginary ** 2) / power;
    band.strayMm2 /= Math.max(legs.length - 1, 1) * bend ** 2;
    band.real *= -radS2 / power;
    band.imaginary *= -radS2 / power;
    band.worth /= power;
    band.weight = power / (radS2 * bend) ** 2;
    bands.push(band);
  }
  yield;
  return bands;
}

/** A leg is a run of windows in which the piston slid one way. */
function* collectLegs(
  log: Log,
  estimate: FittedModel,
  stretch: Stretch,
  budget: WorkBudget,
  legs: Leg[],
): Scans {
  const { sampleS, sampleMm } = log;
  const length = Math.max(Math.round(WINDOW_S / log.sampleStepS(stretch)), 5);
  const force = new ForceModel(log, estimate.nameplate, estimate.values);
  force.startAt(stretch.first);
  let leg: Leg = { slideMm: [], forceMmS2: [] };
  let legWay = 0;
  let gridS = sampleS[stretch.first];
  for (let start = stretch.first; start < stretch.end; start += length) {
    const way = start + length < stretch.end ? slidingWay(log, start, length + 1) : 0;
    if (way !== legWay) {
      if (leg.slideMm.length * GRID_S > SHORTEST_LEG_S) {
        for (const values of [leg.slideMm, leg.forceMmS2]) {
          yield;
          turnIntoFadedBends(values);
        }
        legs.push(leg);
      }
      leg = { slideMm: [], forceMmS2: [] };
      legWay = way;
    }
    for (let i = start + 1; i <= start + length && i < stretch.end; i++) {
      const earlierMmS2 = force.forceMmS2;
      force.advanceTo(i);
      for (; gridS < sampleS[i]; gridS += GRID_S) {
        if (way === 0) continue;
        const share = (gridS - sampleS[i - 1]) / (sampleS[i] - sampleS[i - 1]);
        leg.slideMm.push(sampleMm[i - 1] + share * (sampleMm[i] - sampleMm[i - 1]));
        leg.forceMmS2.push(earlierMmS2 + share * (force.forceMmS2 - earlierMmS2));
      }
    }
    if (budget.spend(2 * length)) yield;
  }
}

function turnIntoFadedBends(values: number[]): void {
  const count = values.length - 2;
  for (let i = 0; i < count; i++) {
    const fade = Math.min((Math.min(i, count - 1 - i) * GRID_S) / FADE_S, 1);
    values[i] = (values[i + 2] - 2 * values[i + 1] + values[i]) * fade * fade * (3 - 2 * fade);
  }
  values.length = count;
}

/** Fourier's sums at one frequency: the slide's real and imaginary part, then the force's. */
function transform({ slideMm, forceMmS2 }: Leg, turn: number, sums: Float64Array): void {
  const turnCosine = Math.cos(turn);
  const turnSine = Math.sin(turn);
  let cosine = 1;
  let sine = 0;
  sums.fill(0);
  for (let i = 0; i < slideMm.length; i++) {
    sums[0] += slideMm[i] * cosine;
    sums[1] -= slideMm[i] * sine;
    sums[2] += forceMmS2[i] * cosine;
    sums[3] -= forceMmS2[i] * sine;
    const turned = cosine * turnCosine - sine * turnSine;
    sine = sine * turnCosine + cosine * turnSine;
    cosine = turned;
  }
}
