// Judges how an axis keeps to its reference: too far off, or swinging about it.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";

const LEAST_LAG_MM = 20;
/** The allowance grows by the path that the reference covers in this time. */
const LAG_S = 0.2;
/** An axis that fell behind at speed needs time to catch up after the reference has slowed. */
const SPEED_MEMORY_S = 0.5;
const LAGGING_S = 0.05;
/** An axis that makes this share of its reference's speed is merely slow, and left to the positioning timeout. */
const KEEPING_UP_SHARE = 0.5;

/** From one turning point to the next. */
const LEAST_SWING_MM = 1;
/** In a move, it grows by the path of this time. */
const SWING_S = 0.02;
/** A slow loop hunts more widely, and that is no danger. */
const SWING_MM_PER_CYCLE_S = 400;
/** Twelve steps of a 12-bit sensor. */
const SWING_SHARE_OF_STROKE = 0.003;
const LONGEST_HALF_PERIOD_S = 0.4;
const SUSTAINED_SWINGS = 12;
/** Swings this many times the least one count double. */
const WIDE_SWING_FACTOR = 6;

export class TrackingCheck {
  errorMm = 0;
  allowedMm = 0;
  /** Of the present run of swings. */
  widestSwingMm = 0;
  swingingS = 0;
  swings = 0;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly toleranceMm: number;
  private readonly scanS: number;
  private lastReferenceMm = 0;
  private speedMmS = 0;
  private laggingS = 0;
  private lastPositionMm = Number.NaN;
  /** All motion that no profile asked for. */
  private strayMm = 0;
  private peakMm = 0;
  private lastPeakMm = 0;
  private side = 1;
  private wideSwings = 0;
  private sinceSwingS = 0;

  constructor(settings: AxisSettings, scanMs: number, servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
    this.toleranceMm = settings.toleranceMm;
    this.scanS = scanMs / 1000;
  }

  get lagging(): boolean {
    return this.laggingS >= LAGGING_S;
  }

  get oscillating(): boolean {
    return this.swings + this.wideSwings >= SUSTAINED_SWINGS;
  }

  /** Each move may overshoot once; a train of short moves is no oscillation. */
  forget(): void {
    this.swings = 0;
    this.wideSwings = 0;
    this.laggingS = 0;
  }

  update(): void {
    const { stepS } = this.channel;
    const { referenceMm, positionMm, phase } = this.servo;
    const speedMmS =
      phase === "moving" && stepS > 0 ? Math.abs(referenceMm - this.lastReferenceMm) / stepS : 0;
    const orderedMm = phase === "moving" ? referenceMm - this.lastReferenceMm : 0;
    this.strayMm += positionMm - this.lastPositionMm - orderedMm || 0;
    this.lastPositionMm = positionMm;
    this.lastReferenceMm = referenceMm;
    // The reference is a scan old, so a short scan after a late one would overstate its speed.
    this.speedMmS = Math.max(
      Math.min(speedMmS, this.servo.modelled.flowSpeedMmS),
      (this.speedMmS * SPEED_MEMORY_S) / (SPEED_MEMORY_S + stepS),
    );
    this.errorMm = referenceMm - positionMm;
    this.allowedMm = LEAST_LAG_MM + LAG_S * this.speedMmS;
    const offMm = Math.abs(this.errorMm);
    const catchingUp = this.servo.speedMmS * Math.sign(this.errorMm) > KEEPING_UP_SHARE * this.speedMmS + 1;
    this.laggingS = offMm > this.allowedMm && !catchingUp ? this.laggingS + stepS : 0;

    this.countSwings();
  }

  /** By turning points, since an axis may swing all on one side of its reference, or while it brakes. */
  private countSwings(): void {
    const { stepS, linkCycleS } = this.channel;
    const { phase, speedMmS, modelled } = this.servo;
    this.sinceSwingS += stepS;
    if (this.sinceSwingS > LONGEST_HALF_PERIOD_S) this.swings = 0;
    if (this.swings === 0) {
      this.wideSwings = 0;
      this.swingingS = 0;
      this.widestSwingMm = 0;
    }
    this.swingingS += stepS;
    const leastMm =
      Math.max(
        LEAST_SWING_MM,
        4 * this.toleranceMm,
        SWING_MM_PER_CYCLE_S * Math.max(this.scanS, linkCycleS),
        modelled.strokeMm * SWING_SHARE_OF_STROKE,
      ) + (phase === "moving" ? Math.abs(speedMmS) * SWING_S : 0);
    const gainedMm = (this.strayMm - this.peakMm) * this.side;
    if (gainedMm > 0) this.peakMm = this.strayMm;
    if (gainedMm > -leastMm) return;
    const widthMm = Math.abs(this.peakMm - this.lastPeakMm);
    if (this.swings > 0) {
      this.widestSwingMm = Math.max(this.widestSwingMm, widthMm);
      if (widthMm > WIDE_SWING_FACTOR * leastMm) this.wideSwings++;
    }
    this.lastPeakMm = this.peakMm;
    this.peakMm = this.strayMm;
    this.side = -this.side;
    this.sinceSwingS = 0;
    this.swings++;
  }
}
