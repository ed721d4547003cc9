// What adaptation has learnt that outlasts a restart. The load is not among it: the next may be another.

/** In the order of each axis's part of `ProcessImage.learnt`. */
export const LEARNT_NAMES = ["frictionFactor", "preslidingMm", "centreVolts", "overlapShare"] as const;
export type Learnt = Readonly<Record<(typeof LEARNT_NAMES)[number], number>>;

/** A worn part may have been changed since the last run. From half way, both the worn and the new one are regulated well. */
export const TRUST_AFTER_RESTART = 0.5;
