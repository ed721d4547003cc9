// What an axis adds up about itself from power-on. Whoever wants a mean takes two readings, and divides their differences.

/** Indexes into each axis's part of `ProcessImage.conditionSums`. */
export const SUM = {
  /** Those that were done, or taken over in flight. */
  moves: 0,
  distanceMm: 1,
  /** With the regulator on. */
  regulatedS: 2,
  /** The moves that were done, and their time from the end of the profile until the quality class was met. */
  settledMoves: 3,
  settlingS: 4,
  /** The time in which a move had the piston sliding, and the estimates of that time, each multiplied by its step. */
  slidingS: 5,
  frictionNS: 6,
  centreVoltsS: 7,
  loadKgS: 8,
  /** Likewise over `regulatedS`. */
  noiseMmS: 9,
  humMmS: 10,
} as const;
export const SUM_COUNT = Object.keys(SUM).length;
