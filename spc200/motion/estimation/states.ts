// The Kalman filter's states, and the links by which one step of the model passes a change from one to another.
import type { Link } from "./covariance.ts";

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

const links: Link[] = [];
const link = (to: number, from: number): number => links.push([to, from]) - 1;
/** In the order in which they act. */
export const LINKS: readonly Link[] = links;

export const LINK = {
  POSITION_BY_OLD_SPEED: link(STATE.POSITION, STATE.SPEED),
  FORCE_BY_SPEED: link(STATE.FORCE, STATE.SPEED),
  FORCE_BY_BIAS: link(STATE.FORCE, STATE.BIAS),
  FORCE_BY_CENTRE: link(STATE.FORCE, STATE.CENTRE),
  FORCE_BY_OVERLAP: link(STATE.FORCE, STATE.OVERLAP),
  RING_KEPT: link(STATE.SPRUNG_ACCEL, STATE.SPRUNG_ACCEL),
  RING_BY_SPEED: link(STATE.SPRUNG_ACCEL, STATE.SPEED),
  RING_BY_SPRUNG_SPEED: link(STATE.SPRUNG_ACCEL, STATE.SPRUNG_SPEED),
  SPEED_KEPT: link(STATE.SPEED, STATE.SPEED),
  SPEED_BY_FORCE: link(STATE.SPEED, STATE.FORCE),
  SPEED_BY_SEAL: link(STATE.SPEED, STATE.SEAL),
  SPEED_BY_LOAD: link(STATE.SPEED, STATE.LOAD),
  SPEED_BY_FRICTION: link(STATE.SPEED, STATE.FRICTION),
  SPEED_BY_PRESLIDING: link(STATE.SPEED, STATE.PRESLIDING),
  SPEED_BY_RING: link(STATE.SPEED, STATE.SPRUNG_ACCEL),
  SEAL_KEPT: link(STATE.SEAL, STATE.SEAL),
  SEAL_BY_SPEED: link(STATE.SEAL, STATE.SPEED),
  SEAL_BY_FRICTION: link(STATE.SEAL, STATE.FRICTION),
  SEAL_BY_PRESLIDING: link(STATE.SEAL, STATE.PRESLIDING),
  SPRUNG_SPEED_BY_RING: link(STATE.SPRUNG_SPEED, STATE.SPRUNG_ACCEL),
  POSITION_BY_NEW_SPEED: link(STATE.POSITION, STATE.SPEED),
  BIAS_KEPT: link(STATE.BIAS, STATE.BIAS),
} as const;
