// Slows a profile's clock while the move is under way, for a load that proves heavier than it was planned for.
import type { Reference } from "./reference.ts";

/** Of three equal lags, which keep the reference's jerk smooth. */
const EASING_RAD_S = 30;

export class FeedOverride {
  /** Set before each `advance`: the share of the planned acceleration that the axis can give, and the scan's length. */
  ableShare = 1;
  stepS = 0;
  /** Seconds of the profile in a second. Accelerations go with its square. */
  rate = 1;

  private once = 1;
  private twice = 1;

  reset(): void {
    this.rate = 1;
    this.once = 1;
    this.twice = 1;
  }

  advance(): void {
    const taken = 1 - 1 / (1 + EASING_RAD_S * this.stepS);
    this.once += taken * (Math.sqrt(Math.min(this.ableShare, 1)) - this.once);
    this.twice += taken * (this.once - this.twice);
    this.rate += taken * (this.twice - this.rate);
  }

  /** The chain rule, on a reference that was sampled in the profile's own time. */
  apply(reference: Reference): void {
    const { rate, once, twice } = this;
    const { speedMmS, accelMmS2, jerkMmS3 } = reference;
    const ratePerS = EASING_RAD_S * (twice - rate);
    const ratePerS2 = EASING_RAD_S * EASING_RAD_S * (once - 2 * twice + rate);
    reference.speedMmS = rate * speedMmS;
    reference.accelMmS2 = rate * rate * accelMmS2 + ratePerS * speedMmS;
    reference.jerkMmS3 =
      rate * rate * rate * jerkMmS3 + 3 * rate * ratePerS * accelMmS2 + ratePerS2 * speedMmS;
  }
}
