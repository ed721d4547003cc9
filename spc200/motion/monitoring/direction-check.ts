// Judges which way a piston goes when it leaves its place: with the valve, or against it.
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Servo } from "../servo.ts";
import type { EstimatedForce } from "./estimated-force.ts";

export const SETTLED_S = 0.03;
export const COASTING_MM_S = 100;
const STANDING_MM_S = 4;
const FOLLOWING_MM_S = 20;
/** Once the direction is proven, only a clear start the wrong way counts; a hunting axis makes small ones. */
const LONG_REST_S = 0.2;
/** Over a doubled distance, a reversed loop speeds up by 1.6 and a sound one, even if pushed, by under 1.4. */
const RUNAWAY_SPEED_GAIN = 1.5;
const EASED_SHARE = 0.85;
/** A reversed loop keeps its valve on one side. One that swings this far to the other is ringing. */
const RINGING_VOLTS = 0.7;
/** Of the full force. Less than this cannot be what moved the piston. */
const MOVING_FORCE_SHARE = 0.02;
const STRONG_FORCE_SHARE = 0.05;
/** Swapped hoses move a piston with less. One that withstood this has chambers that are still filling. */
const WITHSTOOD_FORCE_SHARE = 0.5;

export class DirectionCheck {
  /** The valve has been seen to move the piston the right way, since the regulator came on. */
  proven = false;
  /** How far the piston has gone against the valve from a standstill, once that is beyond doubt; else 0. */
  wrongWayMm = 0;
  /** The piston's place, and how long it has stayed within `bandMm` of it. */
  anchorMm = 0;
  stoodS = 0;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly force: EstimatedForce;
  private readonly bandMm: number;
  /** False while the piston coasts or falls: then its direction says nothing about the valve. */
  private hasStood = false;
  private pushedFromRest = false;
  private halfWayMmS = 0;
  private threeQuartersMmS = 0;
  /** The most force toward the target since the piston stood. */
  private onwardShare = 0;

  constructor(servo: Servo, channel: AxisChannel, force: EstimatedForce, bandMm: number) {
    this.servo = servo;
    this.channel = channel;
    this.force = force;
    this.bandMm = bandMm;
  }

  /** The next motion will show whether the valve works the right way round. */
  get proving(): boolean {
    return this.hasStood && !this.proven;
  }

  doubt(): void {
    this.proven = false;
    this.hasStood = false;
  }

  anchorHere(): void {
    this.anchorMm = this.servo.positionMm;
    this.stoodS = 0;
    this.wrongWayMm = 0;
    this.pushedFromRest = false;
    this.halfWayMmS = 0;
    this.onwardShare = 0;
    if (Math.abs(this.servo.speedMmS) > COASTING_MM_S) this.hasStood = false;
  }

  /** In each scan in which the piston stays in its place. */
  stay(): void {
    const { forceShare } = this.force;
    const still = Math.abs(this.servo.speedMmS) < STANDING_MM_S;
    if (Math.abs(forceShare) < MOVING_FORCE_SHARE)
      this.pushedFromRest = still && this.stoodS >= (this.proven ? LONG_REST_S : SETTLED_S);
    this.stoodS += this.channel.stepS;
    this.hasStood ||= still && this.stoodS >= SETTLED_S;
    const onward = Math.sign(this.servo.commandedMm - this.anchorMm);
    this.onwardShare = Math.max(this.onwardShare, forceShare * onward);
  }

  /** In each scan in which it is away. False once this motion is cleared of suspicion. */
  suspects(offEndStop: number): boolean {
    const { servo, bandMm } = this;
    const { forceShare } = this.force;
    const pushed = forceShare < 0 ? -1 : 1;
    const backMm = (this.anchorMm - servo.positionMm) * pushed;
    // Hoses do not change places under a holding axis: there, a piston that gives way was pushed.
    const ordered =
      servo.phase === "moving" &&
      this.pushedFromRest &&
      (servo.commandedMm - this.anchorMm) * pushed > 4 * bandMm;
    this.proven ||= this.obeys(offEndStop);
    const withstood = this.halfWayMmS === 0 && Math.abs(forceShare) > WITHSTOOD_FORCE_SHARE;
    if (backMm < 0 || withstood || !(this.proving || ordered)) return false;

    const speedMmS = -servo.speedMmS * pushed;
    const strong = Math.abs(forceShare) > STRONG_FORCE_SHARE;
    if (backMm < 4 * bandMm || this.halfWayMmS === 0) this.halfWayMmS = speedMmS;
    if (backMm < 6 * bandMm) this.threeQuartersMmS = speedMmS;
    // A sound valve gains on whatever pushes the piston, however slowly. A reversed one adds to it.
    const eases =
      speedMmS ** 2 - this.threeQuartersMmS ** 2 <
      EASED_SHARE * (this.threeQuartersMmS ** 2 - this.halfWayMmS ** 2);
    const offMm = (servo.referenceMm - servo.positionMm) * pushed;
    const plain = ordered && !this.proven && backMm > 2 * bandMm && offMm > backMm;
    const far = backMm >= 8 * bandMm;
    const runsAway =
      far && !eases && speedMmS > RUNAWAY_SPEED_GAIN * Math.abs(this.halfWayMmS) && offMm > 6 * bandMm;
    if (strong && (plain || runsAway)) {
      this.wrongWayMm = backMm;
      return true;
    }
    return !far && speedMmS > 0 && (this.channel.valveVolts - SAFE_VALVE_VOLTS) * pushed >= -RINGING_VOLTS;
  }

  private obeys(offEndStop: number): boolean {
    const { phase, positionMm, referenceMm, commandedMm, speedMmS } = this.servo;
    const { forceShare } = this.force;
    const gone = Math.sign(positionMm - this.anchorMm);
    if (forceShare * gone > MOVING_FORCE_SHARE) return this.proving || phase === "moving";
    if (phase !== "moving") return false;
    const onward = Math.sign(commandedMm - this.anchorMm);
    const keepsUp = Math.abs(referenceMm - positionMm) < this.bandMm && speedMmS * onward > FOLLOWING_MM_S;
    // Off an end stop a push may meet an empty chamber, and do far more than its estimate says.
    const enoughShare = onward === offEndStop ? MOVING_FORCE_SHARE : STRONG_FORCE_SHARE;
    // A light load on a slow loop shoots ahead, and the valve has turned by the time that shows.
    return keepsUp || (gone === onward && this.onwardShare > enoughShare);
  }
}
