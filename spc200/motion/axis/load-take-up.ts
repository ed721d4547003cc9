// Builds up, blind, the force that a clamped piston's chambers have lost through the shut valve.
import type { AxisSettings } from "../../settings.ts";
import { POLYTROPIC_INDEX } from "../air.ts";
import type { AxisChannel } from "../channel.ts";
import { openingVolts, uncarriedShare } from "../model.ts";
import { Charge } from "../monitoring/charge.ts";
import type { Servo } from "../servo.ts";

/** Of the valve's flow, through each shut edge. Real valves lie within a factor of two or so. */
const LEAK_SHARE = 0.007;
/** How much more a chamber near its resting pressure loses, for each share of the supply that it gains. */
const LEAK_SLOPE = 2.4;
/** Nothing is known of the chambers at power-on, so this is wrong by at most half the load. */
const MISSING_AT_POWER_ON = 0.5;
/** Wide enough for an error in the dead zone not to matter. */
const OPENING = 0.3;
/** The seals' friction carries this share of the full force. */
const NEGLIGIBLE_SHARE = 0.01;
/** A dead zone that was never measured is most likely this much narrower than the model's. */
const USUAL_EDGE_VOLTS = -0.15;
const LONGEST_S = 0.5;

/** There are no pressure sensors. Forces are shares of the supply's full force. */
export class LoadTakeUp {
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly charge: Charge;
  private readonly zeroMm: number;
  /** Of the force that equal pressures leave uncarried. */
  private missing = MISSING_AT_POWER_ON;
  private goalShare = 0;
  private elapsedS = 0;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
    this.zeroMm = settings.zeroMm;
    this.charge = new Charge(settings, servo, channel, USUAL_EDGE_VOLTS);
  }

  get carried(): boolean {
    return (
      Math.abs(this.goalShare) - Math.abs(this.charge.forceShare) < NEGLIGIBLE_SHARE ||
      this.elapsedS > LONGEST_S
    );
  }

  /** The chambers carry the load as the clamp takes it over. */
  handOver(): void {
    this.missing = 0;
  }

  /** Each scan while the clamp is shut: both chambers leak toward the same pressure. */
  leak(): void {
    const { flowSpeedMmS, deadLengthMm, strokeMm } = this.servo.modelled;
    const atMm = Math.min(Math.max(this.servo.positionMm + this.zeroMm, 0), strokeMm);
    const perMm = (1 / (deadLengthMm + atMm) + 1 / (deadLengthMm + strokeMm - atMm)) / 2;
    const perS = POLYTROPIC_INDEX * LEAK_SLOPE * LEAK_SHARE * flowSpeedMmS * perMm;
    this.missing += (1 - this.missing) * Math.min(perS * this.channel.stepS, 1);
  }

  begin(): void {
    this.goalShare = this.missing * uncarriedShare(this.servo.modelled);
    this.elapsedS = 0;
    this.charge.forget();
  }

  drive(): void {
    const { channel, goalShare, charge } = this;
    if (this.carried) return;
    this.elapsedS += channel.stepS;
    channel.valveVolts = openingVolts(this.servo.modelled, Math.sign(goalShare) * OPENING);
    const beforeShare = charge.forceShare;
    charge.update();
    // A take-up that is broken off is not begun from nothing again.
    this.missing -= (charge.forceShare - beforeShare) / uncarriedShare(this.servo.modelled);
  }
}
