// The quality classes: when a move counts as done.
import type { QualityClass } from "../../language/instruction.ts";
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";

const SLOW_MM_S = 8;
const EXTRA_WAIT_S = 0.2;
/** A monitored move is not done in a scan in which the axis may be slipping out of its window. */
const SPEED_LAG_S = 0.008;
/** Nor, for at most this long, while a piston that has not come to rest could leap out of it. */
const LONGEST_CORRECTION_S = 0.25;
const EPSILON_S = 1e-9;

export function monitoringTimeMs(strokeMm: number): number {
  return strokeMm <= 300 ? 20 : (strokeMm + 100) / 20;
}

export class Arrival {
  private qualityClass: QualityClass = 3;
  /** Negative while outside the window. */
  private insideS = -1;
  /** Negative until the class's condition has been met; leaving the window does not restart it. */
  private metS = -1;
  private readonly monitoringS: number;
  private readonly toleranceMm: number;

  constructor(settings: AxisSettings) {
    this.monitoringS = monitoringTimeMs(settings.strokeMm) / 1000;
    this.toleranceMm = settings.toleranceMm;
  }

  get entered(): boolean {
    return this.insideS >= 0;
  }

  /** Only the wait of an even class is left. */
  get met(): boolean {
    return this.metS >= 0;
  }

  begin(qualityClass: QualityClass): void {
    this.qualityClass = qualityClass;
    this.insideS = -1;
    this.metS = -1;
  }

  /** Once a scan. True when the move is done. */
  update(servo: Servo, channel: AxisChannel): boolean {
    if (this.metS >= 0) {
      this.metS += channel.stepS;
    } else {
      const offMm = Math.abs(servo.positionMm - servo.commandedMm);
      const inside =
        offMm <= this.toleranceMm && (this.qualityClass < 5 || Math.abs(servo.speedMmS) < SLOW_MM_S);
      if (!inside) this.insideS = -1;
      else this.insideS = this.insideS < 0 ? 0 : this.insideS + channel.stepS;
      const monitored = this.qualityClass >= 3;
      const reachMm = offMm + Math.abs(servo.speedMmS) * SPEED_LAG_S + servo.estimate.doubtMm;
      const mayJump =
        reachMm + servo.regulator.leapMm > this.toleranceMm && this.insideS < LONGEST_CORRECTION_S;
      const leaving = monitored && (reachMm > this.toleranceMm || mayJump);
      if (!leaving && this.insideS + EPSILON_S >= (monitored ? this.monitoringS : 0)) this.metS = 0;
    }
    return this.metS + EPSILON_S >= (this.qualityClass % 2 === 0 ? EXTRA_WAIT_S : 0);
  }
}
