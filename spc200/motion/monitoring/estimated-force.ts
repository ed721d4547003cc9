// Estimates the force that the valve has built up on a piston since it last moved.
import type { AxisSettings } from "../../settings.ts";
import { flowShare, POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "../air.ts";
import type { AxisChannel } from "../channel.ts";
import { carriedShare } from "../model.ts";
import type { Servo } from "../servo.ts";
import { CurvePoint, straightCurve } from "../valve-curve.ts";

/** A dead zone that was never measured may be this much wider, and pushing within it builds no force. */
const WIDEST_EDGE_VOLTS = 0.08;
/** Or this much narrower. A bound on the force has to count with that. */
export const NARROWEST_EDGE_VOLTS = -0.3;

/** Less only makes up for what leaks away. */
const LEAKING_OPENING = 0.002;
const FULLEST_SHARE = 0.95;

/** There are no pressure sensors, so this is the valve's voltage run through the flow law. */
export class EstimatedForce {
  /** As a share of the supply's full force; positive toward higher positions. */
  forceShare = 0;
  /** The air that has passed, as the travel that it would give a free piston. */
  sweptMm = 0;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly guessedVolts: Float64Array;
  private readonly valve = new CurvePoint();
  private readonly zeroMm: number;
  // Pressures are absolute, as shares of the supply's.
  private readonly atmosphere: number;
  private carried = 0;
  private lower = WORKING_SHARE_OF_SUPPLY;
  private upper = WORKING_SHARE_OF_SUPPLY;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel, edgeVolts = WIDEST_EDGE_VOLTS) {
    const { lowerEdgeVolts, upperEdgeVolts } = servo.modelled;
    this.guessedVolts = straightCurve(lowerEdgeVolts - edgeVolts, upperEdgeVolts + edgeVolts);
    this.servo = servo;
    this.channel = channel;
    this.zeroMm = settings.zeroMm;
    this.atmosphere = servo.modelled.atmosphereShare;
  }

  /** `carrying`: the air holds the load up, so one chamber is nearly full already. */
  forget(carrying = true): void {
    this.carried = carrying ? carriedShare(this.servo.modelled) : 0;
    const fuller = Math.min(WORKING_SHARE_OF_SUPPLY + Math.abs(this.carried) / 2, FULLEST_SHARE);
    this.lower = fuller + Math.min(this.carried, 0);
    this.upper = fuller - Math.max(this.carried, 0);
    this.forceShare = 0;
    this.sweptMm = 0;
  }

  /** Adds the scan that has just passed, while the channel still holds its voltage. */
  update(): void {
    const { valve } = this;
    const { valveVolts, stepS } = this.channel;
    const { measured, flowSpeedMmS, deadLengthMm, strokeMm } = this.servo.modelled;
    valve.volts = valveVolts;
    valve.findOpening(measured ? this.servo.estimate.curveVolts : this.guessedVolts);
    const raising = valve.opening > 0;
    const opening = Math.abs(valve.opening) - LEAKING_OPENING;
    if (!(opening > 0) || this.servo.resting) return;
    const sweptMm = POLYTROPIC_INDEX * flowSpeedMmS * opening * stepS;
    this.sweptMm += (raising ? sweptMm : -sweptMm) / POLYTROPIC_INDEX;
    const atMm = Math.min(Math.max(this.servo.positionMm + this.zeroMm, 0), strokeMm);
    const filledMm = deadLengthMm + (raising ? atMm : strokeMm - atMm);
    const ventedMm = 2 * deadLengthMm + strokeMm - filledMm;

    const before = raising ? this.lower : this.upper;
    const filled = Math.min(before + (flowShare(before) * sweptMm) / filledMm, 1);
    const vented = Math.max((raising ? this.upper : this.lower) / (1 + sweptMm / ventedMm), this.atmosphere);
    this.lower = raising ? filled : vented;
    this.upper = raising ? vented : filled;
    this.forceShare = (this.lower - this.upper - this.carried) / (1 - this.atmosphere);
  }
}
