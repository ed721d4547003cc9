// Judges a piston that stands while the valve pushes: how much force it may get, and when it is blocked.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";
import { COASTING_MM_S, DirectionCheck, SETTLED_S } from "./direction-check.ts";
import type { EstimatedForce } from "./estimated-force.ts";

/** Of the full force. Breaking away takes up to a third, if friction held the opposite force before. */
const MOST_FORCE_SHARE = 0.5;
/** Leaving an end stop, the piston may first have to undo the full force that pressed it there. */
const MOST_FORCE_SHARE_AT_END = 0.8;
/** Nothing sound stops dead from this speed, so there is no friction to break. */
const IMPACT_MM_S = 400;
const MOST_FORCE_SHARE_ON_IMPACT = 0.2;
/** Nor does it have to undo an opposite force when it stops in the middle of following its reference. */
const MOST_FORCE_SHARE_UNDER_WAY = 0.3;
const UNDER_WAY_MM_S = 30;
/** The dither takes a little of the force back, and that is no new start. */
const STILL_FULL_SHARE = 0.85;
const END_STOP_MM = 1;
/** For the piston to show that it moves, beyond the loop's own delays. */
const ANSWER_S = 0.03;
const LINK_JITTER_S = 0.04;
/** Corrections too small to move the piston must not add up over hours. */
const FORGET_AFTER_S = 2;

export class StallCheck {
  readonly direction: DirectionCheck;
  /** The way (±1) in which no more force may be built up; else 0. */
  barredDirection = 0;
  /** The way in which pushing was given up; else 0. */
  givenUpDirection = 0;
  /** In the scan in which a stalled piston comes free: how far it is behind its reference. Else 0. */
  freedBehindMm = 0;

  private readonly settings: AxisSettings;
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly force: EstimatedForce;
  private readonly scanS: number;
  private readonly bandMm: number;
  private arrivalMmS = 0;
  private arrivedOnTrack = false;
  private barredS = 0;
  private onTargetS = 0;

  constructor(
    settings: AxisSettings,
    scanMs: number,
    servo: Servo,
    channel: AxisChannel,
    force: EstimatedForce,
  ) {
    this.settings = settings;
    this.servo = servo;
    this.channel = channel;
    this.force = force;
    this.scanS = scanMs / 1000;
    // Wider than one step of a 12-bit sensor.
    this.bandMm = Math.max(0.25, settings.strokeMm / 3000);
    this.direction = new DirectionCheck(servo, channel, force, this.bandMm);
  }

  /** The way (±1) that leads off the end stop on which the piston rests; else 0. */
  get offEndStop(): number {
    const mm = this.servo.positionMm + this.settings.zeroMm;
    return mm < END_STOP_MM ? 1 : mm > this.settings.strokeMm - END_STOP_MM ? -1 : 0;
  }

  /** It has withstood all the force that it may get, for longer than any delay explains. */
  get blocked(): boolean {
    const { linkCycleS, linkDelayS } = this.channel;
    const linkS = linkCycleS > 0 ? linkCycleS + linkDelayS + LINK_JITTER_S : 0;
    return this.barredS > ANSWER_S + 3 * this.scanS + linkS;
  }

  /** It was on its way when it stopped. */
  get struck(): boolean {
    return Math.abs(this.arrivalMmS) > COASTING_MM_S;
  }

  /** The way (±1) in which it has just stopped dead; else 0. */
  get impactDirection(): number {
    return Math.abs(this.arrivalMmS) > IMPACT_MM_S && this.direction.stoodS >= SETTLED_S / 3
      ? Math.sign(this.arrivalMmS)
      : 0;
  }

  get standing(): boolean {
    return this.direction.stoodS >= SETTLED_S;
  }

  /** No more pushing that way, until the piston moves or `tryAgain`. */
  giveUp(): void {
    this.givenUpDirection = this.barredDirection;
    this.barredS = 0;
  }

  /** The corrections of a piston that kept its target say nothing of the force on it now. */
  moveStarted(): void {
    if (this.onTargetS > 0 && this.givenUpDirection === 0 && this.offEndStop === 0) this.force.forget();
    this.tryAgain();
  }

  forgetArrival(): void {
    this.arrivalMmS = 0;
  }

  tryAgain(): void {
    this.arrivalMmS = 0;
    this.givenUpDirection = 0;
  }

  /** After a fault: the hoses may be worked on, and the piston may still be moving. */
  doubt(): void {
    this.forget();
    this.direction.doubt();
    this.arrivalMmS = 0;
  }

  private forget(): void {
    this.direction.anchorHere();
    this.arrivalMmS = this.servo.speedMmS;
    const { phase, positionMm, referenceMm, commandedMm } = this.servo;
    this.arrivedOnTrack =
      phase === "moving" &&
      Math.abs(referenceMm - positionMm) < 2 * this.bandMm &&
      Math.abs(commandedMm - positionMm) > 20 * this.bandMm;
    this.barredS = 0;
    this.barredDirection = 0;
    this.givenUpDirection = 0;
    this.force.forget();
  }

  update(hasMove: boolean): void {
    const { servo, bandMm, direction } = this;
    const { stepS } = this.channel;
    const { forceShare } = this.force;
    const pushed = forceShare < 0 ? -1 : 1;
    const errorMm = servo.referenceMm - servo.positionMm;
    this.freedBehindMm = 0;
    const goneMm = servo.positionMm - direction.anchorMm;
    if (Math.abs(goneMm) > bandMm) {
      if (this.standing && goneMm * errorMm > 0) this.freedBehindMm = Math.abs(errorMm);
      if (!direction.suspects(this.offEndStop)) this.forget();
      return;
    }

    direction.stay();
    let mostShare = MOST_FORCE_SHARE;
    if (pushed === this.offEndStop) mostShare = MOST_FORCE_SHARE_AT_END;
    else if (this.arrivalMmS * pushed > IMPACT_MM_S) mostShare = MOST_FORCE_SHARE_ON_IMPACT;
    else if (this.arrivedOnTrack && this.arrivalMmS * pushed > UNDER_WAY_MM_S)
      mostShare = MOST_FORCE_SHARE_UNDER_WAY;
    if (this.barredS > 0) mostShare *= STILL_FULL_SHARE;
    // Chambers that are still filling hold far less force than the estimate, and the regulator must be free to hold them.
    const full = Math.abs(forceShare) >= mostShare && (direction.proven || hasMove);
    this.barredDirection = full ? pushed : this.givenUpDirection;
    // A late scan is no proof that the piston had time to answer.
    this.barredS = full ? this.barredS + Math.min(stepS, 2 * this.scanS) : 0;
    this.onTargetS = Math.abs(errorMm) <= this.settings.toleranceMm ? this.onTargetS + stepS : 0;
    if (this.onTargetS > FORGET_AFTER_S && this.barredDirection === 0) {
      this.onTargetS = 0;
      this.force.forget();
    }
  }
}
