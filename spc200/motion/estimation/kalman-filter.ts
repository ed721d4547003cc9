// An extended Kalman filter for the motion, and for what drifts: the load, friction and the valve's dead zone.

import type { Sample } from "../conditioning/sample.ts";
import type { AxisModel } from "../model.ts";
import type { Factors, Tuning } from "../tuning.ts";
import { CENTRE_KNOT, CurvePoint } from "../valve-curve.ts";
import { Adaptation } from "./adaptation.ts";
import { Covariance } from "./covariance.ts";
import type { Duty } from "./drift-gauge.ts";
import { Dynamics, RING_DAMPING } from "./dynamics.ts";
import type { Estimate } from "./estimate.ts";
import { InnovationTest } from "./innovation-test.ts";
import { OutlierTest } from "./outlier-test.ts";
import { RingGauge } from "./ring-gauge.ts";
import { STATE, STATES } from "./states.ts";

const {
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
  SPRUNG_SPEED,
  SPRUNG_ACCEL,
} = STATE;
/** From one variance to the next, among the covariance's cells. */
const DIAGONAL = STATES + 1;

/** Wear: the standard deviation that a second of motion adds, as a share and in volts. */
const WEAR_WANDER = 0.02;
const CENTRE_WANDER_VOLTS = 0.003;
/** A load is changed while the axis stands. Doubt about it comes back at this rate. */
const RELOADING_PER_S = 3;
const STANDING = 0.1;
const SUDDEN_S = 0.003;
const GIVING_S = 0.006;
/** In noises. More would make the filter faster than its samples. */
const LARGEST_OUTSIDE = 20;
const LOST_MM = 0.6;
const LOST_DEVIATIONS = 10;
const STATED_STEP_S = 0.001;

export class KalmanFilter {
  /** Set before each step. */
  duty: Duty = "off";

  readonly dynamics: Dynamics;
  readonly adaptation: Adaptation;
  readonly covariance = new Covariance();

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly factors: Factors;
  private readonly sample: Sample;
  private readonly estimate: Estimate;
  private readonly valve = new CurvePoint();
  /** A sudden misfit is an outside force. A lasting one is air that does not behave as modelled. */
  private readonly sudden: InnovationTest;
  private readonly lasting: InnovationTest;
  /** A slight one may be a piston that the model holds stuck, and that slides. */
  private readonly giving: InnovationTest;
  private readonly tests: readonly InnovationTest[];
  private readonly outliers = new OutlierTest();
  private readonly ring: RingGauge;
  private outsideMm = 0;
  private stoodLoad = 1;

  // Of the present step. Shares run from 0 to 1.
  private gainedMmS = 0;
  private bentMmS2 = 0;
  private keptBias = 0;
  private moving = 0;
  private sliding = 0;
  private wearing = 0;
  /** The force's variance, in frictions squared. */
  private forceDoubt = 0;

  constructor(model: AxisModel, tuning: Tuning, factors: Factors, sample: Sample, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.factors = factors;
    this.sample = sample;
    this.estimate = estimate;
    this.sudden = new InnovationTest(SUDDEN_S, tuning.outsideDeviations);
    this.lasting = new InnovationTest(tuning.misfitS, tuning.outsideDeviations);
    this.giving = new InnovationTest(GIVING_S, tuning.givingDeviations);
    this.tests = [this.sudden, this.lasting, this.giving];
    this.ring = new RingGauge(estimate);
    this.dynamics = new Dynamics(model, tuning, estimate);
    this.adaptation = new Adaptation(model, tuning, estimate, this.covariance);
  }

  /** From this place and speed, with nothing kept of the motion before. */
  restart(positionMm: number, speedMmS: number): void {
    const { estimate, covariance, model } = this;
    const { now } = estimate;
    if (!Number.isFinite(now.positionMm + covariance.cells[POSITION])) this.adaptation.forget();
    now.positionMm = positionMm;
    now.speedMmS = speedMmS;
    now.sealMmS2 = Math.sign(speedMmS) * model.frictionMmS2;
    now.forceMmS2 = now.sealMmS2 + model.viscousPerS * speedMmS;
    now.sprungMmS = speedMmS;
    now.sprungMmS2 = 0;
    estimate.biasMmS = 0;
    for (const known of [SEAL, BIAS, SPRUNG_SPEED, SPRUNG_ACCEL]) covariance.reset(known, 0);
    covariance.reset(POSITION, 2 * this.sample.noiseMm);
    covariance.reset(SPEED, speedMmS / 4);
    covariance.reset(FORCE, model.frictionMmS2 / 4);
    for (const test of this.tests) test.forget();
    this.outliers.forget();
    this.outsideMm = 0;
  }

  /** One step, whose length and opening `dynamics` has been given. */
  predict(): void {
    const { tuning, estimate, dynamics, covariance } = this;
    const { now } = estimate;
    const { speedMmS, sealMmS2 } = now;
    dynamics.step(now);
    this.keptBias = 1 / (1 + dynamics.stepS / tuning.biasS);
    estimate.biasMmS *= this.keptBias;

    this.gainedMmS = now.speedMmS - speedMmS;
    this.bentMmS2 = (now.sealMmS2 - sealMmS2) * dynamics.kept;
    // Against an obstacle the model sees a speed that is not there.
    const sureMm2S2 = this.duty === "off" ? 0 : Math.min(speedMmS ** 2, estimate.filteredMmS ** 2);
    this.moving = sureMm2S2 / (sureMm2S2 + tuning.learningMmS ** 2);
    this.ring.stepS = dynamics.stepS;
    this.ring.opening = dynamics.opening;
    this.ring.atSpeed = this.duty === "moving" && this.slides;
    this.ring.update();
    this.sliding = Math.min((now.sealMmS2 / dynamics.dryMmS2) ** 2, 1);
    this.wearing = this.outsideMm > 0 ? 0 : this.sliding * this.moving;
    this.forceDoubt = covariance.cells[FORCE * DIAGONAL] / dynamics.dryMmS2 ** 2;
    covariance.active = this.model.sprungShare > 0 ? STATES : SPRUNG_SPEED;
    this.findAirSlopes();
    this.findMassSlopes();
    this.addProcessNoise();
    covariance.predict();
  }

  /** Takes the latest sample in. False if it was left out. */
  measure(): boolean {
    const { sample, outliers } = this;
    const { positionMm, speedMmS } = this.estimate.now;
    const innovationMm = sample.mm - positionMm;
    const varianceMm2 =
      this.covariance.cells[POSITION] + sample.noiseMm ** 2 + (speedMmS * sample.jitterS) ** 2;
    outliers.innovationMm = innovationMm;
    outliers.varianceMm2 = varianceMm2;
    outliers.lasted = sample.lasted;
    outliers.update();
    if (outliers.isOutlier) return false;
    if (Math.abs(innovationMm) <= LOST_MM + LOST_DEVIATIONS * Math.sqrt(varianceMm2)) this.correct();
    // The piston has struck something.
    else this.restart(sample.mm, sample.speedMmS);
    return true;
  }

  private get slides(): boolean {
    return this.moving > 1 - STANDING;
  }

  private correct(): void {
    const { sample, estimate, covariance, adaptation } = this;
    const { gains, cells } = covariance;
    const { now } = estimate;
    const innovationMm = sample.mm - now.positionMm;
    const trueMm2 = sample.noiseMm ** 2 + (now.speedMmS * sample.jitterS) ** 2;
    const noiseMm2 = trueMm2 * (this.factors.filter * estimate.noiseFactor) ** 2;
    for (let index = 0; index < this.tests.length; index++) {
      const test = this.tests[index];
      test.innovationMm = innovationMm;
      // With less filter, the noise must not pass for a wrong model.
      test.varianceMm2 = cells[POSITION] + Math.max(noiseMm2, trueMm2);
      test.stepS = sample.stepS;
      test.update();
    }
    this.outsideMm = Math.min(this.sudden.excessMm, LARGEST_OUTSIDE * Math.sqrt(noiseMm2));

    covariance.measurementVariance = noiseMm2;
    covariance.correct();
    now.positionMm += gains[POSITION] * innovationMm;
    now.speedMmS += gains[SPEED] * innovationMm;
    // The seals hold no more than their friction, and the motion shows only the force beyond theirs.
    const sealMmS2 = now.sealMmS2 + gains[SEAL] * innovationMm;
    const mostMmS2 = Math.abs(this.dynamics.dryMmS2);
    now.sealMmS2 = Math.min(Math.max(sealMmS2, -mostMmS2), mostMmS2);
    now.forceMmS2 += gains[FORCE] * innovationMm + now.sealMmS2 - sealMmS2;
    now.sprungMmS += gains[SPRUNG_SPEED] * innovationMm;
    now.sprungMmS2 += gains[SPRUNG_ACCEL] * innovationMm;
    estimate.biasMmS += gains[BIAS] * innovationMm;
    estimate.doubtMm = Math.sqrt(cells[POSITION]);

    adaptation.innovationMm = innovationMm;
    adaptation.stepS = sample.stepS;
    adaptation.disturbed = this.outsideMm > 0;
    adaptation.ringing = this.ring.swingsWidely;
    adaptation.slides = this.slides;
    adaptation.underWay = this.duty === "moving";
    // A piston that nobody regulates may be pushed, clamped or without air.
    if (this.duty !== "off") adaptation.learn();
  }

  /** The slopes of `Dynamics.step`, as far as the force. */
  private findAirSlopes(): void {
    const { model, tuning, estimate, dynamics, valve } = this;
    const { slopes } = this.covariance;
    const { edgeVolts } = this.adaptation;
    const stiffness = estimate.springPerS2 * dynamics.stepS;
    valve.opening = dynamics.opening;
    valve.findVolts(estimate.curveVolts);
    const offVolts = (valve.volts - estimate.curveVolts[CENTRE_KNOT]) / (1 + estimate.overlapShare);
    // At a wide opening, an error in the gain would pass for one in the dead zone.
    const lesson = this.wearing / (1 + (dynamics.flowMmS / tuning.centreBelowMmS) ** 2);
    const perVolt = -lesson * stiffness * model.flowSpeedMmS * valve.slopePerVolt;
    slopes.forceBySpeed = -stiffness;
    slopes.forceByBias = stiffness;
    slopes.forceByCentre = perVolt;
    slopes.forceByOverlap = perVolt * Math.min(Math.max(offVolts, -edgeVolts), edgeVolts);
    slopes.biasKept = this.keptBias;
  }

  /** Its slopes from the force on. */
  private findMassSlopes(): void {
    const { model, tuning, estimate, dynamics, bentMmS2 } = this;
    const { slopes } = this.covariance;
    const { stepS, kept, forceGainS, sealGainS } = dynamics;
    const { sprungShare, sprungRadS } = model;
    // A force that is in doubt may be more than the seals hold, so they count as softer. So do seals that seem to give.
    const givenNoises = this.giving.excessMm / this.sample.noiseMm;
    const softness = 1 + tuning.softening * this.forceDoubt + tuning.givingSoftening * givenNoises;
    const sealPerS = dynamics.sealPerS / (softness * softness);
    const passed = 1 / (1 + sealGainS * sealPerS);
    const rubbedMmS2 = (1 - kept) * dynamics.dryMmS2;
    const pushedMmS = this.gainedMmS + (sprungShare / (1 - sprungShare)) * estimate.now.sprungMmS2 * stepS;
    slopes.speedKept = passed * (1 - forceGainS * model.viscousPerS);
    slopes.speedByForce = passed * forceGainS;
    slopes.speedBySeal = -passed * (forceGainS - sealGainS * (1 - kept));
    slopes.speedByLoad = -passed * this.sliding * this.moving * pushedMmS;
    slopes.speedByFriction = -passed * sealGainS * rubbedMmS2;
    slopes.speedByPresliding = passed * sealGainS * bentMmS2;
    slopes.sealKept = kept;
    slopes.sealBySpeed = sealPerS;
    slopes.sealByFriction = rubbedMmS2;
    slopes.sealByPresliding = -bentMmS2;
    slopes.stepS = stepS;

    slopes.speedByRing = -passed * forceGainS * sprungShare * estimate.loadFactor;
    slopes.ringByParting = sprungShare > 0 ? sprungRadS * sprungRadS * stepS : 0;
    slopes.ringKept = 1 - 2 * RING_DAMPING * sprungRadS * stepS;
  }

  private addProcessNoise(): void {
    const { model, tuning, estimate, dynamics, moving, sliding } = this;
    const { added, cells } = this.covariance;
    const { stepS, kept, flowMmS, dryMmS2 } = dynamics;
    const squeezeMmS3 = estimate.springPerS2 * (flowMmS - estimate.now.speedMmS);
    const misfitMmS2 = this.lasting.excessMm * tuning.misfitRadS ** 2;
    const outsideMmS2 = (this.outsideMm * tuning.outsideRadS ** 2 + misfitMmS2) * estimate.loadFactor;
    const biasMmS =
      tuning.biasShare * Math.max(Math.abs(flowMmS), Math.abs(estimate.now.speedMmS)) +
      tuning.leastBiasShare * model.flowSpeedMmS;
    const forgotten = Math.max(tuning.loadDoubt ** 2 - cells[LOAD * DIAGONAL], 0);
    const wornS = this.wearing * stepS;
    added[POSITION] = stepS * tuning.creepWanderMm ** 2;
    added[FORCE] =
      stepS *
      ((tuning.forceWander * model.frictionMmS2) ** 2 +
        tuning.flowDoubtS * squeezeMmS3 ** 2 +
        outsideMmS2 ** 2 / STATED_STEP_S);
    added[SEAL] = (tuning.sealDoubt * dryMmS2) ** 2 * (1 - kept) * kept;
    added[BIAS] = biasMmS ** 2 * (1 - this.keptBias ** 2);
    added[SPRUNG_ACCEL] = stepS * sliding * (tuning.ringWander * model.frictionMmS2) ** 2;
    // A load that has proved to be another may be any other.
    if (moving < STANDING) this.stoodLoad = estimate.loadFactor;
    const changed = Math.max(Math.abs(Math.log(estimate.loadFactor / this.stoodLoad)) - tuning.loadDoubt, 0);
    const loadWander = tuning.loadWander + tuning.changedLoadWander * changed;
    added[LOAD] = stepS * (moving < STANDING ? RELOADING_PER_S * forgotten : moving * loadWander ** 2);
    added[FRICTION] = wornS * WEAR_WANDER ** 2;
    added[OVERLAP] = wornS * WEAR_WANDER ** 2;
    added[CENTRE] = wornS * CENTRE_WANDER_VOLTS ** 2;
    added[PRESLIDING] = Math.abs(this.bentMmS2 / dryMmS2) * WEAR_WANDER ** 2;
  }
}
