// All that the loop needs beyond the axis's model and the sensor's noise. `npm run tune` searches these values.

export const TUNING = {
  restingForceWander: 0.25,
  slidingForceWander: 2.4,
  flowDoubtS: 0.00028,
  sealDoubt: 0.13,
  sealDamping: 0.43,
  preslidingWander: 0.015,
  preslidingDoubt: 0.61,
  leastPreslidingMm: 0.005,
  biasShare: 0.049,
  leastBiasShare: 0.0043,
  biasS: 0.076,
  preslidingMm: 0.049,
  slipMm: 0.05,
  softening: 1,
  overlapWander: 0.02,
  overlapDoubt: 0.1,
  guessedBiasFactor: 2,
  guessedDelayFactor: 1.2,
  loadRisePerS: 20,
  frictionPerS: 0.3,
  restLearning: 0.5,
  leakDoubt: 0.4,
  holdingShare: 0.9,
  holdingBiasShare: 0.3,
  creepMm: 0.03,
  surpriseDeviations: 3.8,
  surpriseRadS: 120,
  loadDoubt: 0.25,
  loadWander: 0.17,
  learningAboveMmS: 25,
  ringWander: 2.7,
  breakawayShare: 0.8,
  stribeckMmS: 4.4,
  leakShare: 0.0077,
  anchorPerS: 14,
  leadShare: 1.3,
  delayProduct: 0.77,
  noiseRadS: 260,
  pairDamping: 0.27,
  positionShare: 0.5,
  frictionShare: 0.71,
  sealShare: 0.27,
  turningMmS: 3.9,
  sprungShare: 0.3,
  restShare: 0.58,
  wakeShare: 0.85,
  restSpeedMmS: 2.6,
  wakeSpeedMmS: 3.3,
  unloadedShare: 0.45,
  unloadingPerS: 19,
  closingAccelShare: 0.56,
  closingJerkShare: 0.52,
  highestJerkMmS3: 370000,
  jerkShare: 0.24,
};

export type Tuning = Readonly<typeof TUNING>;

/** The user's three factors, 1 by default. */
export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}
