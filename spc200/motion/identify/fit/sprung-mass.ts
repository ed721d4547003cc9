// Follows the part of the load that hangs on a spring, from the slide's logged motion.
import type { Log } from "../log.ts";
import { type Resonance, SPRUNG_DAMPING } from "./resonance.ts";

const SUBSTEP_S = 0.0005;

export class SprungMass {
  /** Of the whole mass. 0: the load is rigid. */
  share = 0;
  accelMmS2 = 0;
  private readonly log: Log;
  private radS = 0;
  private positionMm = 0;
  private speedMmS = 0;

  constructor(log: Log) {
    this.log = log;
  }

  startAt(sample: number, resonance: Resonance | undefined): void {
    this.share = resonance?.share ?? 0;
    this.radS = 2 * Math.PI * (resonance?.hz ?? 0) * Math.sqrt(1 - this.share);
    this.positionMm = this.log.sampleMm[sample];
    this.speedMmS = 0;
    this.accelMmS2 = 0;
  }

  /** From the sample before, by Verlet's steps. */
  advanceTo(sample: number): void {
    const { sampleS, sampleMm } = this.log;
    const { radS } = this;
    const durationS = sampleS[sample] - sampleS[sample - 1];
    const substeps = Math.max(Math.round(durationS / SUBSTEP_S), 1);
    const stepS = durationS / substeps;
    const slideMmS = (sampleMm[sample] - sampleMm[sample - 1]) / durationS;
    for (let substep = 1; substep <= substeps; substep++) {
      this.speedMmS += (this.accelMmS2 * stepS) / 2;
      this.positionMm += this.speedMmS * stepS;
      const stretchMm = sampleMm[sample - 1] + slideMmS * substep * stepS - this.positionMm;
      this.accelMmS2 = radS * (radS * stretchMm + 2 * SPRUNG_DAMPING * (slideMmS - this.speedMmS));
      this.speedMmS += (this.accelMmS2 * stepS) / 2;
    }
  }
}
