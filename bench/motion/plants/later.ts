// What happens to a plant after its identification, unannounced.
import type { CylinderParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { DIP_FALL_S, DIP_HOLD_S, DIP_RISE_S } from "../../../io/simulated/effects/recurring-upsets.ts";
import type { BenchPlant, Later } from "./matrix.ts";

export type ForceStep = "move" | "watch";

/** A dip or a step begins when this much of the way is done, or this far into the watch. */
const [SHARE_OF_WAY, SHARE_OF_WATCH] = [0.4, 0.25];
const FORCE_STEPS = ["move", undefined, "move", undefined, "watch", undefined, "watch", undefined] as const;

export class Upsets {
  /** In the present move. */
  forceStep: ForceStep | undefined;

  private readonly later: Later;
  private readonly plant: BenchPlant;
  private readonly parameters: { -readonly [Key in keyof CylinderParameters]: CylinderParameters[Key] };
  private readonly supplyBar: number;
  private forceN = 0;
  private dipIsDue = false;
  private dipFromS = Number.NEGATIVE_INFINITY;
  private fromMm = 0;
  private lengthMm = 0;

  /** Makes the changes. */
  constructor(later: Later, plant: BenchPlant) {
    this.later = later;
    this.plant = plant;
    this.parameters = Object.assign(plant.parameters, later.changes);
    this.supplyBar = plant.parameters.supplyBar;
  }

  /** True if the load has changed, and needs a moment to be taken over. */
  prepare(moveIndex: number, targetMm: number): boolean {
    const { massesKg, dipBar, forceStepN } = this.later;
    this.fromMm = this.plant.positionMm;
    this.lengthMm = Math.abs(targetMm - this.fromMm);
    this.dipIsDue = dipBar !== undefined && moveIndex % 2 === 0;
    this.forceStep = forceStepN ? FORCE_STEPS[moveIndex % FORCE_STEPS.length] : undefined;
    if (forceStepN) this.forceN = moveIndex % 4 >= 2 ? 0 : moveIndex % 16 < 8 ? forceStepN : -forceStepN;
    if (massesKg) this.parameters.massKg = massesKg[moveIndex % massesKg.length];
    return massesKg !== undefined;
  }

  /** Before each scan. `watchedShare` is negative until the move is over. */
  step(timeS: number, watchedShare: number): void {
    const { parameters, later } = this;
    const underWay =
      watchedShare >= 0 || Math.abs(this.plant.positionMm - this.fromMm) >= SHARE_OF_WAY * this.lengthMm;
    if (this.forceStep === "move" ? underWay : this.forceStep && watchedShare >= SHARE_OF_WATCH)
      parameters.outsideForceN = this.forceN;
    if (later.dipBar === undefined) return;
    if (this.dipIsDue && underWay) [this.dipIsDue, this.dipFromS] = [false, timeS];
    const sinceS = timeS - this.dipFromS;
    const leftS = DIP_FALL_S + DIP_HOLD_S + DIP_RISE_S - sinceS;
    const depth = Math.max(Math.min(sinceS / DIP_FALL_S, 1, leftS / DIP_RISE_S), 0);
    parameters.supplyBar = this.supplyBar + depth * (later.dipBar - this.supplyBar);
  }
}
