// The Kalman filter's slow states: what is known of each at first, and how far and how fast it may stray.
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";
import { CENTRE_KNOT } from "../valve-curve.ts";
import type { Covariance } from "./covariance.ts";
import type { Estimate } from "./estimate.ts";
import type { Learnt } from "./learnt.ts";
import { STATE, STATES } from "./states.ts";

const { CENTRE, FRICTION, LOAD, OVERLAP, PRESLIDING } = STATE;

interface Drift {
  readonly state: number;
  /** Standard deviations at the start, with an identified model and with the nameplate's. */
  readonly doubts: readonly [measured: number, guessed: number];
  readonly lowest: number;
  readonly highest: number;
  /** A knock or a ringing loop must not teach much. */
  readonly fastestPerS: number;
}

const DRIFTS: readonly Drift[] = [
  { state: LOAD, doubts: [0.1, 0.2], lowest: 1 / 3.6, highest: 3.6, fastestPerS: 40 },
  { state: FRICTION, doubts: [0.05, 0.3], lowest: 0.5, highest: 2, fastestPerS: 5 },
  { state: PRESLIDING, doubts: [1, 1], lowest: 0.003, highest: 0.2, fastestPerS: 100 },
  { state: CENTRE, doubts: [0.01, 0.05], lowest: -0.25, highest: 0.25, fastestPerS: 1 },
  { state: OVERLAP, doubts: [0.05, 0.3], lowest: -0.6, highest: 0.6, fastestPerS: 10 },
];

const MOST_STUCK_FACTOR = 1.1;
/** The dead zone reaches out to the knots of 5 %. */
const EDGE_KNOTS = 4;

export class Adaptation {
  // Set before `learn`.
  innovationMm = 0;
  stepS = 0;
  /** An outside force is at work. It must not pass for a heavier load, which would raise the loop's gain. */
  disturbed = false;
  /** The valve swings widely. With a delay that is off, that too passes for a heavier load, and would feed itself. */
  ringing = false;
  slides = false;
  /** A move is on. A piston that stands on its target shows only that its friction is no less than the force. */
  underWay = false;

  /** Half the width of the model's dead zone. */
  edgeVolts = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private readonly covariance: Covariance;
  private slidFriction = 1;
  private readonly values = new Float64Array(STATES);

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate, covariance: Covariance) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
    this.covariance = covariance;
    this.forget();
  }

  /** What was learnt about one model says nothing of another. */
  forget(): void {
    const { model, values } = this;
    for (const { state, doubts } of DRIFTS) {
      this.covariance.reset(state, doubts[model.measured ? 0 : 1]);
      values[state] = state < CENTRE ? 1 : 0;
    }
    this.slidFriction = 1;
    values[PRESLIDING] = this.tuning.preslidingMm;
    this.edgeVolts =
      (model.curveVolts[CENTRE_KNOT + EDGE_KNOTS] - model.curveVolts[CENTRE_KNOT - EDGE_KNOTS]) / 2;
    this.publish();
  }

  /** After `forget`: goes the share `trust` of the way to what was learnt on this model. The rest is doubt. */
  resume({ frictionFactor, preslidingMm, centreVolts, overlapShare }: Learnt, trust: number): void {
    const { values } = this;
    values[FRICTION] = frictionFactor;
    values[PRESLIDING] = preslidingMm;
    values[CENTRE] = centreVolts;
    values[OVERLAP] = overlapShare;
    for (const { state, doubts, lowest, highest } of DRIFTS) {
      values[state] = Math.min(Math.max(values[state], lowest), highest);
      // The seals' give is in full doubt anyway.
      if (state === LOAD || state === PRESLIDING) continue;
      const way = state === FRICTION ? Math.log(values[state]) : values[state];
      values[state] = state === FRICTION ? Math.exp(trust * way) : trust * way;
      this.covariance.reset(
        state,
        Math.max(doubts[this.model.measured ? 0 : 1], (1 - trust) * Math.abs(way)),
      );
    }
    this.slidFriction = values[FRICTION];
    this.publish();
  }

  /** The model has been told of a new load. */
  forgetLoad(): void {
    this.covariance.reset(LOAD, this.tuning.loadDoubt);
    this.values[LOAD] = 1;
    this.publish();
  }

  learn(): void {
    const { values } = this;
    for (let index = 0; index < DRIFTS.length; index++) {
      const { state, lowest, highest, fastestPerS } = DRIFTS[index];
      if (state === FRICTION && !this.underWay && !this.slides) continue;
      const most = Math.min(fastestPerS * this.stepS, 0.2);
      const raisesGain = (state === LOAD || state === FRICTION) && values[state] > 1;
      const rise = raisesGain && (this.ringing || this.disturbed) ? 0 : most;
      const change = Math.min(Math.max(this.covariance.gains[state] * this.innovationMm, -most), rise);
      const value = state < CENTRE ? values[state] * (1 + change) : values[state] + change;
      values[state] = Math.min(Math.max(value, lowest), highest);
    }
    // A piston that does not move may be clamped or jammed, so that alone teaches little about its friction.
    if (this.slides) this.slidFriction = values[FRICTION];
    values[FRICTION] = Math.min(values[FRICTION], MOST_STUCK_FACTOR * this.slidFriction);
    this.publish();
  }

  private publish(): void {
    const { estimate, values, edgeVolts } = this;
    const { curveVolts } = this.model;
    estimate.loadFactor = values[LOAD];
    estimate.frictionFactor = values[FRICTION];
    estimate.preslidingMm = values[PRESLIDING];
    estimate.centreVolts = values[CENTRE];
    estimate.overlapShare = values[OVERLAP];
    const middleVolts = curveVolts[CENTRE_KNOT];
    for (let knot = 0; knot < curveVolts.length; knot++) {
      const offVolts = Math.min(Math.max(curveVolts[knot] - middleVolts, -edgeVolts), edgeVolts);
      estimate.curveVolts[knot] = curveVolts[knot] + values[CENTRE] + values[OVERLAP] * offVolts;
    }
  }
}
