// All that the loop needs beyond the axis's model and the sensor's noise. `npm run tune` searches these values.

export const TUNING = {
  // The model of the seals.
  /** How far they bend before they slide, until that has been learnt. */
  preslidingMm: 0.01,
  /** The damping ratio of that bending. */
  sealDamping: 0.57,
  /** The speed at which friction has fallen halfway from breakaway to sliding. */
  stribeckMmS: 4.1,
  /** Of the valve's flow, through each shut edge, until that has been learnt. */
  leakShare: 0.0085,
  /** How fast the chambers' pressures are drawn to the force that the motion shows. */
  anchorPerS: 21,

  // How far the model is trusted. A wander is the standard deviation that one second adds.
  /** Of the force, in frictions. */
  forceWander: 1.3,
  /** The air that the model misplaces: the share's square, times the time for which it lasts. */
  flowDoubtS: 0.0011,
  /** Of the seals' force as they bend, in frictions. */
  sealDoubt: 0.2,
  /** Doubt about the force makes the seals count as softer, by this much for each friction squared. */
  softening: 2.7,
  /** Of a piston that stands, and of one that may be about to slip. */
  creepWanderMm: 0.039,
  slipWanderMm: 0.057,
  /** The flow's bias: as a share of the flow and of the full flow, and how long it lasts. */
  biasShare: 0.03,
  leastBiasShare: 0.0018,
  biasS: 0.091,
  /** Of a sprung load's acceleration, in frictions. */
  ringWander: 5.6,
  /** Of the load's logarithm: after a standstill, and on the move. */
  loadDoubt: 0.14,
  loadWander: 0.27,
  /** What that grows by with the change that a move has shown. */
  changedLoadWander: 3,
  /** Slower motion is all friction, and teaches little else. */
  learningMmS: 20,
  /** A mean innovation beyond this many deviations is an outside force, which is then followed at this rate. */
  outsideDeviations: 5.6,
  outsideRadS: 200,

  // Feedback.
  /** The bandwidth that the delay allows, times that delay. */
  delayProduct: 0.64,
  /** A guessed delay counts as this much longer. */
  guessedDelayFactor: 0.66,
  /** The bandwidth that the noise allows on an axis with 1,000 m/s³ of jerk and 0.01 mm of noise at 1 ms. */
  noiseRadS: 120,
  /** The poles: the pair's damping ratio, and the single one's share of the bandwidth. */
  pairDamping: 1.1,
  singleShare: 0.6,
  /** Of a sprung load's speed, this share is fed back. */
  sprungShare: 0.45,
  /** Shares of the axis's limits that may be spent on closing an error. */
  closingAccelShare: 0.43,
  closingJerkShare: 1.2,

  // Friction's compensation.
  /** Shares of the friction that the wanted motion will meet, and of the seals' present force. */
  frictionShare: 0.44,
  sealShare: 0.57,
  /** The first fades in over this much of the reference's speed, or of the error. */
  turningMmS: 20,
  turningMm: 0.13,
  /** A stuck piston gets this many frictions more each second, which fade over this much travel. */
  pushPerS: 3.8,
  pushFadeMm: 0.27,
  /** A stuck piston is dithered: by this many times the drop from breakaway, with at most this share of the valve. */
  ditherShare: 1.4,
  ditherOpening: 0.73,
  ditherRadS: 230,
  ditherBelowMmS: 4.7,

  // Standstill.
  /** Inside this share of its window, and below this speed, an axis rests. Above the next it wakes. */
  restShare: 0.4,
  restMmS: 1.9,
  wakeMmS: 4,
  /** At rest, force beyond this share of the friction is let off at this rate. */
  unloadedShare: 0.29,
  unloadingPerS: 91,
};

export type Tuning = Readonly<typeof TUNING>;

/** The user's three factors, 1 by default. */
export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}
