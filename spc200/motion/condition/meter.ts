// Adds up an axis's work, and what the estimator and the conditioner find, for the condition figures. It steers nothing.
import type { Arrival } from "../axis/arrival.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";
import { CENTRE_KNOT } from "../valve-curve.ts";
import { SUM, SUM_COUNT } from "./sums.ts";

/** Slower, the estimator learns little of friction and of the valve. */
const SLIDING_MM_S = 10;

export class ConditionMeter {
  readonly sums = new Float64Array(SUM_COUNT);

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly arrival: Arrival;
  /** Of the present move. */
  private settlingS = 0;

  constructor(servo: Servo, channel: AxisChannel, arrival: Arrival) {
    this.servo = servo;
    this.channel = channel;
    this.arrival = arrival;
  }

  /** Once a scan. */
  update(hasMove: boolean): void {
    const { servo, sums } = this;
    const { estimate, sample, modelled } = servo;
    const stepS = servo.phase === "off" ? 0 : this.channel.stepS;
    sums[SUM.regulatedS] += stepS;
    sums[SUM.noiseMmS] += stepS * sample.noiseMm;
    sums[SUM.humMmS] += stepS * sample.humMm;
    if (!hasMove) return;
    if (servo.phase === "holding" && !this.arrival.met) this.settlingS += stepS;
    sums[SUM.distanceMm] += stepS * Math.abs(servo.referenceMmS);
    if (Math.abs(servo.speedMmS) < SLIDING_MM_S) return;
    sums[SUM.slidingS] += stepS;
    sums[SUM.frictionNS] +=
      (stepS * estimate.frictionFactor * modelled.frictionMmS2 * modelled.massKg) / 1000;
    sums[SUM.centreVoltsS] += stepS * estimate.curveVolts[CENTRE_KNOT];
    sums[SUM.loadKgS] += stepS * estimate.loadFactor * modelled.massKg;
  }

  endMove(outcome: "done" | "cut" | "switched"): void {
    const { sums } = this;
    if (outcome !== "cut") sums[SUM.moves]++;
    if (outcome === "done") {
      sums[SUM.settledMoves]++;
      sums[SUM.settlingS] += this.settlingS;
    }
    this.settlingS = 0;
  }
}
