// What the estimator knows of the axis in one scan.
import { CURVE_OPENINGS } from "../valve-curve.ts";

/** Forces are over the model's mass. Flows are the speeds that they would keep up. Positions count from the axis zero. */
export class Motion {
  positionMm = 0;
  speedMmS = 0;
  /** Of the air, the weight and whatever else pushes, but without friction. */
  forceMmS2 = 0;
  /** The dry friction. */
  sealMmS2 = 0;
  /** Of a part of the load that rings on a spring. */
  sprungMmS = 0;
  sprungMmS2 = 0;

  copy(other: Motion): void {
    this.positionMm = other.positionMm;
    this.speedMmS = other.speedMmS;
    this.forceMmS2 = other.forceMmS2;
    this.sealMmS2 = other.sealMmS2;
    this.sprungMmS = other.sprungMmS;
    this.sprungMmS2 = other.sprungMmS2;
  }
}

/** Filled in place. */
export class Estimate {
  /** False until the first sample, and while samples stay away. */
  tracking = false;
  /** As the sensor sees it. */
  readonly now = new Motion();
  /** By the time a command given now takes effect, which is `leadS` later. */
  readonly ahead = new Motion();
  leadS = 0;
  /** From one sample to the next, and from a sample to the flow that answers it. */
  cycleS = 0;
  delayS = 0;
  /** `now`'s, as far as the latest sample bears it out. It stays true when the model does not. */
  positionMm = 0;
  /** From that alone: 8 ms late, but true whatever the valve does. */
  filteredMmS = 0;
  /** The position's standard deviation. */
  doubtMm = 0;
  /** How far a resting piston has moved, if that is beyond doubt; else 0. */
  slippedMm = 0;

  /** The flow that the model does not explain. */
  biasMmS = 0;
  /** The true mass and friction, over the model's. */
  loadFactor = 1;
  frictionFactor = 1;
  /** The sensor is taken to be this much noisier, since the loop has rung. */
  noiseFactor = 1;
  /** How far the seals bend before they slide. */
  preslidingMm = 0.04;
  /** The valve's centre, from the model's. */
  centreVolts = 0;
  /** How much wider than the model's its dead zone is, as a share. */
  overlapShare = 0;
  /** The model's curve, with those two. */
  readonly curveVolts = new Float64Array(CURVE_OPENINGS.length);

  /** The air spring's squared frequency, with the model's mass. */
  springPerS2 = 1;
  /** The flows of the fully open valve, at the present pressures, and of its leaks. */
  flowSpeedUpMmS = 1;
  flowSpeedDownMmS = 1;
  leakMmS = 0;
  /** The part of the leaks that was learnt, as an opening. */
  driftOpening = 0;
}
