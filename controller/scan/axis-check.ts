// One axis during the wiring check: its sensor as a meter shows it, its end stops, and its nudge.
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { LEAST_ROOM_SHARE, Nudge, nudgeFits } from "../../spc200/motion/wiring/nudge.ts";
import { SensorMeter } from "../../spc200/motion/wiring/sensor-meter.ts";
import { AXIS_STATUS, NUDGE_OUTCOMES } from "../../spc200/process-image.ts";
import type { CommandRefusal, End } from "./commands.ts";

/** Of the span that the project file gives. Ends that lie closer may not be the end stops. */
const LEAST_SPAN_SHARE = 0.7;
/** A sensor whose reading has gone this far is on its slide. */
const ALIVE_MM = 2;
/** A piston that goes further when its clamp opens is being pushed by something. */
export const FREED_MM = 2;
/** For such a piston to show itself, before the first pulse. */
const FREED_WAIT_MS = 400;
/** Of the stroke: a nudged piston that has gone this far is caught by its clamp. */
const CAUGHT_SHARE = 0.12;
/** Of the stroke: what a piston may need to stop in, after an opening whose effect is not known. */
const BLIND_ROOM_SHARE = 0.08;
const ON_END_STOP_MM = 0.5;

export class AxisCheck {
  readonly axis: Axis;
  readonly meter: SensorMeter;
  /** Its part of the image's `axisStatus`. */
  private readonly status: Float64Array;
  private nudge: Nudge | undefined = undefined;
  private nudgedS = 0;
  private nudgedFromMm = 0;
  private ranFree = false;
  private loopIsSound = false;
  private firstSide = 1;
  private readonly scanMs: number;
  /** The reading at which a nudge began that has shown no motion; else NaN. */
  private unansweredAtMm = Number.NaN;

  constructor(axis: Axis, scanMs: number, status: Float64Array) {
    this.axis = axis;
    this.scanMs = scanMs;
    this.status = status;
    this.meter = new SensorMeter(axis.settings.strokeMm, axis.channel, axis.servo.sample);
    for (const name of ["sensorVolts", "lowerEndVolts", "upperEndVolts"] as const)
      status[AXIS_STATUS[name]] = Number.NaN;
  }

  get nudgeIsOver(): boolean {
    return this.nudge?.result !== undefined || this.ranFree || this.axis.sensorInDoubt;
  }

  /** A nudge has found that the valve moves the piston against the regulator's scale. Only another clears it. */
  get loopIsReversed(): boolean {
    return this.status[AXIS_STATUS.loopReversed] === 1;
  }

  set loopIsReversed(isReversed: boolean) {
    this.status[AXIS_STATUS.loopReversed] = Number(isReversed);
  }

  /** Before the panel lets the regulator start. One that is reversed is stopped by monitoring, but needs room. */
  whyNotCloseLoop(): CommandRefusal {
    const { name, servo, state, settings } = this.axis;
    if (this.loopIsReversed)
      return `As it is set up now, ${name} moves against its sensor. Keep what was found, or mend the hoses and nudge again.`;
    const isTrusted = state !== "Disabled" || this.loopIsSound || servo.measurements !== undefined;
    const roomMm = Math.min(...this.roomsMm);
    if (isTrusted || roomMm < ON_END_STOP_MM || !(roomMm < BLIND_ROOM_SHARE * settings.strokeMm))
      return undefined;
    return `The direction of ${name} is untried, and it stands ${roomMm.toFixed(0)} mm from an end stop, which swapped hoses would drive it into. In Set-up, push it toward the middle, or onto that stop.`;
  }

  /** A load that lies on its lower stop has no way to fall, and no hand can lift it clear. */
  whyNotIdentify(): CommandRefusal {
    const { name, settings } = this.axis;
    const liesOnStop =
      settings.angleDeg !== 0 && this.roomsMm[settings.angleDeg > 0 ? 0 : 1] < ON_END_STOP_MM;
    const neededMm = Math.ceil(BLIND_ROOM_SHARE * settings.strokeMm);
    if (liesOnStop || Math.min(...this.roomsMm) >= neededMm) return undefined;
    return `${name} stands within ${neededMm} mm of an end stop, which the run's first moves could touch. Push or jog it toward the middle first.`;
  }

  teach(end: End): CommandRefusal {
    const { meter, axis } = this;
    if (Number.isNaN(meter.mm)) return `The sensor of ${axis.name} gives no reading.`;
    if (!meter.still) return `${axis.name} is still moving. Let the slide rest on the end stop for a moment.`;
    meter.endsMm[end] = meter.mm;
    this.status[AXIS_STATUS[`${end}EndVolts`]] = meter.voltsAt(meter.mm);
    this.showNudge("none");
    return undefined;
  }

  whyNotOpenClamp(): CommandRefusal {
    const { name, settings, sensorInDoubt } = this.axis;
    if (settings.angleDeg !== 0)
      return `The clamp of ${name} holds a load that would fall with the regulator off. The first move tries it.`;
    return sensorInDoubt ? `The clamp of ${name} stays shut while its sensor is at fault.` : undefined;
  }

  whyNoNudge(): CommandRefusal {
    const { name, settings, clamp, channel, sensorInDoubt } = this.axis;
    const { endsMm, mm, still } = this.meter;
    const spanMm = endsMm.upper - endsMm.lower;
    const share = (mm - endsMm.lower) / spanMm;
    const heldByClamp = clamp && this.whyNotOpenClamp();
    if (heldByClamp) return heldByClamp;
    if (clamp && !clamp.isOurs && !clamp.releasedByHost)
      return `The PLC keeps the clamp of ${name} shut. Release it first.`;
    if (!nudgeFits(settings, Math.max(this.scanMs / 1000, channel.linkCycleS)))
      return `Even the shortest pulses would take ${name} too far: its valve is large for its stroke. Go on from the middle; identification checks the direction.`;
    if (Number.isNaN(spanMm)) return `Teach both ends of ${name} first, so that the room to each is known.`;
    if (Math.abs(spanMm) < LEAST_SPAN_SHARE * settings.strokeMm)
      return `The ends of ${name} lie much closer together than the project file says. If they are the end stops, keep them first, then teach them again.`;
    if (sensorInDoubt) return `The sensor of ${name} is at fault. Mend that first.`;
    if (!Number.isNaN(this.unansweredAtMm))
      return `The reading of ${name} has not changed since its last nudge began, so the sensor may be off its slide. With the air off, push the slide a little by hand.`;
    if (!(Math.min(share, 1 - share) >= LEAST_ROOM_SHARE))
      return `${name} stands at ${(100 * share).toFixed(0)} % of its stroke. Bring it to between ${100 * LEAST_ROOM_SHARE} and ${100 * (1 - LEAST_ROOM_SHARE)} %.`;
    return still ? undefined : `${name} is still moving. Wait until it stands.`;
  }

  beginNudge(): void {
    const { settings, channel, servo } = this.axis;
    this.nudge = new Nudge(settings, this.scanMs, channel, servo.sample, this.meter.endsMm, this.firstSide);
    // A valve may pass too little on one side, or a load may be too heavy for it.
    this.firstSide = -this.firstSide;
    this.nudgedS = 0;
    this.nudgedFromMm = this.meter.mm;
    this.ranFree = false;
    this.unansweredAtMm = this.meter.mm;
    this.showNudge("running");
  }

  endNudge(): void {
    const { outcome = this.ranFree ? "drifting" : "aborted", travelMm = 0 } = this.nudge?.result ?? {};
    const { lower, upper } = this.meter.endsMm;
    this.nudge = undefined;
    if (outcome === "follows" || outcome === "reversed") {
      this.loopIsSound = (outcome === "follows") === upper > lower;
      this.loopIsReversed = !this.loopIsSound;
    }
    if (outcome !== "aborted" && outcome !== "no-motion") this.unansweredAtMm = Number.NaN;
    this.showNudge(outcome, travelMm);
  }

  /** Each scan of the wiring check, after the regulator. */
  step(): void {
    const { meter, status } = this;
    const { servo } = this.axis;
    meter.update();
    if (Math.abs(meter.mm - this.unansweredAtMm) > ALIVE_MM) this.unansweredAtMm = Number.NaN;
    const voltsPerMm = Math.abs(meter.voltsPerMm);
    status[AXIS_STATUS.sensorVolts] = meter.voltsAt(meter.mm);
    status[AXIS_STATUS.sensorStill] = meter.still ? 1 : 0;
    status[AXIS_STATUS.noiseVolts] = servo.sample.noiseMm * voltsPerMm;
    status[AXIS_STATUS.humVolts] = servo.sample.humMm * voltsPerMm;
    status[AXIS_STATUS.humHz] = servo.sample.humHz;
    if (this.nudge) this.stepNudge(this.nudge);
  }

  /** To the lower and the upper end stop. */
  private get roomsMm(): [number, number] {
    const { servo, settings } = this.axis;
    return [servo.positionMm + settings.zeroMm, settings.strokeMm - servo.positionMm - settings.zeroMm];
  }

  /** A clamp hides the forces on its piston, so that must stand free before it is nudged. */
  private stepNudge(nudge: Nudge): void {
    const { servo, clamp, channel, settings } = this.axis;
    this.nudgedS += channel.stepS;
    if (clamp?.isOurs) {
      const waits = 1000 * this.nudgedS < clamp.settings.releaseMs + FREED_WAIT_MS;
      const goneMm = Math.abs(servo.sample.mm - this.nudgedFromMm);
      this.ranFree = goneMm > (waits ? FREED_MM : CAUGHT_SHARE * settings.strokeMm);
      channel.clampReleased = !this.ranFree;
      if (waits || this.ranFree) return;
    }
    nudge.step();
  }

  private showNudge(outcome: (typeof NUDGE_OUTCOMES)[number], travelMm = 0): void {
    this.status[AXIS_STATUS.nudge] = NUDGE_OUTCOMES.indexOf(outcome);
    this.status[AXIS_STATUS.nudgeMm] = travelMm;
  }
}
