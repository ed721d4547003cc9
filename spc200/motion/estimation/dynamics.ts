// One step of the axis's equations of motion.
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";
import type { Estimate, Motion } from "./estimate.ts";

export const RING_DAMPING = 0.04;

/**
 *     force'        = spring · (flow + leak + bias − speed)
 *     load · speed' = force − seal − viscous · speed
 *     seal'         = breakaway / presliding · (speed − |speed| · seal / friction(speed))
 *
 * The last is the LuGre model: seals bend before they slide. It is stepped implicitly, so they may be of any stiffness.
 */
export class Dynamics {
  // Set before each step.
  stepS = 0;
  opening = 0;

  // Of the last step.
  flowMmS = 0;
  /** The dry friction at this speed, signed, and the share of the way to it that the seals' force has not gone. */
  dryMmS2 = 0;
  kept = 1;
  /** The speed that a unit of force gave, and that a unit of the seals' change took. */
  forceGainS = 0;
  sealGainS = 0;
  /** The seals' change for each unit of speed. */
  sealPerS = 0;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;

  constructor(model: AxisModel, tuning: Tuning, estimate: Estimate) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
  }

  step(motion: Motion): void {
    const { model, tuning, estimate, stepS, opening } = this;
    const { speedMmS, forceMmS2, sprungMmS, sprungMmS2 } = motion;
    const { sprungShare, sprungRadS } = model;
    this.flowMmS = opening * (opening > 0 ? estimate.flowSpeedUpMmS : estimate.flowSpeedDownMmS);
    const inflowMmS = this.flowMmS + estimate.leakMmS + estimate.biasMmS;
    const halfStiffness = (estimate.springPerS2 * stepS) / 2;
    const middleMmS2 = forceMmS2 + halfStiffness * (inflowMmS - speedMmS);
    const halfRing = (sprungRadS * sprungRadS * stepS) / 2;
    const pulledMmS2 = sprungMmS2 + (halfRing + 2 * RING_DAMPING * sprungRadS) * (speedMmS - sprungMmS);

    const gainS = stepS / (estimate.loadFactor * (1 - sprungShare));
    const netMmS2 = middleMmS2 - motion.sealMmS2 - model.viscousPerS * speedMmS;
    const freeMmS = speedMmS + gainS * (netMmS2 - sprungShare * estimate.loadFactor * pulledMmS2);
    const way = freeMmS < 0 ? -1 : 1;
    const slowness = 1 / (1 + (speedMmS / tuning.stribeckMmS) ** 2);
    const excessMmS2 = model.breakawayMmS2 - model.frictionMmS2;
    const dryMmS2 = estimate.frictionFactor * (model.frictionMmS2 + slowness * excessMmS2);
    const sealPerS2 = dryMmS2 / estimate.preslidingMm;
    const sealGainS = gainS + 2 * tuning.sealDamping * slowness * Math.sqrt(gainS / (sealPerS2 * stepS));
    const roomMmS2 = dryMmS2 - way * motion.sealMmS2;
    // In preslidings for each step, the new speed solves a quadratic.
    const perMmS = stepS / estimate.preslidingMm;
    const free = way * freeMmS * perMmS;
    const half = (1 + sealGainS * roomMmS2 * perMmS - free) / 2;
    const slid = Math.sqrt(half * half + free) - half;
    const nextMmS = (way * slid) / perMmS;
    this.dryMmS2 = way * dryMmS2;
    this.kept = 1 / (1 + slid);
    this.forceGainS = gainS;
    this.sealGainS = sealGainS;
    this.sealPerS = Math.max(roomMmS2, 0) * perMmS * this.kept * this.kept;

    motion.sealMmS2 += way * roomMmS2 * (1 - this.kept);
    motion.speedMmS = nextMmS;
    motion.positionMm += ((speedMmS + nextMmS) / 2) * stepS;
    motion.forceMmS2 = middleMmS2 + halfStiffness * (inflowMmS - nextMmS);
    motion.sprungMmS += pulledMmS2 * stepS;
    motion.sprungMmS2 += halfRing * (speedMmS - sprungMmS + nextMmS - motion.sprungMmS);
  }
}
