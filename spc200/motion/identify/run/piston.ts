// Where the piston is and how fast it goes, from the samples alone: the servo's model is what is in question.
import type { Sample } from "../../estimation/sample.ts";
import type { Servo } from "../../servo.ts";

/** The speed is 8 ms late at this rate. A noisy sensor gets a lower one, which leaves the speed this much noise. */
const FASTEST_RAD_S = 250;
const SPEED_NOISE_MM_S = 4;

/** A critically damped α-β filter. */
export class Piston {
  /** From the project zero. */
  positionMm: number;
  speedMmS = 0;
  private readonly sample: Sample;
  private readonly zeroMm: number;

  constructor(servo: Servo, zeroMm: number) {
    this.sample = servo.sample;
    this.zeroMm = zeroMm;
    this.positionMm = Number.NaN;
  }

  /** Each scan. */
  update(): void {
    const { isNew, mm, stepS, noiseMm } = this.sample;
    if (Number.isNaN(this.positionMm)) this.positionMm = mm - this.zeroMm;
    if (!isNew || !(stepS > 0)) return;
    const radS = Math.min(Math.cbrt((4 * (SPEED_NOISE_MM_S / noiseMm) ** 2) / stepS), FASTEST_RAD_S);
    const kept = Math.exp(-radS * stepS);
    const innovationMm = mm - this.zeroMm - this.positionMm - this.speedMmS * stepS;
    this.positionMm += this.speedMmS * stepS + (1 - kept * kept) * innovationMm;
    this.speedMmS += ((1 - kept) ** 2 * innovationMm) / stepS;
  }
}
