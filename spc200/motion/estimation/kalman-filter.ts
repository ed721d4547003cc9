// An extended Kalman filter for the motion, and for what drifts: the flow, the load, friction and the valve's centre.
import type { AxisModel } from "../model.ts";
import type { Factors, Tuning } from "../tuning.ts";
import { CENTRE_KNOT, CurvePoint } from "../valve-curve.ts";
import { Covariance, type Link } from "./covariance.ts";
import { Dynamics, RING_DAMPING } from "./dynamics.ts";
import type { Estimate } from "./estimate.ts";
import type { Sample } from "./sample.ts";

// The load, friction and presliding are states as logarithms.
const [
  POSITION,
  SPEED,
  FORCE,
  SEAL,
  BIAS,
  LOAD,
  FRICTION,
  PRESLIDING,
  CENTRE,
  OVERLAP,
  LEAK,
  SPRUNG_SPEED,
  SPRUNG_ACCEL,
] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const STATES = 13;

/** In the order in which `predict` gives their slopes. */
const LINKS: readonly Link[] = [
  [POSITION, SPEED],
  [FORCE, SPEED],
  [FORCE, BIAS],
  [FORCE, CENTRE],
  [SPRUNG_ACCEL, SPEED],
  [SPRUNG_ACCEL, SPRUNG_SPEED],
  [SPRUNG_ACCEL, SPRUNG_ACCEL],
  [SPEED, SPEED],
  [SPEED, FORCE],
  [SPEED, SEAL],
  [SPEED, LOAD],
  [SPEED, FRICTION],
  [SPEED, PRESLIDING],
  [SPEED, SPRUNG_ACCEL],
  [SEAL, SEAL],
  [SEAL, SPEED],
  [SEAL, FRICTION],
  [SEAL, PRESLIDING],
  [SPRUNG_SPEED, SPRUNG_ACCEL],
  [POSITION, SPEED],
  [BIAS, BIAS],
  [FORCE, OVERLAP],
  [FORCE, LEAK],
];

const WIDEST_LOAD_FACTOR = 3.6;
const WIDEST_FRICTION_FACTOR = 2;
const WIDEST_CENTRE_VOLTS = 0.25;
/** Wear, as a standard deviation after a second of motion. */
const FRICTION_WANDER = 0.02;
const CENTRE_WANDER_VOLTS = 0.003;
const INNOVATION_LAG_S = 0.003;

export class KalmanFilter {
  readonly dynamics: Dynamics;
  private readonly valve = new CurvePoint();
  sliding = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly factors: Factors;
  private readonly sample: Sample;
  private readonly estimate: Estimate;
  readonly covariance = new Covariance(STATES, LINKS);
  /** The innovation's recent mean. A white one averages out; one that does not is a force that the model lacks. */
  private meanInnovationMm = 0;
  private surpriseMm = 0;

  constructor(model: AxisModel, tuning: Tuning, factors: Factors, sample: Sample, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.factors = factors;
    this.sample = sample;
    this.estimate = estimate;
    this.dynamics = new Dynamics(model, tuning, estimate);
  }

  /** From the latest sample, with nothing kept of the motion before it. */
  restart(speedMmS: number): void {
    const { estimate, covariance, model } = this;
    const { now } = estimate;
    for (const state of [POSITION, SPEED, FORCE, SEAL, BIAS, SPRUNG_SPEED, SPRUNG_ACCEL])
      covariance.clear(state);
    now.positionMm = this.sample.mm;
    now.speedMmS = speedMmS;
    now.sprungMmS = speedMmS;
    now.sprungMmS2 = 0;
    now.sealMmS2 = Math.sign(speedMmS) * model.frictionMmS2;
    now.forceMmS2 = now.sealMmS2 + model.viscousPerS * speedMmS;
    estimate.biasMmS = 0;
    covariance.cells[POSITION * (STATES + 1)] = (2 * this.sample.noiseMm) ** 2;
    covariance.cells[SPEED * (STATES + 1)] = (speedMmS / 4) ** 2;
    covariance.cells[FORCE * (STATES + 1)] = (model.frictionMmS2 / 4) ** 2;
    this.meanInnovationMm = 0;
    this.surpriseMm = 0;
  }

  /** The model has changed, so what was learnt about the old one is void. */
  forget(measured: boolean): void {
    const { estimate, covariance } = this;
    for (const state of [LOAD, FRICTION, PRESLIDING, CENTRE, OVERLAP, LEAK]) covariance.clear(state);
    estimate.loadFactor = 1;
    estimate.frictionFactor = 1;
    estimate.centreVolts = 0;
    estimate.overlapShare = 0;
    estimate.leakFactor = 1;
    covariance.cells[LEAK * (STATES + 1)] = this.tuning.leakDoubt ** 2;
    this.shiftCurve();
    covariance.cells[OVERLAP * (STATES + 1)] = (measured ? this.tuning.overlapDoubt : 0.3) ** 2;
    estimate.preslidingMm = this.tuning.preslidingMm;
    covariance.cells[PRESLIDING * (STATES + 1)] = this.tuning.preslidingDoubt ** 2;
    covariance.cells[FRICTION * (STATES + 1)] = (measured ? 0.05 : 0.3) ** 2;
    covariance.cells[CENTRE * (STATES + 1)] = (measured ? 0.01 : 0.05) ** 2;
  }

  /** One step, whose length and opening `dynamics` has been given. */
  predict(): void {
    const { model, tuning, estimate, dynamics, valve } = this;
    const { slopes, added, cells } = this.covariance;
    const { now, springPerS2 } = estimate;
    const { stepS } = dynamics;
    const { speedMmS, sealMmS2 } = now;
    dynamics.step(now);
    const { kept, forceGainS, sealGainS, dryMmS2, flowMmS } = dynamics;
    const sliding = Math.min((now.sealMmS2 / dryMmS2) ** 2, 1);
    this.sliding = sliding;
    // A force that is in doubt may be more than the seals hold, so they count as softer.
    const doubt = cells[FORCE * (STATES + 1)] / (dryMmS2 * dryMmS2);
    const sealPerS = dynamics.sealPerS / (1 + tuning.softening * doubt) ** 2;
    const passed = 1 / (1 + sealGainS * sealPerS);
    const keptBias = 1 / (1 + stepS / tuning.biasS);
    estimate.biasMmS *= keptBias;

    // Slow motion is all friction, and would teach nonsense.
    const moving = speedMmS ** 2 / (speedMmS ** 2 + tuning.learningAboveMmS ** 2);
    const learning = sliding * moving;
    const wearing = this.surpriseMm > 0 ? 0 : learning;
    const ring = model.sprungRadS ** 2 * stepS;
    slopes[0] = stepS / 2;
    slopes[1] = -springPerS2 * stepS;
    slopes[2] = springPerS2 * stepS;
    valve.opening = dynamics.opening;
    valve.findVolts(estimate.curveVolts);
    slopes[22] = springPerS2 * stepS * estimate.leakMmS;
    slopes[3] =
      -(wearing + tuning.restLearning * (1 - moving)) *
      springPerS2 *
      stepS *
      model.flowSpeedMmS *
      valve.slopePerVolt;
    const edgeVolts = (model.curveVolts[CENTRE_KNOT + 4] - model.curveVolts[CENTRE_KNOT - 4]) / 2;
    const offVolts = (valve.volts - estimate.curveVolts[CENTRE_KNOT]) / (1 + estimate.overlapShare);
    slopes[21] = slopes[3] * Math.min(Math.max(offVolts, -edgeVolts), edgeVolts);
    slopes[4] = ring;
    slopes[5] = -ring;
    slopes[6] = 1 - 2 * RING_DAMPING * model.sprungRadS * stepS;
    const bentMmS2 = (now.sealMmS2 - sealMmS2) * kept;
    const rubbedMmS2 = wearing * (1 - kept) * dryMmS2;
    slopes[7] = passed * (1 - forceGainS * model.viscousPerS);
    slopes[8] = passed * forceGainS;
    slopes[9] = -passed * (forceGainS - sealGainS * (1 - kept));
    slopes[10] =
      -learning *
      passed *
      (now.speedMmS - speedMmS + (model.sprungShare / (1 - model.sprungShare)) * now.sprungMmS2 * stepS);
    slopes[11] = -passed * sealGainS * rubbedMmS2;
    slopes[12] = passed * sealGainS * bentMmS2;
    slopes[13] = -passed * forceGainS * model.sprungShare * estimate.loadFactor;
    slopes[14] = kept;
    slopes[15] = sealPerS;
    slopes[16] = rubbedMmS2;
    slopes[17] = -bentMmS2;
    slopes[18] = ring > 0 ? stepS : 0;
    slopes[19] = stepS / 2;
    slopes[20] = keptBias;

    const frictionMmS2 = model.frictionMmS2;
    const biasMmS =
      (model.measured ? 1 : tuning.guessedBiasFactor) *
      (tuning.biasShare * Math.abs(flowMmS) + tuning.leastBiasShare * model.flowSpeedMmS);
    const surpriseMmS2 = this.surpriseMm * tuning.surpriseRadS ** 2 * estimate.loadFactor;
    added[POSITION] =
      (tuning.creepMm ** 2 + tuning.slipMm ** 2 * Math.min(doubt + sliding, 1) * kept) * stepS;
    added[SEAL] = (tuning.sealDoubt * dryMmS2) ** 2 * (1 - kept) * kept;
    added[PRESLIDING] = tuning.preslidingWander ** 2 * Math.abs(bentMmS2 / dryMmS2);
    added[FORCE] =
      stepS *
      (frictionMmS2 ** 2 * (tuning.restingForceWander ** 2 + sliding * tuning.slidingForceWander ** 2) +
        tuning.flowDoubtS * (springPerS2 * (flowMmS - speedMmS)) ** 2 +
        surpriseMmS2 * surpriseMmS2 * 1000);
    added[BIAS] = biasMmS * biasMmS * (1 - keptBias * keptBias);
    // A load is changed while the axis stands.
    const loadRoom = Math.max(tuning.loadDoubt ** 2 - cells[LOAD * (STATES + 1)], 0);
    added[LOAD] = stepS * (moving * tuning.loadWander ** 2 + (1 - moving) ** 8 * loadRoom * 3);
    added[FRICTION] = stepS * wearing * FRICTION_WANDER ** 2;
    added[OVERLAP] = stepS * wearing * tuning.overlapWander ** 2;
    added[LEAK] = stepS * wearing * FRICTION_WANDER ** 2;
    added[CENTRE] = stepS * wearing * CENTRE_WANDER_VOLTS ** 2;
    added[SPRUNG_ACCEL] = ring > 0 ? stepS * sliding * (tuning.ringWander * frictionMmS2) ** 2 : 0;
    this.covariance.predict();
  }

  /** With the latest sample. */
  correct(): void {
    const { sample, estimate, covariance, tuning } = this;
    const { gains, cells } = covariance;
    const { now } = estimate;
    const noiseMm2 = sample.noiseMm ** 2 + (now.speedMmS * sample.jitterS) ** 2;
    const innovationMm = sample.mm - now.positionMm;
    const taken = sample.stepS / (sample.stepS + INNOVATION_LAG_S);
    covariance.measurementVariance = noiseMm2 * this.factors.filter ** 2;
    const whiteMm = Math.sqrt(((cells[POSITION] + covariance.measurementVariance) * taken) / (2 - taken));
    this.meanInnovationMm += taken * (innovationMm - this.meanInnovationMm);
    this.surpriseMm = Math.max(Math.abs(this.meanInnovationMm) - tuning.surpriseDeviations * whiteMm, 0);

    covariance.correct();
    now.positionMm += gains[POSITION] * innovationMm;
    now.speedMmS += gains[SPEED] * innovationMm;
    now.forceMmS2 += gains[FORCE] * innovationMm;
    // The seals hold no more than their friction. The motion shows only the force beyond theirs.
    const sealMmS2 = now.sealMmS2 + gains[SEAL] * innovationMm;
    const mostMmS2 = Math.abs(this.dynamics.dryMmS2);
    now.sealMmS2 = Math.min(Math.max(sealMmS2, -mostMmS2), mostMmS2);
    now.forceMmS2 += now.sealMmS2 - sealMmS2;
    now.sprungMmS += gains[SPRUNG_SPEED] * innovationMm;
    now.sprungMmS2 += gains[SPRUNG_ACCEL] * innovationMm;
    estimate.biasMmS += gains[BIAS] * innovationMm;
    const { stepS } = sample;
    const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);
    estimate.preslidingMm = clamp(
      estimate.preslidingMm * (1 + clamp(gains[PRESLIDING] * innovationMm, -0.1, 0.1)),
      tuning.leastPreslidingMm,
      0.2,
    );
    const rise = this.surpriseMm > 0 ? 0 : tuning.loadRisePerS * stepS;
    estimate.loadFactor = clamp(
      estimate.loadFactor * (1 + clamp(gains[LOAD] * innovationMm, -0.1, rise)),
      1 / WIDEST_LOAD_FACTOR,
      WIDEST_LOAD_FACTOR,
    );
    const most = tuning.frictionPerS * stepS;
    estimate.frictionFactor = clamp(
      estimate.frictionFactor * (1 + clamp(gains[FRICTION] * innovationMm, -most, most)),
      1 / WIDEST_FRICTION_FACTOR,
      WIDEST_FRICTION_FACTOR,
    );
    estimate.centreVolts = clamp(
      estimate.centreVolts + clamp(gains[CENTRE] * innovationMm, -stepS, stepS),
      -WIDEST_CENTRE_VOLTS,
      WIDEST_CENTRE_VOLTS,
    );
    estimate.overlapShare = clamp(estimate.overlapShare + gains[OVERLAP] * innovationMm, -0.6, 0.6);
    estimate.leakFactor = clamp(
      estimate.leakFactor * (1 + clamp(gains[LEAK] * innovationMm, -0.01, 0.01)),
      0.1,
      3,
    );
    estimate.doubtMm = Math.sqrt(cells[POSITION]);
    this.shiftCurve();
  }

  private shiftCurve(): void {
    const { curveVolts, centreVolts, overlapShare } = this.estimate;
    const modelVolts = this.model.curveVolts;
    const edgeVolts = (modelVolts[CENTRE_KNOT + 4] - modelVolts[CENTRE_KNOT - 4]) / 2;
    for (let knot = 0; knot < modelVolts.length; knot++) {
      const offVolts = Math.min(Math.max(modelVolts[knot] - modelVolts[CENTRE_KNOT], -edgeVolts), edgeVolts);
      curveVolts[knot] = modelVolts[knot] + centreVolts + overlapShare * offVolts;
    }
  }
}
