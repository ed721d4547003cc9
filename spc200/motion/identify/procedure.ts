// The stages of identification: which run follows which, and what is fitted to each.
import { SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Measurements } from "../measurements.ts";
import { Analysis } from "./fit/analysis.ts";
import { usualExcessMmS2 } from "./fit/breakaway.ts";
import { conclude, FEWEST_ROWS } from "./fit/conclusion.ts";
import { DELAY_S, type FittedModel, SPRING_FACTOR } from "./fit/fitted-model.ts";
import { FlowCurve } from "./fit/flow-curve.ts";
import type { Log } from "./log.ts";
import { Failure } from "./outcome.ts";
import { checkDirection } from "./run/direction.ts";
import { leap } from "./run/leap.ts";
import { creepRun, endRuns, firstRun, pausedRun, pulsedRun, sweptRun, wideRun } from "./run/runs.ts";
import type { Trial } from "./run/trial.ts";
import type { Scans } from "./scans.ts";

export const STAGES = [
  "checking direction",
  "first moves",
  "dynamic run",
  "static run",
  "calculating",
  "breakaway",
] as const;
export type Stage = (typeof STAGES)[number];

const LEAST_SPAN_IN_LEAPS = 2.5;
const MOST_ATTEMPTS = 4;
const HOLDING_CHANGE = 1.4;
const LISTENING_S = 0.6;
const FEWEST_SAMPLES = 10;

export class Procedure {
  stage: Stage = STAGES[0];
  private readonly log: Log;
  private readonly trial: Trial;
  private readonly analysis: Analysis;

  constructor(trial: Trial, log: Log, scanMs: number) {
    this.trial = trial;
    this.log = log;
    this.analysis = new Analysis(this.log, trial.settings, scanMs);
  }

  *run(): Scans<Measurements> {
    const { trial, log, analysis } = this;
    const { servo } = trial;
    this.checkRoom();
    servo.switchOff();
    yield* this.listen();
    yield* checkDirection(trial);

    this.stage = "first moves";
    trial.part = "probing";
    yield* firstRun(trial);
    const first = yield* analysis.roughly(0, undefined, [DELAY_S]);
    trial.part = "trying";
    yield* creepRun(trial, first, 2.5);
    const second = yield* analysis.roughly(0, first, []);

    // Pulses also bring chambers that stood empty up to their working pressure, so what counts comes after.
    this.stage = "dynamic run";
    const rough = yield* this.roughOut(second);
    const interim = conclude(trial.settings, rough, log.sensor.noiseMm, usualExcessMmS2(rough));
    yield;
    // A rough delay that came out too short would make the link look as if it had slowed.
    const leastDelayS = trial.nameplate.delayS + trial.channel.linkDelayS;
    servo.setMeasurements({ ...interim, delayS: Math.max(interim.delayS, leastDelayS) });
    yield;
    trial.part = "ends";
    yield* endRuns(trial, rough);
    trial.part = "middle";
    yield* pulsedRun(trial, rough, 2);
    trial.part = "creep";
    yield* creepRun(trial, rough, 2);
    // Wide openings would turn an error in the curve into a runaway, so they get a better one.
    trial.part = "none";
    const better = yield* trial.standBy(analysis.refine(rough));
    trial.shutVolts = SAFE_VALVE_VOLTS + new FlowCurve(better.values).centreVolts;
    trial.part = "sweep";
    yield* sweptRun(trial, better);
    trial.part = "wide";
    yield* wideRun(trial, better);

    this.stage = "static run";
    trial.part = "pauses";
    yield* pausedRun(trial, better);

    this.stage = "calculating";
    yield* this.listen();
    const estimate = yield* trial.standBy(analysis.model());

    this.stage = "breakaway";
    const way = trial.inward;
    yield* leap(trial, estimate, way);
    yield* leap(trial, estimate, -way);
    yield* trial.rest();
    const measurements = yield* analysis.measurements(estimate);
    servo.setMeasurements(measurements);
    yield* trial.hold();
    return measurements;
  }

  /** To the sensor, with the valve shut. The second time counts: by then, conditioning has surely settled. */
  private *listen(): Scans {
    const { trial, log } = this;
    trial.part = "none";
    yield* trial.rest();
    const before = log.samples;
    trial.part = "listening";
    yield* trial.wait(LISTENING_S);
    trial.part = "none";
    const samples = log.samples - before;
    if (samples < FEWEST_SAMPLES)
      throw new Failure("implausible", `the sensor gave ${samples} samples in ${LISTENING_S} s`);
  }

  /** Pulses made for the wrong mass show the true one poorly, so they are repeated until the estimate holds. */
  private *roughOut(first: FittedModel): Scans<FittedModel> {
    const { trial, log, analysis } = this;
    const since = log.stretchesOf(["trying"]).at(0)?.first ?? 0;
    let rough = first;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const before = rough;
      yield* pulsedRun(trial, before, 2);
      // A mass far below the stated one shows only in short windows.
      rough = yield* analysis.roughly(since, before, [], 4);
      const change = rough.values[SPRING_FACTOR] / before.values[SPRING_FACTOR];
      if (Math.max(change, 1 / change) < HOLDING_CHANGE && analysis.rows >= FEWEST_ROWS) break;
    }
    return rough;
  }

  private checkRoom(): void {
    const { spanMm, leapMm } = this.trial;
    const neededMm = LEAST_SPAN_IN_LEAPS * leapMm;
    if (spanMm >= neededMm) return;
    throw new Failure(
      "no-room",
      `the software limits leave ${spanMm.toFixed(1)} mm, and this axis needs ${neededMm.toFixed(1)} mm`,
    );
  }
}
