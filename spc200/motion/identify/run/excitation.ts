// What a run lays over its steady flow.
import type { FlowCurve } from "../fit/flow-curve.ts";

/** The run as it stands in this scan. Flows are given as the steady speeds that they cause. */
export interface Slide {
  readonly curve: FlowCurve;
  /** From one command to the next. */
  readonly sampleS: number;
  /** The most that the steady run asks of the axis. */
  readonly accelMmS2: number;
  /** The valve fully open, unless that is far beyond the steady flow. */
  widestMmS: number;
  stepS: number;
  /** ±1. */
  way: number;
  steadyMmS: number;
  speedMmS: number;
  /** The air spring's frequency where the piston is. */
  swingRadS: number;
  /** To the next turn. */
  aheadMm: number;
  /** Nothing forbids something new: the piston is in its place, moves, and was not lately near a limit. */
  clear: boolean;
}

export interface Excitation {
  /** The run may end. */
  readonly done: boolean;
  /** To be added to the flow. */
  readonly flowMmS: number;
  /** Unless NaN: takes the place of every flow. It counts from 5 V. */
  readonly heldVolts: number;
  /** Each scan, once the piston has come to the run's place. */
  advance(slide: Slide): void;
  /** The piston is too fast, or too near a limit. */
  cancel(): void;
}

/** The steady flow alone, for so long. */
export class Steady implements Excitation {
  readonly flowMmS = 0;
  readonly heldVolts = Number.NaN;
  private leftS: number;

  constructor(seconds: number) {
    this.leftS = seconds;
  }

  get done(): boolean {
    return this.leftS <= 0;
  }

  advance({ stepS }: Slide): void {
    this.leftS -= stepS;
  }

  cancel(): void {}
}
