// A cut link leaves the valve as it is until the device's watchdog runs out. So the valve opens toward an end
// only so far that the piston would still come to rest short of it.
import type { AxisChannel } from "../channel.ts";
import type { Estimate } from "../estimation/estimate.ts";
import type { AxisModel } from "../model.ts";
import type { CurvePoint } from "../valve-curve.ts";

/** With less, the regulator no longer finds its target. */
const NARROWEST_OPENING = 0.06;
/** A flow that starts and stops sets the air spring swinging, by this many times its path in 1/ω. */
const SWING_FACTOR = 2;
/** A device that falls to 0 V gives full flow downward until the valves' relay has dropped. */
const FALL_TO_ZERO_S = 0.003;
/** A late link leaves the valve as it is for two requests. With the coasting after that, the piston runs on for this long. */
const LATE_LINK_RUN_ON_S = 0.17;
/** The same after a cut link, over the watchdog's time. */
const RUN_ON_PER_HOLD = 2.5;
/** Closer to an end than this, braking more gently gains nothing. */
export const LEAST_ROOM_MM = 20;
/** Near an end the air spring is stiff, and its swing short. */
const END_SWING_S = 0.05;
/** A valve may pass this much more than its nameplate suggests. */
const NAMEPLATE_RESERVE = 1.5;

/** Times a flow that is held for `holdS`: how far it sends a piston, on an air spring with 1/ω = `swingS`. */
export function runOnS(holdS: number, swingS: number): number {
  return holdS + SWING_FACTOR * Math.min(swingS, holdS);
}

/** Between a target and the end of the cylinder, for the narrowest opening to be safe there. */
export function neededRoomMm(flowSpeedMmS: number, holdS: number): number {
  const fullFlowS = NARROWEST_OPENING * (holdS + END_SWING_S) + FALL_TO_ZERO_S;
  return Math.max(NAMEPLATE_RESERVE * flowSpeedMmS * fullFlowS, LEAST_ROOM_MM);
}

/** With this room behind a target: the hardest braking that keeps the end further away than the piston would run on. */
export function hardestBrakingMmS2(roomMm: number, { linkHoldS }: AxisChannel, model: AxisModel): number {
  const runsOnS = Math.max(LATE_LINK_RUN_ON_S, reserveOf(model) * RUN_ON_PER_HOLD * linkHoldS);
  return Math.max(roomMm, LEAST_ROOM_MM) * (2 / runsOnS ** 2);
}

function reserveOf({ measured }: AxisModel): number {
  return measured ? 1 : NAMEPLATE_RESERVE;
}

export class RunOnLimit {
  private readonly model: AxisModel;
  private readonly estimate: Estimate;
  private readonly channel: AxisChannel;
  /** What was cut off goes into the next command. Else the answers to noise, cut on one side, would hold the piston off its target. */
  private owedOpening = 0;

  constructor(model: AxisModel, estimate: Estimate, channel: AxisChannel) {
    this.model = model;
    this.estimate = estimate;
    this.channel = channel;
  }

  forget(): void {
    this.owedOpening = 0;
  }

  /** Once for each command. */
  narrow(valve: CurvePoint): void {
    const { estimate } = this;
    const { linkHoldS } = this.channel;
    if (linkHoldS === 0) return;
    const { strokeMm, flowSpeedMmS } = this.model;
    const { positionMm, speedMmS, forceMmS2 } = estimate.ahead;
    const swingS = Math.sqrt(estimate.loadFactor / estimate.springPerS2);
    // What carries the piston away from an end gives no room there: the air spring swings it back.
    const coastMm = forceMmS2 / estimate.springPerS2 + speedMmS * swingS;
    const aboveMm = strokeMm - positionMm - Math.max(coastMm, 0);
    const belowMm = positionMm + Math.min(coastMm, 0) - flowSpeedMmS * FALL_TO_ZERO_S;
    const fullRunOnMm = reserveOf(this.model) * flowSpeedMmS * runOnS(linkHoldS, swingS);
    const up = Math.max(aboveMm / fullRunOnMm, NARROWEST_OPENING);
    const down = Math.max(belowMm / fullRunOnMm, NARROWEST_OPENING);
    const wanted = valve.opening + this.owedOpening;
    valve.opening = Math.min(Math.max(wanted, -down), up);
    this.owedOpening = Math.min(Math.max(wanted - valve.opening, -1), 1);
  }
}
