// Estimates the two chambers' pressures, on which the air spring and the valve's effect depend.
import { flowShare, POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "../air.ts";
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";
import type { Estimate } from "./estimate.ts";

/** A chamber is never taken to be quite full or empty: its valve would seem to have no effect. */
const LEAST_FLOW_SHARE = 0.25;
/** A stiffer spring would make the model's own steps ring up. */
const STIFFEST_PER_S2 = 40_000;
const DRIFT_BELOW_MM_S = 10;

/** There are no pressure sensors. Pressures are absolute, as shares of the supply's. */
export class Chambers {
  // Set before each update.
  stepS = 0;
  /** From −1 to 1. */
  opening = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private lower = WORKING_SHARE_OF_SUPPLY;
  private upper = WORKING_SHARE_OF_SUPPLY;

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
  }

  /** Gives the estimate its spring and its flows. */
  update(): void {
    const { model, tuning, estimate, stepS, opening, lower, upper } = this;
    const { positionMm, speedMmS, forceMmS2 } = estimate.now;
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
    const lowerLeak = tuning.leakShare * (lowerIn - lowerOut);
    const upperLeak = tuning.leakShare * (upperOut - upperIn);

    const stiffnessPerMm = lowerAreaShare * lower * lowerPerMm + upperAreaShare * upper * upperPerMm;
    const scaleMm2S = flowSpeedMmS / stiffnessPerMm;
    estimate.springPerS2 = Math.min(fullSpringMmS2 * stiffnessPerMm, STIFFEST_PER_S2);
    estimate.flowSpeedUpMmS =
      scaleMm2S *
      (Math.max(lowerIn, LEAST_FLOW_SHARE) * lowerPerMm + Math.max(upperOut, LEAST_FLOW_SHARE) * upperPerMm);
    estimate.flowSpeedDownMmS =
      scaleMm2S *
      (Math.max(lowerOut, LEAST_FLOW_SHARE) * lowerPerMm + Math.max(upperIn, LEAST_FLOW_SHARE) * upperPerMm);
    // On the move the valve's centre is learnt, and the two would drift apart without end.
    const driftMmS =
      (estimate.driftOpening * flowSpeedMmS) / (1 + (estimate.filteredMmS / DRIFT_BELOW_MM_S) ** 2);
    estimate.leakMmS = scaleMm2S * (lowerLeak * lowerPerMm + upperLeak * upperPerMm) + driftMmS;

    // The pressures are drawn to the force that the motion shows.
    const carriedMmS2 = model.loadMmS2 + (estimate.loadFactor - 1) * model.gravityMmS2;
    const forceShare = ((forceMmS2 + carriedMmS2) * POLYTROPIC_INDEX) / fullSpringMmS2;
    const missing = forceShare - (lowerAreaShare * lower - upperAreaShare * upper);
    const anchorMm = (Math.min(tuning.anchorPerS * stepS, 1) * missing) / (lowerPerMm + upperPerMm);
    const sweptMm = POLYTROPIC_INDEX * flowSpeedMmS * stepS;
    const movedMm = POLYTROPIC_INDEX * speedMmS * stepS;
    const lowerFlow = opening * (opening > 0 ? lowerIn : lowerOut) + lowerLeak;
    const upperFlow = opening * (opening > 0 ? upperOut : upperIn) + upperLeak;
    const lowerMm = (sweptMm * lowerFlow) / lowerAreaShare - lower * movedMm + anchorMm;
    const upperMm = (sweptMm * upperFlow) / upperAreaShare - upper * movedMm + anchorMm;
    this.lower = Math.min(Math.max(lower + lowerMm * lowerPerMm, atmosphereShare), 1);
    this.upper = Math.min(Math.max(upper - upperMm * upperPerMm, atmosphereShare), 1);
  }
}
