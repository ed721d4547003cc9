// All that the loop needs beyond the axis's model and the sensor's noise. `npm run tune` searches these values.

export const TUNING = {
  // The model of the seals.
  /** How far they bend before they slide, until that has been learnt. */
  preslidingMm: 0.016,
  /** The damping ratio of that bending. */
  sealDamping: 0.97,
  /** The speed at which friction has fallen halfway from breakaway to sliding. */
  stribeckMmS: 3.8,
  /** Of the valve's flow, through each shut edge. */
  leakShare: 0.0066,
  /** How fast the chambers' pressures are drawn to the force that the motion shows. */
  anchorPerS: 28,

  // How far the model is trusted. A wander is the standard deviation that one second adds.
  /** Of the force, in frictions. */
  forceWander: 2,
  /** The air that the model misplaces: the share's square, times the time for which it lasts. */
  flowDoubtS: 0.00057,
  /** Of the seals' force as they bend, in frictions. */
  sealDoubt: 0.43,
  /** Doubt about the force makes the seals count as softer, by this much for each friction squared. */
  softening: 3.3,
  /** So does a mean innovation beyond this many deviations, by this much for each noise. */
  givingDeviations: 1.6,
  givingSoftening: 29,
  /** Of a piston that seems to stand. */
  creepWanderMm: 0.056,
  /** The flow's bias: as a share of the flow and of the full flow, and how long it lasts. */
  biasShare: 0.023,
  leastBiasShare: 0.00073,
  biasS: 0.32,
  /** Of a sprung load's acceleration, in frictions. */
  ringWander: 8.7,
  /** Of the load's logarithm: after a standstill, and on the move. */
  loadDoubt: 0.49,
  loadWander: 0.35,
  /** What that grows by with the change that a move has shown. */
  changedLoadWander: 2.3,
  /** Slower motion is all friction, and teaches little else. */
  learningMmS: 9.8,
  /** The dead zone is learnt from flows below this. */
  centreBelowMmS: 110,
  /** A mean innovation beyond this many deviations is an outside force, which is then followed at this rate. */
  outsideDeviations: 4.2,
  outsideRadS: 130,
  /** The same rate, for a small mean that lasts this long. */
  misfitRadS: 120,
  misfitS: 0.019,

  // Feedback.
  /** The bandwidth that the delay allows, times that delay. */
  delayProduct: 0.61,
  /** The bandwidth that the noise allows on an axis with 1,000 m/s³ of jerk and 0.01 mm of noise at 1 ms. */
  noiseRadS: 71,
  /** The poles: the pair's damping ratio, and the single one's share of the bandwidth. */
  pairDamping: 0.79,
  singleShare: 1.7,
  /** Of a sprung load's speed, this share is fed back. */
  sprungShare: 0.76,
  /** The share of the axis's acceleration that may be spent on closing an error. */
  closingAccelShare: 0.23,

  // Friction's compensation.
  /** Shares of the friction that the wanted motion will meet, and of the seals' present force. */
  frictionShare: 0.73,
  sealShare: 0.32,
  /** The first fades in over this much of the reference's speed, or of the error. */
  turningMmS: 16,
  turningMm: 0.12,
  /** A stuck piston gets this many frictions more each second, which fade over this much travel. */
  pushPerS: 3.7,
  pushFadeMm: 0.4,
  /** A stuck piston is dithered: by this many times the drop from breakaway, with at most this share of the valve. */
  ditherShare: 1.1,
  ditherOpening: 0.92,
  /** Seals that have rested stick harder, so it grows by this many times the push. */
  pushedDither: 0.75,
  /** Its frequency, and the speed at which it fades. */
  ditherRadS: 260,
  ditherBelowMmS: 11,

  // Standstill.
  /** Inside this share of its window, and below this speed, an axis rests. */
  restShare: 0.58,
  restMmS: 1.6,
  /** Beyond this share, less the doubt about its place, or above this speed, it wakes. */
  wakeShare: 0.82,
  wakeMmS: 1.4,
  /** The speed counts only once it has moved by this many times that doubt. */
  slipDoubts: 1.5,
  /** A piston that breaks away may leap by this many noises, and for this many times the loop's delay. */
  leapNoises: 6,
  leapLeads: 3,
  /** As it comes to rest, force beyond this share of the friction is let off at this rate, for this long. */
  unloadedShare: 0.7,
  unloadingPerS: 190,
  unloadingS: 0.047,
  /** Of the opening that would stop a stuck piston's force from drifting: at first, and what each rest adds. */
  driftDoubt: 0.0015,
  driftWander: 0.00022,
  /** Of the force that a slip shows to have built up, in breakaways. */
  slipForceDoubt: 0.7,
};

export type Tuning = Readonly<typeof TUNING>;

/** The user's three factors, 1 by default. */
export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}
