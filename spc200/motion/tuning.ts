// All that the loop needs beyond the axis's model and the sensor's noise. `npm run tune` searches these values.

export const TUNING = {
  // The model of the seals.
  /** How far they bend before they slide, until that has been learnt. */
  preslidingMm: 0.012,
  /** The damping ratio of that bending. */
  sealDamping: 1.2,
  /** The speed at which friction has fallen halfway from breakaway to sliding. */
  stribeckMmS: 4,
  /** Of the valve's flow, through each shut edge. */
  leakShare: 0.008,
  /** How fast the chambers' pressures are drawn to the force that the motion shows. */
  anchorPerS: 33,

  // How far the model is trusted. A wander is the standard deviation that one second adds.
  /** Of the force, in frictions. */
  forceWander: 2.2,
  /** The air that the model misplaces: the share's square, times the time for which it lasts. */
  flowDoubtS: 0.00078,
  /** Of the seals' force as they bend, in frictions. */
  sealDoubt: 0.38,
  /** Doubt about the force makes the seals count as softer, by this much for each friction squared. */
  softening: 4,
  /** So does a mean innovation beyond this many deviations, by this much for each noise. */
  givingDeviations: 1.6,
  givingSoftening: 40,
  /** Of a piston that seems to stand. */
  creepWanderMm: 0.042,
  /** The flow's bias: as a share of the flow and of the full flow, and how long it lasts. */
  biasShare: 0.028,
  leastBiasShare: 0.00082,
  biasS: 0.27,
  /** Of a sprung load's acceleration, in frictions. */
  ringWander: 6.9,
  /** Of the load's logarithm: after a standstill, and on the move. */
  loadDoubt: 0.32,
  loadWander: 0.37,
  /** What that grows by with the change that a move has shown. */
  changedLoadWander: 1.9,
  /** Slower motion is all friction, and teaches little else. */
  learningMmS: 6,
  /** The dead zone is learnt from flows below this. */
  centreBelowMmS: 90,
  /** A mean innovation beyond this many deviations is an outside force, which is then followed at this rate. */
  outsideDeviations: 3.4,
  outsideRadS: 150,
  /** The same rate, for a small mean that lasts this long. */
  misfitRadS: 93,
  misfitS: 0.02,

  // Feedback.
  /** The bandwidth that the delay allows, times that delay. */
  delayProduct: 0.68,
  /** The bandwidth that the noise allows on an axis with 1,000 m/s³ of jerk and 0.01 mm of noise at 1 ms. */
  noiseRadS: 78,
  /** The poles: the pair's damping ratio, and the single one's share of the bandwidth. */
  pairDamping: 0.87,
  singleShare: 1.2,
  /** Of a sprung load's speed, this share is fed back. */
  sprungShare: 0.84,
  /** The share of the axis's acceleration that may be spent on closing an error. */
  closingAccelShare: 0.21,

  // Friction's compensation.
  /** Shares of the friction that the wanted motion will meet, and of the seals' present force. */
  frictionShare: 0.71,
  sealShare: 0.35,
  /** The first fades in over this much of the reference's speed, or of the error. */
  turningMmS: 19,
  turningMm: 0.13,
  /** A stuck piston gets this many frictions more each second, which fade over this much travel. */
  pushPerS: 3.8,
  pushFadeMm: 0.48,
  /** A stuck piston is dithered: by this many times the drop from breakaway, with at most this share of the valve. */
  ditherShare: 1.2,
  ditherOpening: 0.93,
  /** Seals that have rested stick harder, so it grows by this many times the push. */
  pushedDither: 1,
  /** Its frequency, and the speed at which it fades. */
  ditherRadS: 260,
  ditherBelowMmS: 14,

  // Standstill.
  /** Inside this share of its window, and below this speed, an axis rests. */
  restShare: 0.5,
  restMmS: 1.5,
  /** Beyond this share, less the doubt about its place, or above this speed, it wakes. */
  wakeShare: 0.83,
  wakeMmS: 1.2,
  /** The speed counts only once it has moved by this many times that doubt. */
  slipDoubts: 1.5,
  /** A piston that breaks away may leap by this many times the drop in friction, over the loop's stiffness. */
  leapShare: 1.1,
  /** As it comes to rest, force beyond this share of the friction is let off at this rate, for this long. */
  unloadedShare: 0.63,
  unloadingPerS: 140,
  unloadingS: 0.053,
  /** Of the opening that would stop a stuck piston's force from drifting: at first, and what each rest adds. */
  driftDoubt: 0.002,
  driftWander: 0.00025,
  /** Of the force that a slip shows to have built up, in breakaways. */
  slipForceDoubt: 0.6,
};

export type Tuning = Readonly<typeof TUNING>;

/** The user's three factors, 1 by default. */
export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}
