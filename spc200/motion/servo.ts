// One axis's closed loop: holds, moves and brakes it, from the sensor's voltage to the valve's.
import type { AxisSettings } from "../settings.ts";
import type { AxisChannel } from "./channel.ts";
import { Conditioner } from "./conditioning/conditioner.ts";
import type { Sample } from "./conditioning/sample.ts";
import type { SampleGate } from "./conditioning/sample-gate.ts";
import { Regulator } from "./control/regulator.ts";
import type { Estimate } from "./estimation/estimate.ts";
import { Estimator } from "./estimation/estimator.ts";
import { type Learnt, TRUST_AFTER_RESTART } from "./estimation/learnt.ts";
import type { Measurements } from "./measurements.ts";
import { type AxisModel, identifiedModel, nameplateModel } from "./model.ts";
import { FeedOverride } from "./trajectory/feed-override.ts";
import { brakingDistanceMm, MotionProfile, type MoveOrder } from "./trajectory/profile.ts";
import { type InterpolatedSetpoint, Reference } from "./trajectory/reference.ts";
import { type Factors, TUNING, type Tuning } from "./tuning.ts";

export type { MoveOrder } from "./trajectory/profile.ts";
export type ServoPhase = "off" | "holding" | "moving" | "braking";

/** Slower than this, for this long, is at rest. */
const STILL_MM_S = 4;
const STILL_S = 0.03;
/** An axis that cannot be stopped (no air, pushed from outside) is held wherever it is by then. */
const LONGEST_BRAKING_S = 1;
/** By then the estimator has forgotten a bad sample, and knows more than a few good ones tell. */
const FORGOTTEN_S = 0.08;
/** A rod that has slipped further through its clamp has lost its target. */
const PARKING_MM = 1;
/** The limits leave enough in reserve for this many times the load that they were made for. */
const SPARE_LOAD = 1.3;
/** A profile is planned with more of that reserve in hand. */
const PLANNED_LOAD = 1.08;

/** What monitoring allows the regulator in one scan. */
export class Restraint {
  /** The widest opening, from 0 to 1. */
  openingLimit = 1;
  /** The axis is taken to be at rest, whatever its error. */
  leftAlone = false;
}

const UNRESTRAINED = new Restraint();

/** Public positions count from the project zero. */
export class Servo {
  /** As estimated; the last one while there are no samples. */
  positionMm = 0;
  /** Filtered, and so about 8 ms late. */
  speedMmS = 0;
  referenceMm = 0;
  /** The target, or where the axis is held. It follows the position while off or braking. */
  commandedMm = 0;
  /** Duration of the present move's profile. */
  plannedS = 0;
  phase: ServoPhase = "off";
  measurements: Measurements | undefined = undefined;
  /** They may be changed at any time. */
  readonly factors: Factors;
  readonly sample: Sample;
  readonly estimate: Estimate;
  readonly gate: SampleGate;

  private readonly conditioner: Conditioner;
  private readonly settings: AxisSettings;
  private readonly scanMs: number;
  private workpieceKg: number;
  private readonly zeroMm: number;
  private readonly channel: AxisChannel;
  private readonly model: AxisModel;
  private readonly estimator: Estimator;
  readonly regulator: Regulator;
  private readonly profile = new MotionProfile();
  /** For a move that is only being checked. */
  private readonly trial = new MotionProfile();
  private readonly limits = { speedLimitMmS: 0, accelLimitMmS2: 0, decelLimitMmS2: 0, jerkLimitMmS3: 0 };
  private readonly override = new FeedOverride();
  /** The load, over the model's, that the present profile would just be right for. */
  private bearableLoad = 1;
  private readonly reference = new Reference();
  /** It takes the place of the profile. */
  private setpoint: InterpolatedSetpoint | undefined = undefined;
  /** A move ordered in this scan starts now, not at the previous scan. */
  private justOrdered = false;
  /** The way the axis ran when braking began; 0 once it has stopped and only has to settle. */
  private brakingDirection = 0;
  private brakingS = 0;
  private stillS = 0;
  /** Braking ran out of time without samples, so the place being held is only the last one known. */
  private heldBlind = false;
  /** The target on which the clamp shut; else NaN. */
  private parkedMm = Number.NaN;

  constructor(settings: AxisSettings, scanMs: number, channel: AxisChannel, tuning: Tuning = TUNING) {
    const factors = { gain: settings.gain, damping: settings.damping, filter: settings.filter };
    const model = nameplateModel(settings, scanMs);
    this.factors = factors;
    this.settings = settings;
    this.scanMs = scanMs;
    this.workpieceKg = settings.workpieceKg;
    this.zeroMm = settings.zeroMm;
    this.channel = channel;
    this.model = model;
    this.conditioner = new Conditioner(settings.strokeMm, channel);
    this.sample = this.conditioner.sample;
    this.gate = this.conditioner.gate;
    this.estimator = new Estimator(model, tuning, factors, scanMs, channel, this.sample);
    this.estimate = this.estimator.estimate;
    this.regulator = new Regulator(
      model,
      tuning,
      factors,
      settings.toleranceMm,
      this.estimate,
      this.sample,
      channel,
    );
  }

  /** The regulator leaves the piston to its friction, and passes only the air that keeps the force on it small. */
  get resting(): boolean {
    const { resting, volts } = this.regulator;
    return this.phase === "holding" && resting && this.channel.valveVolts === volts;
  }

  get referenceMmS(): number {
    return this.reference.speedMmS;
  }

  /** The sensor's standard deviation. */
  get noiseMm(): number {
    return this.sample.noiseMm;
  }

  get sensing(): boolean {
    return this.estimate.tracking;
  }

  get modelled(): AxisModel {
    return this.model;
  }

  /** At the start of each scan, also while off. */
  sense(): void {
    const { estimate } = this;
    this.conditioner.update();
    this.estimator.update(this.phase === "off" ? "off" : this.regulator.duty);
    if (estimate.tracking) this.positionMm = estimate.positionMm - this.zeroMm;
    this.speedMmS = estimate.tracking ? estimate.filteredMmS : 0;
    const still = estimate.tracking && Math.abs(this.speedMmS) < STILL_MM_S;
    this.stillS = still ? this.stillS + this.channel.stepS : 0;
    if (this.phase === "off") this.referToHere();
    if (this.heldBlind && estimate.tracking) {
      this.heldBlind = false;
      if (this.phase === "holding") this.startBraking();
    }
  }

  /** At the end of each scan. */
  regulate(restraint: Readonly<Restraint> = UNRESTRAINED): void {
    const { regulator } = this;
    if (this.phase === "moving" && this.setpoint) this.advanceInterpolated(this.setpoint);
    else if (this.phase === "moving") this.advanceMove();
    else if (this.phase === "braking") this.advanceBraking();

    regulator.openingLimit = restraint.openingLimit;
    if (this.phase === "off" || !this.estimate.tracking || restraint.openingLimit === 0) regulator.close();
    // A slow link takes one command a sample, and the estimator has to know which.
    else if (this.channel.sampleIsNew) {
      this.estimator.predict();
      if (this.phase === "braking" && this.brakingDirection !== 0) regulator.brake();
      else if (restraint.leftAlone) regulator.leaveAlone();
      else regulator.follow(this.reference);
    }
    this.channel.valveVolts = regulator.volts;
  }

  /** Holds the axis where it is. One that is still coasting is braked first. */
  switchOn(): void {
    if (this.phase !== "off") return;
    this.phase = "holding";
    this.referToHere();
    if (!this.estimate.tracking || Math.abs(this.speedMmS) >= STILL_MM_S) this.startBraking();
  }

  /** The same, from the samples on which the gate agrees, whatever the sensor gave before them. */
  switchOnAfresh(): void {
    const { parkedMm } = this;
    if (this.gate.steadyS < FORGOTTEN_S) {
      this.estimator.restart(this.gate.agreedSpeedMmS);
      this.speedMmS = this.estimate.filteredMmS;
      this.stillS = 0;
    }
    this.parkedMm = Number.NaN;
    this.switchOn();
    if (this.phase === "holding" && Math.abs(parkedMm - this.positionMm) < PARKING_MM)
      this.commandedMm = parkedMm;
  }

  /** Off, because a clamp has taken the axis over. Relative moves still count from its target. */
  park(): void {
    const { commandedMm } = this;
    this.switchOff();
    this.parkedMm = commandedMm;
    this.commandedMm = commandedMm;
  }

  switchOff(): void {
    this.phase = "off";
    this.parkedMm = Number.NaN;
    this.referToHere();
    this.regulator.forget();
    this.regulator.close();
    this.channel.valveVolts = this.regulator.volts;
  }

  /** Starts from the reference, at its present speed: a move under way is taken over in flight. */
  move(order: MoveOrder): void {
    if (this.phase === "off" || this.phase === "braking")
      throw new Error(`An axis cannot start a move while ${this.phase}`);
    // The reference is still the previous scan's, so a move in flight must not skip this scan's step.
    if (this.phase === "holding") this.justOrdered = true;
    this.setpoint = undefined;
    this.plan(this.profile, order);
    this.override.reset();
    this.bearableLoad = (SPARE_LOAD * this.model.accelLimitMmS2) / this.profile.peakMmS2;
    this.commandedMm = order.targetMm;
    this.plannedS = this.profile.durationS;
    this.phase = "moving";
  }

  /** From rest. Its owner fills the setpoint before each `regulate`, beginning at `commandedMm`. */
  follow(setpoint: InterpolatedSetpoint): void {
    if (this.phase !== "holding") throw new Error(`An axis cannot start a path while ${this.phase}`);
    this.setpoint = setpoint;
    this.plannedS = 0;
    this.phase = "moving";
  }

  /** How much more path this order would need to brake in, before its target or a limit. Above 0: too little. */
  missingPathMm(order: MoveOrder): number {
    const { speedMmS } = this.reference;
    if (speedMmS === 0) return 0;
    const aheadMm = (order.targetMm - this.referenceMm) * Math.sign(speedMmS);
    if (aheadMm > 0) return brakingDistanceMm(speedMmS, order) - aheadMm;
    this.plan(this.trial, order);
    return (
      (this.trial.turnMm - this.zeroMm - this.settings.limitsMm[speedMmS > 0 ? 1 : 0]) * Math.sign(speedMmS)
    );
  }

  /** Undefined: back to the nameplate. */
  setMeasurements(measurements: Measurements | undefined): void {
    this.measurements = measurements;
    this.rebuildModel();
    this.estimator.forget();
  }

  /** After `setMeasurements`, which forgets it. */
  resume(learnt: Learnt, trust: number = TRUST_AFTER_RESTART): void {
    this.estimator.resume(learnt, trust);
  }

  /** M37. */
  setWorkpiece(workpieceKg: number): void {
    if (workpieceKg === this.workpieceKg) return;
    const { frictionMmS2 } = this.model;
    this.workpieceKg = workpieceKg;
    this.rebuildModel();
    this.estimator.reload(frictionMmS2 / this.model.frictionMmS2 || 1);
  }

  private rebuildModel(): void {
    const { measurements, scanMs } = this;
    const settings = { ...this.settings, workpieceKg: this.workpieceKg };
    Object.assign(
      this.model,
      measurements ? identifiedModel(settings, scanMs, measurements) : nameplateModel(settings, scanMs),
    );
  }

  /** Stops as hard as it can, then holds there. An axis at rest on its target keeps that target. */
  brake(): void {
    if (this.phase === "off" || this.phase === "braking") return;
    if (this.phase === "holding" && this.regulator.resting) return;
    this.startBraking();
  }

  private plan(profile: MotionProfile, order: MoveOrder): void {
    const { model, limits } = this;
    // The load is most likely what it was in the last move.
    const share = Math.min(PLANNED_LOAD / this.estimate.loadFactor, 1);
    limits.speedLimitMmS = model.speedLimitMmS;
    limits.accelLimitMmS2 = share * model.accelLimitMmS2;
    limits.decelLimitMmS2 = share * model.decelLimitMmS2;
    limits.jerkLimitMmS3 = share * model.jerkLimitMmS3;
    profile.startMm = this.reference.positionMm;
    profile.startMmS = this.reference.speedMmS;
    profile.endMm = order.targetMm + this.zeroMm;
    profile.plan(order, limits);
  }

  private advanceMove(): void {
    const { override } = this;
    override.stepS = this.justOrdered ? 0 : this.channel.stepS;
    override.ableShare = this.bearableLoad / this.estimate.loadFactor;
    override.advance();
    this.justOrdered = false;
    this.profile.elapsedS += override.rate * override.stepS;
    this.plannedS += (1 - override.rate) * override.stepS;
    this.profile.sample(this.reference);
    override.apply(this.reference);
    if (this.reference.standing) this.phase = "holding";
    this.referenceMm = this.reference.standing ? this.commandedMm : this.reference.positionMm - this.zeroMm;
  }

  private advanceInterpolated(setpoint: InterpolatedSetpoint): void {
    const { reference } = this;
    reference.positionMm = setpoint.positionMm + this.zeroMm;
    reference.speedMmS = setpoint.speedMmS;
    reference.accelMmS2 = setpoint.accelMmS2;
    reference.jerkMmS3 = setpoint.jerkMmS3;
    reference.standing = setpoint.standing;
    this.referenceMm = setpoint.positionMm;
    this.commandedMm = setpoint.targetMm;
    if (setpoint.finished) this.phase = "holding";
  }

  private startBraking(): void {
    this.phase = "braking";
    this.brakingDirection = this.estimate.now.speedMmS < 0 ? -1 : 1;
    this.brakingS = 0;
    this.referToHere();
  }

  private advanceBraking(): void {
    const { estimate } = this;
    this.brakingS += this.channel.stepS;
    if (this.brakingDirection !== 0) {
      this.referToHere();
      // Pressed against an obstacle, the prompt estimate shows a speed that is not there.
      const stopped = estimate.now.speedMmS * this.brakingDirection < STILL_MM_S || this.stillS >= STILL_S;
      if (stopped && estimate.tracking) this.brakingDirection = 0;
    }
    this.commandedMm = this.positionMm;
    if (Math.min(this.stillS, this.brakingS) >= STILL_S || this.brakingS >= LONGEST_BRAKING_S) {
      this.referToHere();
      this.heldBlind = !estimate.tracking;
      this.phase = "holding";
    }
  }

  private referToHere(): void {
    const { reference } = this;
    reference.positionMm = this.estimate.positionMm;
    reference.standStill();
    this.referenceMm = reference.positionMm - this.zeroMm;
    if (this.phase !== "off") this.commandedMm = this.referenceMm;
    else
      this.commandedMm =
        Math.abs(this.parkedMm - this.positionMm) < PARKING_MM ? this.parkedMm : this.positionMm;
  }
}
