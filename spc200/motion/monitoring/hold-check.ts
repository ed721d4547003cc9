// Bounds the force on a held piston that does not answer the valve, as in a clamp that nobody told us of.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import { fullForceMmS2 } from "../model.ts";
import type { Servo } from "../servo.ts";
import { EstimatedForce, NARROWEST_EDGE_VOLTS } from "./estimated-force.ts";

/** Of the full force. This hardly moves a piston that comes free. It is left to leak away: taking it back blind could move one too. */
const HARMLESS_SHARE = 0.13;
/** Outside its tolerance, it gets enough to break away from friction that held the opposite force. */
const MOST_SHARE = 0.22;
const MOST_BREAKAWAYS = 3;
const MOST_MEASURED_SHARE = 0.45;
const SMOOTHING_S = 0.012;
/** Seals give a little before they slip, and a clamp does not. Each time they do, they get a little more. */
const LEAST_GIVE_MM = 0.012;
const GIVE_NOISES = 1;
const LEAST_SLIP_MM = 0.04;
const SLIP_NOISES = 2;

export class HoldCheck {
  /** The regulator is to leave the piston alone, until that moves by itself. */
  givenUp = false;

  private readonly toleranceMm: number;
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly force: EstimatedForce;
  private smoothMm = 0;
  private slippedAtMm = 0;
  private gaveAtMm = 0;
  private gaveAtShare = 0;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel) {
    this.toleranceMm = settings.toleranceMm;
    this.servo = servo;
    this.channel = channel;
    this.force = new EstimatedForce(settings, servo, channel, NARROWEST_EDGE_VOLTS);
  }

  forget(): void {
    this.smoothMm = this.servo.sample.mm;
    this.restart();
  }

  /** In each scan in which the axis holds, with no move to finish. */
  update(): void {
    const { positionMm, referenceMm, modelled, estimate } = this.servo;
    // The estimate may expect an answer where there is none, so the samples are smoothed here.
    const { mm, noiseMm } = this.servo.sample;
    const { stepS } = this.channel;
    const slipMm = Math.max(LEAST_SLIP_MM, SLIP_NOISES * noiseMm);
    // Smoothed, a jerk would look like motion for long after it.
    if (Math.abs(mm - this.smoothMm) > 3 * slipMm) this.smoothMm = mm;
    this.smoothMm += ((mm - this.smoothMm) * stepS) / (stepS + SMOOTHING_S);
    if (Math.abs(this.smoothMm - this.slippedAtMm) > slipMm) this.restart();
    if (!this.givenUp) this.force.update();
    const forceShare = Math.abs(this.force.forceShare);
    if (Math.abs(this.smoothMm - this.gaveAtMm) > Math.max(LEAST_GIVE_MM, GIVE_NOISES * noiseMm)) {
      this.gaveAtMm = this.smoothMm;
      this.gaveAtShare = forceShare;
      this.givenUp = false;
    }
    const inTolerance = Math.abs(referenceMm - positionMm) <= this.toleranceMm;
    const breakawayShare = modelled.measured
      ? (estimate.frictionFactor * modelled.breakawayMmS2) / fullForceMmS2(modelled)
      : 0;
    const mostShare = Math.min(Math.max(MOST_BREAKAWAYS * breakawayShare, MOST_SHARE), MOST_MEASURED_SHARE);
    this.givenUp = forceShare > mostShare || (inTolerance && forceShare > this.gaveAtShare + HARMLESS_SHARE);
  }

  private restart(): void {
    this.slippedAtMm = this.smoothMm;
    this.gaveAtMm = this.smoothMm;
    this.gaveAtShare = 0;
    this.givenUp = false;
    this.force.forget();
  }
}
