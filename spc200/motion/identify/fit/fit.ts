// Fits the axis's model to a log, a slice each scan.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import type { AxisModel } from "../../model.ts";
import { type Log, PARTS, type Part, type Stretch } from "../log.ts";
import { clamp, type Scans } from "../scans.ts";
import { type FittedModel, FRICTION_MM_S2, UNKNOWNS, VISCOUS_PER_S } from "./fitted-model.ts";
import { FlowCurve } from "./flow-curve.ts";
import { ForceModel } from "./force-model.ts";
import { LeastSquares } from "./least-squares.ts";
import type { Resonance } from "./resonance.ts";
import { slidingWay } from "./sliding.ts";
import { SprungMass } from "./sprung-mass.ts";
import type { WorkBudget } from "./work-budget.ts";

const FEWEST_WINDOW_SAMPLES = 4;
/** Heat, which the model lacks, adds up over a longer gap. */
const LONGEST_GAP_S = 2.5;
/** Neighbouring rows share their errors, so each says less than an independent one would. */
const ROW_WORTH = 0.25;
/** Of the nameplate model's, which is on the low side. */
const [FULL_FLOW, FULL_FLOW_SPREAD] = [1.2, 0.15];
/** The slot after the derivatives: the acceleration that the model leaves unexplained. */
const MISFIT = UNKNOWNS;

export interface FitOrder {
  readonly stretches: readonly Stretch[];
  readonly windowS: (part: Part) => number;
  readonly rounds: number;
  /** It shortens the way. */
  readonly guess?: FittedModel;
  readonly resonance?: Resonance;
}

/**
 * Gauss-Newton on the force balance. Both sides are averaged over short windows, which tames the noise of
 * the acceleration. Only windows in which the piston slides count, so no model of sticking is needed, and
 * each is compared with the one before, so the pressures at the start are not needed either.
 */
export class Fit {
  /** How many pairs of windows the last fit rested on. */
  rows = 0;

  private readonly log: Log;
  private readonly budget: WorkBudget;
  private readonly squares = new LeastSquares(UNKNOWNS);
  private readonly values = new Float64Array(UNKNOWNS);
  private readonly curve = new FlowCurve(this.values);
  private readonly force: ForceModel;
  private readonly sprung: SprungMass;
  private readonly window = new Float64Array(UNKNOWNS + 1);
  private readonly previous = new Float64Array(UNKNOWNS + 1);
  private previousS = 0;
  /** By part: each counts by how well the model described it in the round before. */
  private readonly typicalMisfitsMmS2 = new Float64Array(PARTS.length);
  private readonly sumMisfitsMmS2 = new Float64Array(PARTS.length);
  private readonly partRows = new Int32Array(PARTS.length);

  constructor(log: Log, nameplate: AxisModel, budget: WorkBudget) {
    this.log = log;
    this.budget = budget;
    this.force = new ForceModel(log, nameplate, this.values);
    this.sprung = new SprungMass(log);
  }

  *improve(estimate: FittedModel, order: FitOrder): Scans {
    const { values } = this;
    values.set((order.guess ?? estimate).values);
    for (let i = 0; i < UNKNOWNS; i++) if (estimate.held[i]) values[i] = estimate.values[i];
    this.typicalMisfitsMmS2.fill(estimate.nameplate.frictionMmS2 / 2);
    for (let round = 0; round < order.rounds; round++) {
      this.squares.clear();
      this.sumMisfitsMmS2.fill(0);
      this.partRows.fill(0);
      for (const stretch of order.stretches) yield* this.addRows(stretch, order);
      this.rows = this.partRows.reduce((sum, rows) => sum + rows);
      if (this.rows === 0) return;
      this.partRows.forEach((rows, part) => {
        if (rows > 0) this.typicalMisfitsMmS2[part] = Math.max(this.sumMisfitsMmS2[part] / rows, 1);
      });
      yield;
      this.step(estimate);
      yield;
    }
    estimate.values.set(values);
  }

  private *addRows(stretch: Stretch, order: FitOrder): Scans {
    const { log } = this;
    const { part, first, end } = stretch;
    const length = Math.max(
      Math.round(order.windowS(part) / log.sampleStepS(stretch)),
      FEWEST_WINDOW_SAMPLES,
    );
    this.force.startAt(first);
    this.sprung.startAt(first, order.resonance);
    this.previousS = Number.NEGATIVE_INFINITY;
    for (let start = first; start + length + 1 < end; start += length) {
      this.averageWindow(start, length);
      this.compareWindow(start, length, PARTS.indexOf(part));
      if (this.budget.spend(length)) yield;
    }
  }

  /** An unknown that would pass its bound is held there, and the others are solved for again. */
  private step(estimate: FittedModel): void {
    const { values, squares } = this;
    const { spreads, lowest, highest } = estimate;
    for (let i = 0; i < UNKNOWNS; i++) squares.expect(i, estimate.values[i] - values[i], 1 / spreads[i] ** 2);
    this.expectFullFlow(estimate.nameplate);
    const within = (i: number): number => clamp(values[i] + squares.solution[i], lowest[i], highest[i]);
    squares.solve();
    for (let i = 0; i < UNKNOWNS; i++)
      if (within(i) !== values[i] + squares.solution[i])
        squares.expect(i, within(i) - values[i], 1e10 / spreads[i] ** 2);
    squares.solve();
    for (let i = 0; i < UNKNOWNS; i++) values[i] = within(i);
    this.curve.keepRising();
  }

  /** Where low limits keep a run from the wide openings, this carries the curve on to the valve's rating. */
  private expectFullFlow({ flowSpeedMmS }: AxisModel): void {
    const { curve, squares } = this;
    for (const sign of [-1, 1]) {
      curve.volts = sign * SAFE_VALVE_VOLTS;
      curve.weight = 1;
      curve.evaluate(squares.row.fill(0));
      squares.value = sign * FULL_FLOW * flowSpeedMmS - curve.flowMmS;
      // The rating may be wrongly stated, so a curve that is far from it pulls no harder.
      squares.weight = 1 / ((FULL_FLOW_SPREAD * flowSpeedMmS) ** 2 + (squares.value / 2) ** 2);
      squares.add();
    }
  }

  /** Over the `length` samples after `start`. */
  private averageWindow(start: number, length: number): void {
    const { window, values, force, sprung } = this;
    const { slopes } = force;
    const { sampleS, sampleMm } = this.log;
    const durationS = sampleS[start + length + 1] - sampleS[start];
    let sumWeights = 0;
    window.fill(0);
    for (let i = start + 1; i <= start + length; i++) {
      force.advanceTo(i);
      if (sprung.share > 0) sprung.advanceTo(i);
      const beforeS = sampleS[i] - sampleS[i - 1];
      const afterS = sampleS[i + 1] - sampleS[i];
      const beforeMmS = (sampleMm[i] - sampleMm[i - 1]) / beforeS;
      const afterMmS = (sampleMm[i + 1] - sampleMm[i]) / afterS;
      const speedMmS = (beforeMmS * afterS + afterMmS * beforeS) / (beforeS + afterS);
      const slideMmS2 = (2 * (afterMmS - beforeMmS)) / (beforeS + afterS);
      const accelMmS2 = slideMmS2 + sprung.share * (sprung.accelMmS2 - slideMmS2);
      const share = (sampleS[i] - sampleS[start]) / durationS;
      const weight = (share * (1 - share)) ** 2 * (beforeS + afterS);
      slopes[VISCOUS_PER_S] = -speedMmS;
      for (let j = 0; j < UNKNOWNS; j++) window[j] += weight * slopes[j];
      window[MISFIT] += weight * (accelMmS2 - force.forceMmS2 + values[VISCOUS_PER_S] * speedMmS);
      sumWeights += weight;
    }
    for (let j = 0; j <= MISFIT; j++) window[j] /= sumWeights;
  }

  /** Adds a row, if the piston slid one way all through the window. */
  private compareWindow(start: number, length: number, part: number): void {
    const { window, previous, squares } = this;
    const { sampleS } = this.log;
    const way = slidingWay(this.log, start, length + 2);
    if (way === 0) return;
    window[FRICTION_MM_S2] = -way;
    window[MISFIT] += way * this.values[FRICTION_MM_S2];
    this.force.offsetMmS2 = window[MISFIT];
    this.force.anchor();
    if (sampleS[start] - this.previousS < LONGEST_GAP_S) {
      for (let j = 0; j < UNKNOWNS; j++) squares.row[j] = window[j] - previous[j];
      squares.value = window[MISFIT] - previous[MISFIT];
      // Cauchy's weights: a knock, or a stretch that the model cannot describe, counts for little.
      squares.weight = ROW_WORTH / (this.typicalMisfitsMmS2[part] ** 2 + (squares.value / 3) ** 2);
      squares.add();
      this.sumMisfitsMmS2[part] += Math.abs(squares.value);
      this.partRows[part]++;
    }
    previous.set(window);
    this.previousS = sampleS[start];
  }
}
