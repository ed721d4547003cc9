// Runs an axis through identification, one step a scan.
import type { AxisSettings } from "../../settings.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Learnt } from "../estimation/learnt.ts";
import type { Measurements } from "../measurements.ts";
import type { Servo } from "../servo.ts";
import { LONGEST_RUN_S, Log } from "./log.ts";
import { nameplateOf } from "./nameplate.ts";
import { Failure, type IdentificationOutcome } from "./outcome.ts";
import { Procedure, STAGES, type Stage } from "./procedure.ts";
import { addScan, emptyRun, type RawRun } from "./raw-run.ts";
import { Trial } from "./run/trial.ts";
import type { Scans } from "./scans.ts";

export type { IdentificationOutcome } from "./outcome.ts";
export { STAGES } from "./procedure.ts";

/** Each stage's usual duration, for the progress. */
const USUAL_S = [4, 8, 19, 6, 2.5, 2];
const USUAL_TOTAL_S = USUAL_S.reduce((sumS, stageS) => sumS + stageS);

export class Identification {
  stage: string = STAGES[0];
  /** From 0 to 1. */
  progress = 0;
  outcome: IdentificationOutcome | undefined = undefined;
  readonly raw: RawRun;

  private readonly trial: Trial;
  private readonly log: Log;
  private readonly procedure: Procedure;
  private readonly earlierMeasurements: Measurements | undefined;
  private readonly earlierLearnt: Learnt;
  /** Undefined once it has ended or was aborted. */
  private sequence: Scans<Measurements> | undefined = undefined;
  private sentVolts = SAFE_VALVE_VOLTS;
  private stageEndProgress = 0;
  private stageUsualS = 1;

  constructor(servo: Servo, channel: AxisChannel, settings: AxisSettings, scanMs: number) {
    this.trial = new Trial(servo, channel, settings, scanMs);
    const capacity = Math.ceil((1000 * LONGEST_RUN_S) / scanMs);
    this.raw = emptyRun(nameplateOf(settings, scanMs), capacity);
    this.log = new Log(capacity);
    this.procedure = new Procedure(this.trial, this.log, scanMs);
    this.earlierMeasurements = servo.measurements;
    const { frictionFactor, preslidingMm, centreVolts, overlapShare } = servo.estimate;
    this.earlierLearnt = { frictionFactor, preslidingMm, centreVolts, overlapShare };
    this.sequence = this.procedure.run();
    this.enter(STAGES[0]);
  }

  /** Each scan, after the servo has sensed and regulated. */
  step(): void {
    if (!this.sequence) return;
    const { trial, procedure } = this;
    const { stepS } = trial.channel;
    trial.timeS += stepS;
    // It nears the stage's end without reaching it, however long the stage takes.
    this.progress += (this.stageEndProgress - this.progress) * Math.min((2 * stepS) / this.stageUsualS, 0.5);
    try {
      trial.piston.update();
      if (trial.servo.phase === "off" && trial.servo.sensing) trial.channel.valveVolts = trial.shutVolts;
      const next = this.sequence.next();
      this.record();
      if (procedure.stage !== this.stage) this.enter(procedure.stage);
      if (!next.done) return;
      this.end(next.value);
      this.progress = 1;
      this.outcome = { kind: "measured", measurements: next.value };
    } catch (error) {
      this.abort();
      if (!(error instanceof Failure)) throw error;
      if (error.cause === "reversed") trial.servo.switchOff();
      this.outcome = { kind: "failed", cause: error.cause, detail: error.detail };
    }
  }

  /** Leaves the servo as it was found, switched on and braking. Does nothing after the end. */
  abort(): void {
    if (!this.sequence) return;
    const { servo, channel } = this.trial;
    this.end(this.earlierMeasurements);
    servo.resume(this.earlierLearnt, 1);
    if (servo.phase === "off") channel.valveVolts = SAFE_VALVE_VOLTS;
    servo.switchOn();
    servo.brake();
  }

  private record(): void {
    const { servo, channel } = this.trial;
    const openLoop = servo.phase === "off";
    // A slow link takes one command a sample, and the fit has to know which.
    if (openLoop && !channel.sampleIsNew && servo.sensing) channel.valveVolts = this.sentVolts;
    this.sentVolts = channel.valveVolts;
    const part = openLoop ? this.trial.part : "none";
    this.log.record(channel, servo.sample, part);
    addScan(this.raw, channel, part);
  }

  private end(measurements: Measurements | undefined): void {
    this.sequence = undefined;
    this.trial.servo.setMeasurements(measurements);
  }

  private enter(stage: Stage): void {
    this.stage = stage;
    this.stageUsualS = USUAL_S[STAGES.indexOf(stage)];
    this.progress = this.stageEndProgress;
    this.stageEndProgress = Math.min(this.progress + this.stageUsualS / USUAL_TOTAL_S, 0.99);
  }
}
