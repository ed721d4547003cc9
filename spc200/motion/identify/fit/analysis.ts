// From a log to the measurements. It needs nothing else, so a kept run can be fitted again.
import type { AxisSettings } from "../../../settings.ts";
import { flatten, measurementsFrom } from "../../measurement-table.ts";
import type { Measurements } from "../../measurements.ts";
import { type AxisModel, nameplateModel } from "../../model.ts";
import type { Log, Part } from "../log.ts";
import { Failure } from "../outcome.ts";
import { clamp, type Scans } from "../scans.ts";
import { breakawayExcessMmS2 } from "./breakaway.ts";
import { checkPlausible, checkRepeated, conclude } from "./conclusion.ts";
import { Fit } from "./fit.ts";
import { BIAS_MM_S, DEAD_LENGTH_MM, FittedModel, LEAK_SHARE, SPRING_FACTOR } from "./fitted-model.ts";
import { findResonance, type Resonance } from "./resonance.ts";
import { measureResponse } from "./response.ts";
import { WorkBudget } from "./work-budget.ts";

const WINDOW_RAD = 0.7;
const SHORTEST_WINDOW_S = 0.024;
const LONGEST_WINDOW_S = 0.07;
const STATIC_WINDOW_S = 0.05;
const FITTED: readonly Part[] = ["ends", "middle", "wide", "creep", "pauses"];

export class Analysis {
  private readonly log: Log;
  private readonly settings: AxisSettings;
  private readonly nameplate: AxisModel;
  private readonly budget: WorkBudget;
  private readonly fit: Fit;
  private resonance: Resonance | undefined;

  constructor(log: Log, settings: AxisSettings, scanMs: number) {
    this.log = log;
    this.settings = settings;
    this.nameplate = nameplateModel(settings, scanMs);
    this.budget = new WorkBudget(scanMs);
    this.fit = new Fit(log, this.nameplate, this.budget);
  }

  /** How many pairs of windows the last fit rested on. */
  get rows(): number {
    return this.fit.rows;
  }

  /** Good enough to drive the next run by. It takes the samples from `since`, and holds what they cannot show. */
  *roughly(
    since: number,
    guess: FittedModel | undefined,
    held: readonly number[],
    lighter = 1,
  ): Scans<FittedModel> {
    const estimate = new FittedModel(this.nameplate);
    estimate.hold([DEAD_LENGTH_MM, BIAS_MM_S, LEAK_SHARE]);
    estimate.hold(held, guess);
    const stretches = this.log.stretchesOf(["probing", "trying"], since);
    yield* this.fit.improve(estimate, { stretches, windowS: () => this.windowS(lighter), rounds: 6, guess });
    return estimate;
  }

  /** The final one. It owes nothing to the estimates that drove the run. */
  *model(): Scans<FittedModel> {
    const { log, fit, budget } = this;
    if (log.stretchesOf(["pauses"]).length === 0)
      throw new Failure("implausible", "the run ended before it had made all its moves");
    const guess = yield* this.roughly(0, undefined, [], 2);
    const first = yield* this.refine(guess);
    checkPlausible(first, fit.rows);
    this.resonance = yield* findResonance(yield* measureResponse(log, first, budget), log.sensor, budget);
    const estimate = yield* this.refine(first);
    checkPlausible(estimate, fit.rows);
    checkRepeated(estimate, guess);
    return estimate;
  }

  /** Once the leaps are logged too. */
  *measurements(estimate: FittedModel): Scans<Measurements> {
    const { log, resonance } = this;
    const excessMmS2 = yield* breakawayExcessMmS2(log, estimate, this.budget);
    yield;
    const measurements = {
      ...conclude(this.settings, estimate, log.sensor.noiseMm, excessMmS2),
      ...log.sensor.findings,
      ...(resonance && { resonanceHz: resonance.hz, resonantShare: resonance.share }),
    };
    yield;
    // What could not be read back at the next start is no result.
    const checked = measurementsFrom(flatten(measurements));
    if (typeof checked === "string") throw new Failure("implausible", `${checked}; check the axis data`);
    yield;
    return measurements;
  }

  /** With every unknown free, from all that was logged after the trying. */
  *refine(guess: FittedModel): Scans<FittedModel> {
    const estimate = new FittedModel(this.nameplate);
    const pulsedS = this.windowS(guess.values[SPRING_FACTOR]);
    const windowS = (part: Part): number => {
      if (part === "creep" || part === "pauses") return Math.max(pulsedS, STATIC_WINDOW_S);
      return part === "middle" ? pulsedS : Math.max(pulsedS / 2, SHORTEST_WINDOW_S);
    };
    const stretches = this.log.stretchesOf(FITTED);
    yield* this.fit.improve(estimate, { stretches, windowS, rounds: 4, guess, resonance: this.resonance });
    return estimate;
  }

  /** A slower swing has smaller accelerations, and can bear a longer average to lift them out of the noise. */
  private windowS(springFactor: number): number {
    const swingRadS = new FittedModel(this.nameplate).swingRadS(this.settings.strokeMm / 2);
    return clamp(WINDOW_RAD / (swingRadS * Math.sqrt(springFactor)), SHORTEST_WINDOW_S, LONGEST_WINDOW_S);
  }
}
