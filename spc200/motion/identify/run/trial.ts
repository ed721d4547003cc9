// The axis under test, and the few things that every stage does with it.
import type { AxisSettings } from "../../../settings.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../../channel.ts";
import { type AxisModel, nameplateModel } from "../../model.ts";
import type { Servo } from "../../servo.ts";
import { FittedModel } from "../fit/fitted-model.ts";
import type { Part } from "../log.ts";
import { clamp, type Scans } from "../scans.ts";
import { Piston } from "./piston.ts";

/** The rest is a margin for the time that it takes to react. */
const SHARE_OF_MAX_SPEED = 0.7;
const LEAST_LEAP_MM = 20;
const LEAP_MM_S = 400;
const DRIFT_SHARE_OF_SPAN = 0.1;
const LONGEST_REST_S = 2;
/** Above a step of a 12-bit sensor. */
const RESTING_MM = 0.7;

export class Trial {
  readonly servo: Servo;
  readonly channel: AxisChannel;
  readonly piston: Piston;
  readonly settings: AxisSettings;
  readonly nameplate: AxisModel;
  /** What the nameplate lets one expect. */
  readonly expected: FittedModel;
  /** The software limits, as far as they lie within the stroke. They count from the project zero. */
  readonly lowestMm: number;
  readonly highestMm: number;
  readonly spanMm: number;
  readonly middleMm: number;
  readonly fastestMmS: number;
  /** The air spring's frequency in the middle, by the nameplate. */
  readonly swingRadS: number;
  /** What a piston that comes free may need to stop in. */
  readonly leapMm: number;
  readonly scanS: number;
  timeS = 0;
  /** A valve that is off centre creeps at 5 V, so its centre takes that place once it is known. */
  shutVolts = SAFE_VALVE_VOLTS;
  /** What the log marks the present samples as, while the servo is off. */
  part: Part = "none";

  constructor(servo: Servo, channel: AxisChannel, settings: AxisSettings, scanMs: number) {
    this.servo = servo;
    this.channel = channel;
    this.settings = settings;
    this.scanS = scanMs / 1000;
    this.nameplate = nameplateModel(settings, scanMs);
    this.expected = new FittedModel(this.nameplate);
    this.piston = new Piston(servo.sample, settings.zeroMm);
    this.lowestMm = Math.max(settings.limitsMm[0], -settings.zeroMm);
    this.highestMm = Math.min(settings.limitsMm[1], settings.strokeMm - settings.zeroMm);
    this.spanMm = this.highestMm - this.lowestMm;
    this.middleMm = (this.lowestMm + this.highestMm) / 2;
    this.fastestMmS = SHARE_OF_MAX_SPEED * settings.maxSpeedMmS;
    this.swingRadS = this.expected.swingRadS(this.middleMm + settings.zeroMm);
    this.leapMm = Math.max(LEAST_LEAP_MM, LEAP_MM_S / this.swingRadS);
  }

  /** From one sample to the next. */
  get sampleS(): number {
    return Math.max(this.scanS, this.channel.linkCycleS);
  }

  /** To the limit that lies in this direction (±1). */
  roomMm(direction: number): number {
    const { positionMm } = this.piston;
    return direction > 0 ? this.highestMm - positionMm : positionMm - this.lowestMm;
  }

  /** The way (±1) that leads to the middle. */
  get inward(): number {
    return this.piston.positionMm < this.middleMm ? 1 : -1;
  }

  /** Too near a limit for the piston to be set free toward it. */
  get cornered(): boolean {
    return this.roomMm(-this.inward) < this.leapMm;
  }

  *wait(seconds: number): Scans {
    const endS = this.timeS + seconds;
    while (this.timeS < endS) yield;
  }

  /** With the valve shut, until the piston stands. A turn of its swing is not yet rest. */
  *rest(): Scans {
    const { piston } = this;
    const endS = this.timeS + LONGEST_REST_S;
    const quietS = clamp(1.5 / this.swingRadS, 0.1, 0.3);
    let stoodMm = piston.positionMm;
    let stoodS = this.timeS;
    this.channel.valveVolts = SAFE_VALVE_VOLTS;
    while (this.timeS < Math.min(stoodS + quietS, endS)) {
      if (Math.abs(piston.positionMm - stoodMm) > RESTING_MM) {
        stoodMm = piston.positionMm;
        stoodS = this.timeS;
      }
      yield;
    }
  }

  /** Through a long calculation. A piston that drifts meanwhile is held. */
  *standBy<Result>(work: Scans<Result>): Scans<Result> {
    const startMm = this.piston.positionMm;
    let next = work.next();
    for (; !next.done; next = work.next()) {
      if (Math.abs(this.piston.positionMm - startMm) > DRIFT_SHARE_OF_SPAN * this.spanMm)
        this.servo.switchOn();
      yield;
    }
    if (this.servo.phase !== "off") this.servo.switchOff();
    return next.value;
  }

  /** Hands the axis to the servo, and waits until that has stopped it. */
  *hold(): Scans {
    this.servo.switchOn();
    while (this.servo.phase !== "holding") yield;
  }
}
