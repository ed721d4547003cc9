// One axis during the wiring check: its sensor as a meter shows it, its end stops, and its nudge.
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { LEAST_ROOM_SHARE, Nudge } from "../../spc200/motion/wiring/nudge.ts";
import { SensorMeter } from "../../spc200/motion/wiring/sensor-meter.ts";
import { AXIS_STATUS, NUDGE_OUTCOMES } from "../../spc200/process-image.ts";
import type { End, Refusal } from "./commands.ts";

/** Of the span that the project file gives. Ends that lie closer may not be the end stops. */
const LEAST_SPAN_SHARE = 0.7;
/** A sensor whose reading has gone this far is on its slide. */
const ALIVE_MM = 2;

export class AxisCheck {
  readonly axis: Axis;
  readonly meter: SensorMeter;
  /** Its part of the image's `axisStatus`. */
  private readonly status: Float64Array;
  private nudge: Nudge | undefined = undefined;
  private nudgedS = 0;
  private firstSide = 1;
  /** The reading at which a nudge began that has shown no motion; else NaN. */
  private unansweredAtMm = Number.NaN;

  constructor(axis: Axis, status: Float64Array) {
    this.axis = axis;
    this.status = status;
    this.meter = new SensorMeter(axis.settings.strokeMm, axis.channel, axis.servo.sample);
    for (const name of ["sensorVolts", "lowerEndVolts", "upperEndVolts"] as const)
      status[AXIS_STATUS[name]] = Number.NaN;
  }

  get nudgeIsOver(): boolean {
    return this.nudge?.result !== undefined || this.axis.sensorInDoubt;
  }

  /** By the last nudge, the valve moves the piston against the scale that the regulator has now. */
  get loopIsReversed(): boolean {
    const { lower, upper } = this.meter.endsMm;
    return NUDGE_OUTCOMES[this.status[AXIS_STATUS.nudge]] === (upper > lower ? "reversed" : "follows");
  }

  teach(end: End): Refusal {
    const { meter, axis } = this;
    if (Number.isNaN(meter.mm)) return `The sensor of ${axis.name} gives no reading.`;
    if (!meter.still) return `${axis.name} is still moving. Let the slide rest on the end stop for a moment.`;
    meter.endsMm[end] = meter.mm;
    this.status[AXIS_STATUS[`${end}EndVolts`]] = meter.voltsAt(meter.mm);
    this.showNudge("none");
    return undefined;
  }

  whyNotRelease(): Refusal {
    const { name, settings, sensorInDoubt } = this.axis;
    if (settings.angleDeg !== 0)
      return `The clamp of ${name} holds a load that would fall with the regulator off. The first move tries it.`;
    return sensorInDoubt ? `The clamp of ${name} stays shut while its sensor is at fault.` : undefined;
  }

  whyNoNudge(): Refusal {
    const { name, settings, clamp, sensorInDoubt } = this.axis;
    const { endsMm, mm, still } = this.meter;
    const spanMm = endsMm.upper - endsMm.lower;
    const share = (mm - endsMm.lower) / spanMm;
    const heldByClamp = clamp && this.whyNotRelease();
    if (heldByClamp) return heldByClamp;
    if (clamp && !clamp.isOurs && !clamp.releasedByHost)
      return `The PLC keeps the clamp of ${name} shut. Release it first.`;
    if (Number.isNaN(spanMm)) return `Teach both ends of ${name} first, so that the room to each is known.`;
    if (Math.abs(spanMm) < LEAST_SPAN_SHARE * settings.strokeMm)
      return `The ends of ${name} lie much closer together than the project file says. If they are the end stops, keep them first, then teach them again.`;
    if (sensorInDoubt) return `The sensor of ${name} is at fault. Mend that first.`;
    if (!Number.isNaN(this.unansweredAtMm))
      return `The last nudge showed no motion, so the sensor of ${name} may be off its slide. With the air off, push the slide a little by hand.`;
    if (!(Math.min(share, 1 - share) >= LEAST_ROOM_SHARE))
      return `${name} stands at ${(100 * share).toFixed(0)} % of its stroke. Bring it to between ${100 * LEAST_ROOM_SHARE} and ${100 * (1 - LEAST_ROOM_SHARE)} %.`;
    return still ? undefined : `${name} is still moving. Wait until it stands.`;
  }

  beginNudge(): void {
    const { settings, channel, servo } = this.axis;
    this.nudge = new Nudge(settings, channel, servo.sample, this.meter.endsMm, this.firstSide);
    // A valve may pass too little on one side, or a load may be too heavy for it.
    this.firstSide = -this.firstSide;
    this.nudgedS = 0;
    this.unansweredAtMm = this.meter.mm;
    this.showNudge("running");
  }

  endNudge(): void {
    const { outcome = "aborted", travelMm = 0 } = this.nudge?.result ?? {};
    this.nudge = undefined;
    if (outcome !== "aborted" && outcome !== "no-motion") this.unansweredAtMm = Number.NaN;
    this.showNudge(outcome, travelMm);
  }

  /** Each scan of the wiring check, after the regulator. */
  step(): void {
    const { meter, status } = this;
    const { servo, clamp, channel } = this.axis;
    meter.update();
    if (Math.abs(meter.mm - this.unansweredAtMm) > ALIVE_MM) this.unansweredAtMm = Number.NaN;
    const voltsPerMm = Math.abs(meter.voltsPerMm);
    status[AXIS_STATUS.sensorVolts] = meter.voltsAt(meter.mm);
    status[AXIS_STATUS.sensorStill] = meter.still ? 1 : 0;
    status[AXIS_STATUS.noiseVolts] = servo.sample.noiseMm * voltsPerMm;
    status[AXIS_STATUS.humVolts] = servo.sample.humMm * voltsPerMm;
    status[AXIS_STATUS.humHz] = servo.sample.humHz;
    if (!this.nudge) return;
    this.nudgedS += channel.stepS;
    if (clamp?.isOurs) channel.clampReleased = true;
    if (!clamp || 1000 * this.nudgedS > clamp.settings.releaseMs) this.nudge.step();
  }

  private showNudge(outcome: (typeof NUDGE_OUTCOMES)[number], travelMm = 0): void {
    this.status[AXIS_STATUS.nudge] = NUDGE_OUTCOMES.indexOf(outcome);
    this.status[AXIS_STATUS.nudgeMm] = travelMm;
  }
}
