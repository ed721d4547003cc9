// Balances a clamped piston before its release, blind: there are no pressure sensors, and the piston cannot move.
import type { AxisSettings } from "../../settings.ts";
import { POLYTROPIC_INDEX } from "../air.ts";
import type { AxisChannel } from "../channel.ts";
import { fullForceMmS2, openingVolts, springPerS2At, uncarriedShare } from "../model.ts";
import { EstimatedForce } from "../monitoring/estimated-force.ts";
import type { Tracker } from "../monitoring/tracker.ts";
import type { Servo } from "../servo.ts";

/** Of the valve's flow, through each shut edge. Real valves lie within a factor of two or so. */
const LEAK_SHARE = 0.007;
/** How much more a chamber near its resting pressure loses, for each share of the supply that it gains. */
const LEAK_SLOPE = 2.4;
/** Nothing is known of the chambers at power-on, so this is wrong by at most half the load. */
const KEPT_AT_POWER_ON = 0.5;
/** Wide enough for an error in the dead zone not to matter. */
const OPENING = 0.3;
/** A dead zone that was never measured is most likely this much narrower than the model's. */
const USUAL_EDGE_VOLTS = -0.15;
const MOVING_MM_S = 20;
/** The speed at which viscous friction is taken to equal the dry. */
const VISCOUS_MM_S = 330;
/** The seals' friction carries less, and a greater imbalance is more likely a wrong reading. */
const NEGLIGIBLE_SHARE = 0.01;
const MOST_IMBALANCE_SHARE = 0.3;
const LONGEST_S = 0.5;

/** Forces are shares of the supply's full force, positive toward higher positions. */
export class LoadTakeUp {
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly tracker: Tracker;
  private readonly force: EstimatedForce;
  /** The net force on the piston when it was last known, and the share of that state that has not leaked away. */
  private knownShare = 0;
  private kept = KEPT_AT_POWER_ON;
  /** Where the valve shut on a moving piston, which then ran on into the air until the clamp bit. Else NaN. */
  private shutAtMm = Number.NaN;
  private elapsedS = 0;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel, tracker: Tracker) {
    this.servo = servo;
    this.channel = channel;
    this.tracker = tracker;
    this.force = new EstimatedForce(settings, servo, channel, USUAL_EDGE_VOLTS);
  }

  get carried(): boolean {
    return Math.abs(this.knownShare) < NEGLIGIBLE_SHARE || this.elapsedS > LONGEST_S;
  }

  /** The regulator lets go. */
  handOver(): void {
    const { speedMmS, sample, modelled } = this.servo;
    // A link that fails leaves the valve open for a time that nobody knows, so the run-on says nothing of the force.
    const moving = Math.abs(speedMmS) > MOVING_MM_S && this.channel.linkCycleS === 0;
    const frictionMmS2 = modelled.frictionMmS2 * (Math.sign(speedMmS) + speedMmS / VISCOUS_MM_S);
    this.knownShare = moving ? (this.tracker.accelMmS2 + frictionMmS2) / fullForceMmS2(modelled) : 0;
    this.shutAtMm = moving ? sample.mm : Number.NaN;
    this.kept = 1;
  }

  /** Each scan while the clamp is shut: both chambers leak toward the same pressure. */
  leak(): void {
    const { flowSpeedMmS, deadLengthMm, strokeMm } = this.servo.modelled;
    const atMm = Math.min(Math.max(this.servo.sample.mm || 0, 0), strokeMm);
    const perMm = (1 / (deadLengthMm + atMm) + 1 / (deadLengthMm + strokeMm - atMm)) / 2;
    this.kept /= 1 + POLYTROPIC_INDEX * LEAK_SLOPE * LEAK_SHARE * flowSpeedMmS * perMm * this.channel.stepS;
  }

  begin(): void {
    const { sample, modelled } = this.servo;
    const ranOnMm = sample.mm - this.shutAtMm || 0;
    const springShare =
      (ranOnMm * springPerS2At(modelled, sample.mm - ranOnMm / 2)) / fullForceMmS2(modelled);
    const leftShare = Math.min(
      Math.max(this.knownShare - springShare, -MOST_IMBALANCE_SHARE),
      MOST_IMBALANCE_SHARE,
    );
    this.knownShare = this.kept * leftShare - (1 - this.kept) * uncarriedShare(modelled);
    this.kept = 1;
    this.shutAtMm = Number.NaN;
    this.elapsedS = 0;
    this.force.forget(false);
  }

  drive(): void {
    const { channel, force } = this;
    if (this.carried) return;
    const way = -Math.sign(this.knownShare);
    const beforeShare = force.forceShare;
    this.elapsedS += channel.stepS;
    channel.valveVolts = openingVolts(this.servo.modelled, way * OPENING);
    force.update();
    this.knownShare = way * Math.min(way * (this.knownShare + force.forceShare - beforeShare), 0);
  }
}
