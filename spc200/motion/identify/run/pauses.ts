// Breaks a slow run with pauses at openings too small to keep the piston sliding. The air that passes in a pause
// shows in how soon the piston runs on.
import { clamp } from "../scans.ts";
import type { Excitation, Slide } from "./excitation.ts";

/** Of the way from the valve's centre to the steady flow's voltage. */
const LEVELS = [0.75, 0.5, 0.88, 0.25];
/** A soft spring turns the same air into less force, so it gets a longer pause. */
const PAUSE_RAD = 6;
const [SHORTEST_PAUSE_S, LONGEST_PAUSE_S] = [0.35, 0.7];
const SLIDING_S = 0.16;
const SLIDING_SHARE = 0.4;
const LONGEST_S = 12;

export class Pauses implements Excitation {
  readonly flowMmS = 0;
  heldVolts = Number.NaN;
  /** Down and up. */
  private readonly counts = [0, 0];
  private heldS = 0;
  private slidingS = 0;
  private leftS = LONGEST_S;

  get done(): boolean {
    const all = this.counts.every((count) => count >= LEVELS.length);
    return (all && this.slidingS > SLIDING_S) || this.leftS <= 0;
  }

  advance({ stepS, way, speedMmS, steadyMmS, swingRadS, clear, curve }: Slide): void {
    this.leftS -= stepS;
    if (!Number.isNaN(this.heldVolts)) {
      this.heldS += stepS;
      if (this.heldS > clamp(PAUSE_RAD / swingRadS, SHORTEST_PAUSE_S, LONGEST_PAUSE_S)) this.cancel();
      return;
    }
    this.slidingS = way * speedMmS > SLIDING_SHARE * steadyMmS ? this.slidingS + stepS : 0;
    const side = way > 0 ? 1 : 0;
    if (!clear || this.slidingS <= SLIDING_S || this.counts[side] >= LEVELS.length) return;
    const level = LEVELS[this.counts[side]++];
    this.heldVolts = curve.centreVolts + level * (curve.voltsFor(way * steadyMmS) - curve.centreVolts);
    this.heldS = 0;
    this.slidingS = 0;
  }

  cancel(): void {
    this.heldVolts = Number.NaN;
  }
}
