// Estimates the two chambers' pressures, on which the air spring and the valve's effect depend.
import { flowShare, POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "../air.ts";
import type { AxisModel } from "../model.ts";
import type { Prediction } from "./prediction.ts";

/** How fast the pressures are drawn to the force that the motion shows. */
const ANCHOR_PER_S = 14;
/** The speed at which viscous friction is taken to equal the dry. */
const VISCOUS_MM_S = 330;
const SLIDING_MM_S = 10;
/** A chamber is never taken to be quite full or empty: its valve would seem to have no effect. */
const LEAST_FLOW_SHARE = 0.25;

/** There are no pressure sensors. Pressures are absolute, as shares of the supply's. */
export class Chambers {
  // Set before each update.
  stepS = 0;
  /** From −1 to 1. */
  opening = 0;

  /** The air spring's squared frequency. */
  springPerS2 = 1;
  /** The speed at which the valve, fully open, would just keep the force steady. */
  flowSpeedUpMmS = 1;
  flowSpeedDownMmS = 1;

  private readonly model: AxisModel;
  private readonly state: Prediction;
  private lower = WORKING_SHARE_OF_SUPPLY;
  private upper = WORKING_SHARE_OF_SUPPLY;

  constructor(model: AxisModel, state: Prediction) {
    this.state = state;
    this.model = model;
  }

  update(): void {
    const { model, stepS, opening, lower, upper } = this;
    const { positionMm, speedMmS, accelMmS2 } = this.state;
    const { strokeMm, atmosphereShare, lowerAreaShare, flowSpeedMmS } = model;
    const upperAreaShare = 2 - lowerAreaShare;
    const columnMm = Math.min(Math.max(positionMm, 0), strokeMm);
    const lowerPerMm = 1 / (model.deadLengthMm + columnMm);
    const upperPerMm = 1 / (model.deadLengthMm + strokeMm - columnMm);
    const fullSpringMmS2 = (model.lowerSpringMmS2 + model.upperSpringMmS2) / (2 * WORKING_SHARE_OF_SUPPLY);
    const lowerIn = flowShare(lower);
    const upperIn = flowShare(upper);
    const lowerOut = lower * flowShare(atmosphereShare / lower);
    const upperOut = upper * flowShare(atmosphereShare / upper);

    const stiffnessPerMm = lowerAreaShare * lower * lowerPerMm + upperAreaShare * upper * upperPerMm;
    this.springPerS2 = fullSpringMmS2 * stiffnessPerMm;
    this.flowSpeedUpMmS =
      (flowSpeedMmS *
        (Math.max(lowerIn, LEAST_FLOW_SHARE) * lowerPerMm +
          Math.max(upperOut, LEAST_FLOW_SHARE) * upperPerMm)) /
      stiffnessPerMm;
    this.flowSpeedDownMmS =
      (flowSpeedMmS *
        (Math.max(lowerOut, LEAST_FLOW_SHARE) * lowerPerMm +
          Math.max(upperIn, LEAST_FLOW_SHARE) * upperPerMm)) /
      stiffnessPerMm;

    const frictionMmS2 =
      model.frictionMmS2 * (Math.min(Math.max(speedMmS / SLIDING_MM_S, -1), 1) + speedMmS / VISCOUS_MM_S);
    const forceShare = ((accelMmS2 + frictionMmS2 + model.loadMmS2) * POLYTROPIC_INDEX) / fullSpringMmS2;
    const missing = forceShare - (lowerAreaShare * lower - upperAreaShare * upper);
    const anchorMm = (Math.min(ANCHOR_PER_S * stepS, 1) * missing) / (lowerPerMm + upperPerMm);
    const sweptMm = POLYTROPIC_INDEX * flowSpeedMmS * opening * stepS;
    const movedMm = POLYTROPIC_INDEX * speedMmS * stepS;
    const lowerMm =
      (sweptMm * (opening > 0 ? lowerIn : lowerOut)) / lowerAreaShare - lower * movedMm + anchorMm;
    const upperMm =
      (sweptMm * (opening > 0 ? upperOut : upperIn)) / upperAreaShare - upper * movedMm + anchorMm;
    this.lower = Math.min(Math.max(lower + lowerMm * lowerPerMm, atmosphereShare), 1);
    this.upper = Math.min(Math.max(upper - upperMm * upperPerMm, atmosphereShare), 1);
  }
}
