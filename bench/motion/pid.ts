// The baseline: PID on position, with speed feed-forward and the identified dead zone, on the product's profile.

import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";

/** The terms add up to a speed, so the same gains mean much the same on every axis. */
export interface PidGains {
  readonly proportionalPerS: number;
  readonly integralPerS2: number;
  readonly derivative: number;
  readonly derivativeLagS: number;
  readonly feedForward: number;
  /** This near a standing target the valve is closed and the integral waits. */
  readonly restBandMm: number;
}

export class Pid {
  private readonly axis: Axis;
  private readonly gains: PidGains;
  private lastReferenceMm = 0;
  private lastErrorMm = 0;
  private errorMmS = 0;
  private integralMmS = 0;
  private running = false;

  constructor(axis: Axis, gains: PidGains) {
    this.axis = axis;
    this.gains = gains;
  }

  /** Overwrites the regulator's voltage. Only the braking after a fault is left to the product. */
  step(): void {
    const { servo, channel } = this.axis;
    const { gains } = this;
    const errorMm = servo.referenceMm - servo.positionMm;
    const referenceMmS = (servo.referenceMm - this.lastReferenceMm) / channel.stepS;
    this.errorMmS +=
      (errorMm - this.lastErrorMm - this.errorMmS * channel.stepS) / (gains.derivativeLagS + channel.stepS);
    this.lastReferenceMm = servo.referenceMm;
    this.lastErrorMm = errorMm;
    const wasRunning = this.running;
    this.running = servo.phase === "moving" || servo.phase === "holding";
    if (!this.running || !wasRunning) {
      this.integralMmS = 0;
      this.errorMmS = 0;
      return;
    }

    const { lowerEdgeVolts, upperEdgeVolts } = servo.measurements ?? servo.modelled;
    if (servo.phase === "holding" && Math.abs(errorMm) < gains.restBandMm) {
      channel.valveVolts = (lowerEdgeVolts + upperEdgeVolts) / 2;
      return;
    }
    const wantedMmS =
      gains.feedForward * referenceMmS +
      gains.proportionalPerS * errorMm +
      gains.derivative * this.errorMmS +
      this.integralMmS;
    const fullMmS = wantedMmS > 0 ? servo.measurements?.flowSpeedUpMmS : servo.measurements?.flowSpeedDownMmS;
    const opening = wantedMmS / (fullMmS ?? ratedSpeedMmS(this.axis));
    if (Math.abs(opening) < 1) this.integralMmS += gains.integralPerS2 * errorMm * channel.stepS;
    const spanVolts = SAFE_VALVE_VOLTS - (upperEdgeVolts - lowerEdgeVolts) / 2;
    const volts = (opening > 0 ? upperEdgeVolts : lowerEdgeVolts) + opening * spanVolts;
    channel.valveVolts = Math.min(Math.max(volts, 0), FULL_SCALE_VOLTS);
  }
}

/** For an axis whose identification failed. A choked exhaust clears about 3900 mm³/s for each l/min. */
function ratedSpeedMmS({ settings }: Axis): number {
  return (3900 * settings.valveLpm) / ((Math.PI / 4) * settings.boreMm ** 2);
}
