// All that the loop needs beyond the axis's model and the sensor's noise. `npm run tune` searches these values.

export const TUNING = {
  // The model of the seals.
  /** How far they bend before they slide, until that has been learnt. */
  preslidingMm: 0.014,
  /** The damping ratio of that bending. */
  sealDamping: 0.87,
  /** The speed at which friction has fallen halfway from breakaway to sliding. */
  stribeckMmS: 4.5,
  /** Of the valve's flow, through each shut edge. */
  leakShare: 0.0097,
  /** How fast the chambers' pressures are drawn to the force that the motion shows. */
  anchorPerS: 68,

  // How far the model is trusted. A wander is the standard deviation that one second adds.
  /** Of the force, in frictions. */
  forceWander: 2.2,
  /** The air that the model misplaces: the share's square, times the time for which it lasts. */
  flowDoubtS: 0.00067,
  /** Of the seals' force as they bend, in frictions. */
  sealDoubt: 0.32,
  /** Doubt about the force makes the seals count as softer, by this much for each friction squared. */
  softening: 6.1,
  /** Of a piston that seems to stand. */
  creepWanderMm: 0.064,
  /** The flow's bias: as a share of the flow and of the full flow, and how long it lasts. */
  biasShare: 0.045,
  leastBiasShare: 0.00096,
  biasS: 0.14,
  /** Of a sprung load's acceleration, in frictions. */
  ringWander: 5.1,
  /** Of the load's logarithm: after a standstill, and on the move. */
  loadDoubt: 0.26,
  loadWander: 0.42,
  /** What that grows by with the change that a move has shown. */
  changedLoadWander: 4.2,
  /** Slower motion is all friction, and teaches little else. */
  learningMmS: 7.2,
  /** The dead zone is learnt from flows below this. */
  centreBelowMmS: 89,
  /** A mean innovation beyond this many deviations is an outside force, which is then followed at this rate. */
  outsideDeviations: 3.5,
  outsideRadS: 180,
  /** The same rate, for a small mean that lasts. */
  misfitRadS: 120,

  // Feedback.
  /** The bandwidth that the delay allows, times that delay. */
  delayProduct: 0.58,
  /** The bandwidth that the noise allows on an axis with 1,000 m/s³ of jerk and 0.01 mm of noise at 1 ms. */
  noiseRadS: 76,
  /** The poles: the pair's damping ratio, and the single one's share of the bandwidth. */
  pairDamping: 0.94,
  singleShare: 1.3,
  /** Of a sprung load's speed, this share is fed back. */
  sprungShare: 0.6,
  /** The share of the axis's acceleration that may be spent on closing an error. */
  closingAccelShare: 0.2,

  // Friction's compensation.
  /** Shares of the friction that the wanted motion will meet, and of the seals' present force. */
  frictionShare: 0.88,
  sealShare: 0.2,
  /** The first fades in over this much of the reference's speed, or of the error. */
  turningMmS: 13,
  turningMm: 0.16,
  /** A stuck piston gets this many frictions more each second, which fade over this much travel. */
  pushPerS: 5.1,
  pushFadeMm: 0.43,
  /** A stuck piston is dithered: by this many times the drop from breakaway, with at most this share of the valve. */
  ditherShare: 1.7,
  ditherOpening: 0.79,
  ditherRadS: 210,
  ditherBelowMmS: 6.7,

  // Standstill.
  /** Inside this share of its window, and below this speed, an axis rests. */
  restShare: 0.43,
  restMmS: 0.9,
  /** Beyond this share, less the doubt about its place, or above this speed, it wakes. */
  wakeShare: 0.85,
  wakeMmS: 1.7,
  /** A piston that breaks away may leap by this many times the drop in friction, over the loop's stiffness. */
  leapShare: 0.7,
  /** As it comes to rest, force beyond this share of the friction is let off at this rate, for this long. */
  unloadedShare: 0.35,
  unloadingPerS: 40,
  unloadingS: 0.1,
  /** Of the drift that a slip has shown, this share is learnt. Of what has been learnt, this is kept at the next target. */
  slipLesson: 1,
  keptHoldingShare: 0.7,
};

export type Tuning = Readonly<typeof TUNING>;

/** The user's three factors, 1 by default. */
export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}
