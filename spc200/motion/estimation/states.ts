// The Kalman filter's states, and the links by which one step of the model passes a change from one to another.
import type { Link } from "./covariance.ts";

export const POSITION = 0;
export const SPEED = 1;
export const FORCE = 2;
export const SEAL = 3;
export const BIAS = 4;
// What drifts. The first three are logarithms.
export const LOAD = 5;
export const FRICTION = 6;
export const PRESLIDING = 7;
export const CENTRE = 8;
export const OVERLAP = 9;
// Last, since most loads are rigid.
export const SPRUNG_SPEED = 10;
export const SPRUNG_ACCEL = 11;
export const STATES = 12;

const links: Link[] = [];
const link = (to: number, from: number): number => links.push([to, from]) - 1;
/** In the order in which they act. */
export const LINKS: readonly Link[] = links;

export const POSITION_BY_OLD_SPEED = link(POSITION, SPEED);
export const FORCE_BY_SPEED = link(FORCE, SPEED);
export const FORCE_BY_BIAS = link(FORCE, BIAS);
export const FORCE_BY_CENTRE = link(FORCE, CENTRE);
export const FORCE_BY_OVERLAP = link(FORCE, OVERLAP);
export const RING_KEPT = link(SPRUNG_ACCEL, SPRUNG_ACCEL);
export const RING_BY_SPEED = link(SPRUNG_ACCEL, SPEED);
export const RING_BY_SPRUNG_SPEED = link(SPRUNG_ACCEL, SPRUNG_SPEED);
export const SPEED_KEPT = link(SPEED, SPEED);
export const SPEED_BY_FORCE = link(SPEED, FORCE);
export const SPEED_BY_SEAL = link(SPEED, SEAL);
export const SPEED_BY_LOAD = link(SPEED, LOAD);
export const SPEED_BY_FRICTION = link(SPEED, FRICTION);
export const SPEED_BY_PRESLIDING = link(SPEED, PRESLIDING);
export const SPEED_BY_RING = link(SPEED, SPRUNG_ACCEL);
export const SEAL_KEPT = link(SEAL, SEAL);
export const SEAL_BY_SPEED = link(SEAL, SPEED);
export const SEAL_BY_FRICTION = link(SEAL, FRICTION);
export const SEAL_BY_PRESLIDING = link(SEAL, PRESLIDING);
export const SPRUNG_SPEED_BY_RING = link(SPRUNG_SPEED, SPRUNG_ACCEL);
export const POSITION_BY_NEW_SPEED = link(POSITION, SPEED);
export const BIAS_KEPT = link(BIAS, BIAS);
