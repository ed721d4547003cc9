// Watches the regulator catch a piston that is already moving when the axis is enabled.
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Servo } from "../servo.ts";

/** A sound axis gains less than this while its valve takes effect. */
const MOST_GAINED_MM_S = 200;
/** A load that falls on empty chambers gains more, and needs its regulator. */
const MOST_GAINED_SINKING_MM_S = 800;
const OPPOSING_VOLTS = 0.7;

/** The direction check needs a standstill. Without one, a reversed loop would brake the piston up to full speed. */
export class CatchCheck {
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private catching = true;
  /** Since the valve began to oppose the motion. */
  private slowestMmS = Number.POSITIVE_INFINITY;

  constructor(servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
  }

  /** While the regulator is off. */
  arm(): void {
    this.catching = true;
    this.slowestMmS = Number.POSITIVE_INFINITY;
  }

  /** Once a scan. True if the piston gathers speed against the valve. */
  runsAway(directionProven: boolean, sinks: boolean): boolean {
    const { speedMmS, phase } = this.servo;
    this.catching &&= !directionProven && phase !== "moving";
    if (!this.catching) return false;
    const opposed = (SAFE_VALVE_VOLTS - this.channel.valveVolts) * Math.sign(speedMmS) > OPPOSING_VOLTS;
    this.slowestMmS = opposed ? Math.min(this.slowestMmS, Math.abs(speedMmS)) : Number.POSITIVE_INFINITY;
    return Math.abs(speedMmS) > this.slowestMmS + (sinks ? MOST_GAINED_SINKING_MM_S : MOST_GAINED_MM_S);
  }
}
