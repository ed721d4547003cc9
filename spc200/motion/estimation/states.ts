// The Kalman filter's states.

export const STATE = {
  POSITION: 0,
  SPEED: 1,
  FORCE: 2,
  SEAL: 3,
  BIAS: 4,
  // What drifts. The first three are logarithms.
  LOAD: 5,
  FRICTION: 6,
  PRESLIDING: 7,
  CENTRE: 8,
  OVERLAP: 9,
  // Last, since most loads are rigid.
  SPRUNG_SPEED: 10,
  SPRUNG_ACCEL: 11,
} as const;
export const STATES = Object.keys(STATE).length;
