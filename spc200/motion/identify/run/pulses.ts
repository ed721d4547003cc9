// Short pulses, laid over a steady flow. Moderate ones show the mass and the delay, wide ones the valve's curve.
import { clamp } from "../scans.ts";
import type { Excitation, Slide } from "./excitation.ts";

const FADE_IN_GROUPS = 3;
const MODERATE_OPENING = 0.35;
const WIDE_OPENINGS = [0.5, 0.75, 1, 0.6, 1];
/** The spool needs this long to get there and stay a little. */
const SHORTEST_QUARTER_S = 0.01;
const LONGEST_WIDE_QUARTER_S = 0.025;

/** A group goes +, −, −, +, which leaves no force behind, and is short against the air spring's own swing. */
export class Pulses implements Excitation {
  readonly heldVolts = Number.NaN;
  protected heightMmS = 0;
  protected quarterS = 0;
  /** After the group. */
  protected pauseS = 0;
  protected groups = 0;
  private elapsedS = 0;
  private leftS: number;

  constructor(seconds: number) {
    this.leftS = seconds;
  }

  get done(): boolean {
    return this.leftS <= 0 && this.flowMmS === 0;
  }

  get flowMmS(): number {
    const quarter = Math.floor((this.elapsedS + 1e-6) / this.quarterS);
    if (!(quarter < 4)) return 0;
    return quarter === 0 || quarter === 3 ? this.heightMmS : -this.heightMmS;
  }

  advance(slide: Slide): void {
    this.leftS -= slide.stepS;
    this.elapsedS += slide.stepS;
    if (!this.mayBegin(slide) || this.leftS <= 0 || this.elapsedS < 4 * this.quarterS + this.pauseS - 1e-6)
      return;
    this.elapsedS = 0;
    this.groups++;
    this.plan(slide);
  }

  cancel(): void {
    this.quarterS = 0;
  }

  protected mayBegin({ clear }: Slide): boolean {
    return clear;
  }

  /** As high as they can be without stopping the piston. */
  protected plan({ swingRadS, sampleS, steadyMmS, accelMmS2, widestMmS }: Slide): void {
    this.quarterS = Math.ceil(clamp(0.6 / swingRadS, SHORTEST_QUARTER_S, 0.05) / sampleS) * sampleS;
    const turn = swingRadS * this.quarterS;
    // They start low, so that a wrong model shows itself before it does harm.
    this.heightMmS =
      Math.min(this.groups / FADE_IN_GROUPS, 1) *
      Math.min(
        ((turn < 1 ? 0.8 : 0.3) * steadyMmS) / turn ** 2,
        (0.6 * accelMmS2) / (swingRadS * turn),
        MODERATE_OPENING * widestMmS,
      );
  }
}

/**
 * As short as it takes to open the valve wide within `accelMmS2`. A group begins the way that the piston runs,
 * so it only adds speed: `spareMmS` at most.
 */
export class WidePulses extends Pulses {
  private readonly accelMmS2: number;
  private readonly spareMmS: number;

  constructor(seconds: number, accelMmS2: number, spareMmS: number) {
    super(seconds);
    this.accelMmS2 = accelMmS2;
    this.spareMmS = spareMmS;
  }

  /** Each group costs a lifted load some of its force, so the piston has to be back to its speed first. */
  protected override mayBegin({ clear, way, speedMmS, steadyMmS }: Slide): boolean {
    return clear && way * speedMmS > steadyMmS / 2;
  }

  protected override plan({ swingRadS, sampleS, steadyMmS, way, widestMmS }: Slide): void {
    const { accelMmS2 } = this;
    const spareMmS = Math.min(this.spareMmS, 1.5 * steadyMmS);
    const opening = WIDE_OPENINGS[(this.groups - 1) % WIDE_OPENINGS.length];
    const wantedMmS3 = swingRadS ** 2 * opening * widestMmS;
    const longestS = Math.min(accelMmS2 / wantedMmS3, Math.sqrt(spareMmS / wantedMmS3));
    const quarterS = clamp(longestS, SHORTEST_QUARTER_S, LONGEST_WIDE_QUARTER_S);
    this.quarterS = Math.max(Math.round(quarterS / sampleS), 1) * sampleS;
    const jerkMmS3 = Math.min(wantedMmS3, accelMmS2 / this.quarterS, spareMmS / this.quarterS ** 2);
    this.heightMmS = (way * jerkMmS3) / swingRadS ** 2;
    // Groups at even intervals could ring a sprung load up.
    this.pauseS = (1 + (this.groups % 4)) * this.quarterS;
  }
}
