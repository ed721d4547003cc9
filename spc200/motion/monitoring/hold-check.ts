// Bounds the force on a held piston that does not answer the valve, as in a clamp that nobody told us of.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";
import { Charge, NARROWEST_EDGE_VOLTS } from "./charge.ts";

/** Of the full force. This hardly moves a piston that comes free. It is left to leak away: taking it back blind could move one too. */
const HARMLESS_SHARE = 0.13;
/** Outside its tolerance, it gets enough to break away from friction that held the opposite force. */
const MOST_SHARE = 0.25;
/** Seals give a little before they slide, and a clamp does not. Seeing that takes smoothing. */
const SMOOTHING_S = 0.012;
const LEAST_MOTION_MM = 0.012;
const MOTION_NOISES = 1.3;
/** Smoothed, a jerk would look like motion for long after it. */
const JERK_NOISES = 5;

export class HoldCheck {
  /** The regulator is to leave the piston alone, until that moves by itself. */
  givenUp = false;

  private readonly toleranceMm: number;
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly charge: Charge;
  private smoothMm = 0;
  private anchorMm = 0;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel) {
    this.toleranceMm = settings.toleranceMm;
    this.servo = servo;
    this.channel = channel;
    this.charge = new Charge(settings, servo, channel, NARROWEST_EDGE_VOLTS);
  }

  forget(): void {
    this.smoothMm = this.servo.positionMm;
    this.anchorHere();
  }

  /** In each scan in which the axis holds, with no move to finish. */
  update(): void {
    const { positionMm, referenceMm, noiseMm } = this.servo;
    const { stepS } = this.channel;
    if (Math.abs(positionMm - this.smoothMm) > JERK_NOISES * noiseMm) this.smoothMm = positionMm;
    this.smoothMm += ((positionMm - this.smoothMm) * stepS) / (stepS + SMOOTHING_S);
    if (Math.abs(this.smoothMm - this.anchorMm) > Math.max(LEAST_MOTION_MM, MOTION_NOISES * noiseMm))
      this.anchorHere();
    if (this.givenUp) return;
    this.charge.update();
    const { forceShare } = this.charge;
    const inTolerance = Math.abs(referenceMm - this.smoothMm) <= this.toleranceMm;
    this.givenUp = Math.abs(forceShare) > (inTolerance ? HARMLESS_SHARE : MOST_SHARE);
  }

  private anchorHere(): void {
    this.anchorMm = this.smoothMm;
    this.givenUp = false;
    this.charge.forget();
  }
}
