// Averages one axis's coordinate twice over, which makes its speed and its acceleration continuous.
import type { Reference } from "../../motion/trajectory/reference.ts";
import { TICK_S } from "./traverse.ts";

export const LONGEST_SMOOTHING_TICKS = 200;

/** An average never leaves the span of what it averages, so limits that the path keeps are kept. */
export class Smoother {
  /** Set before `tick`. */
  inputMm = 0;
  /** Set before `sample`: the time since the last tick. */
  sinceS = 0;

  private readonly inputs = new Float64Array(LONGEST_SMOOTHING_TICKS);
  private readonly means = new Float64Array(LONGEST_SMOOTHING_TICKS);
  private ticks = 1;
  private slot = 0;
  private stillTicks = 0;
  private lastInputMm = 0;
  private meanMm = 0;
  private outputMm = 0;
  private stepMm = 0;
  private lastStepMm = 0;
  private earlierStepMm = 0;

  /** It has caught up with an input that no longer changes. */
  get standing(): boolean {
    return this.stillTicks > 2 * this.ticks + 2;
  }

  /** At rest on `inputMm`. */
  begin(ticks: number): void {
    this.ticks = ticks;
    this.slot = 0;
    this.stillTicks = 2 * ticks + 3;
    this.lastInputMm = this.inputMm;
    this.meanMm = this.inputMm;
    this.outputMm = this.inputMm;
    this.inputs.fill(this.inputMm);
    this.means.fill(this.inputMm);
    this.stepMm = 0;
    this.lastStepMm = 0;
    this.earlierStepMm = 0;
  }

  tick(): void {
    const { inputs, means, slot, ticks, inputMm } = this;
    this.stillTicks = inputMm === this.lastInputMm ? Math.min(this.stillTicks + 1, 2 * ticks + 3) : 0;
    this.lastInputMm = inputMm;
    this.meanMm += (inputMm - inputs[slot]) / ticks;
    this.earlierStepMm = this.lastStepMm;
    this.lastStepMm = this.stepMm;
    this.stepMm = (this.meanMm - means[slot]) / ticks;
    this.outputMm += this.stepMm;
    inputs[slot] = inputMm;
    means[slot] = this.meanMm;
    this.slot = (slot + 1) % ticks;
  }

  /** One tick behind, where the differences are centred. */
  sample(reference: Reference): void {
    if (this.standing) {
      reference.positionMm = this.lastInputMm;
      reference.standStill();
      return;
    }
    const { stepMm, lastStepMm, sinceS } = this;
    const accelMmS2 = (stepMm - lastStepMm) / TICK_S ** 2;
    const speedMmS = (stepMm + lastStepMm) / (2 * TICK_S);
    reference.positionMm = this.outputMm - stepMm + (speedMmS + (accelMmS2 * sinceS) / 2) * sinceS;
    reference.speedMmS = speedMmS + accelMmS2 * sinceS;
    reference.accelMmS2 = accelMmS2;
    reference.jerkMmS3 = (stepMm - 2 * lastStepMm + this.earlierStepMm) / TICK_S ** 3;
    reference.standing = false;
  }
}
