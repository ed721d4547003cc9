// Tells when the Kalman filter's model is wrong: the innovation of a right one is white, and averages out.

export class InnovationTest {
  // Set before each update.
  innovationMm = 0;
  /** What the filter expects of it. */
  varianceMm2 = 0;
  stepS = 0;

  /** By how much its recent mean is larger than chance explains; else 0. */
  excessMm = 0;

  private readonly lagS: number;
  private readonly deviations: number;
  private meanMm = 0;

  constructor(lagS: number, deviations: number) {
    this.lagS = lagS;
    this.deviations = deviations;
  }

  forget(): void {
    this.meanMm = 0;
    this.excessMm = 0;
  }

  update(): void {
    const taken = this.stepS / (this.stepS + this.lagS);
    this.meanMm += taken * (this.innovationMm - this.meanMm);
    const chanceMm = this.deviations * Math.sqrt((this.varianceMm2 * taken) / (2 - taken));
    this.excessMm = Math.max(Math.abs(this.meanMm) - chanceMm, 0);
  }
}
