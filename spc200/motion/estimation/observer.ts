// Estimates position, speed and acceleration from the sensor and from what the valve was told.

import type { AxisChannel } from "../channel.ts";
import { GainGuard } from "../gain-guard.ts";
import type { AxisModel } from "../model.ts";
import type { Tuning } from "../tuning.ts";
import { Chambers } from "./chambers.ts";
import { CommandHistory, Prediction } from "./prediction.ts";
import type { Sample } from "./sample.ts";

/** After this long without a sample the estimate is worthless, and starts afresh. */
const LONGEST_GAP_S = 0.05;
/** Two lags of this length leave about 0.6 mm/s of a sensor's 0.01 mm noise. */
const CALM_LAG_S = 0.004;
/** Friction changes the force abruptly, so a surprise is put down to acceleration more than usual. */
const ACCEL_EMPHASIS = 1.9;
const SPEED_EMPHASIS = 1.08;
/** The model's error is integrated only at speed: near rest an integrator hunts against stiction. */
const BIAS_PER_S = 71;
const BIAS_ABOVE_MM_S = 68;
const BIAS_FADE_PER_S = 110;

/** Positions count from the sensor's zero. */
export class Observer {
  /** The latest sample. */
  measuredMm = 0;
  /** False until the first sample, and while samples stay away. */
  tracking = false;
  /** From the sample before to the latest one. */
  sampleStepS = 0;

  readonly history = new CommandHistory();
  /** Prompt enough for feedback, but noisy, and biased while the piston sticks. */
  readonly state = new Prediction(this.history);
  readonly chambers: Chambers;
  readonly guard: GainGuard;

  // From the sensor alone: late, but quiet and unbiased, to tell whether the axis stands.
  calmPositionMm = 0;
  calmSpeedMmS = 0;

  private readonly channel: AxisChannel;
  private readonly gate: Sample;
  private readonly tuning: Tuning;
  private gapS = 0;

  constructor(model: AxisModel, tuning: Tuning, channel: AxisChannel, gate: Sample) {
    this.gate = gate;
    this.tuning = tuning;
    this.channel = channel;
    this.chambers = new Chambers(model, this.state);
    this.guard = new GainGuard(model, tuning);
  }

  update(): void {
    const { state, tuning, history, chambers, gate } = this;
    const { stepS } = this.channel;
    if (stepS > 0) {
      this.gapS += stepS;
      if (this.gapS > LONGEST_GAP_S + tuning.cycleS) this.tracking = false;
      state.commandS = history.nowS - tuning.deadTimeS;
      state.durationS = stepS;
      history.nowS += stepS;
      if (this.tracking) state.advance();
    }
    if (gate.isNew) {
      this.measuredMm = gate.mm;
      if (!this.tracking || gate.stepped) this.restart(0);
      else if (this.gapS > 0) {
        this.sampleStepS = this.gapS;
        this.correct();
        this.smooth();
      }
      this.gapS = 0;
    }
    chambers.stepS = this.tracking ? stepS : 0;
    chambers.update();
    state.springPerS2 = chambers.springPerS2 * this.guard.stiffness;
    tuning.springPerS2 = chambers.springPerS2;
    tuning.gaugedNoiseMm = gate.noiseMm;
    tuning.roundingMm = gate.noiseMm;
    tuning.update();
  }

  /** The gains are those of a triple pole, for the time that has really passed. */
  private correct(): void {
    const { gapS, state, tuning } = this;
    const kept = Math.exp(-tuning.observerRadS * gapS);
    const taken = 1 - kept;
    const surpriseMm = this.measuredMm - state.positionMm;
    this.guard.surpriseMm = surpriseMm;
    // Emphasis on top of gains that already take most of a surprise would overshoot.
    const accelEmphasis = 1 + (ACCEL_EMPHASIS - 1) * kept;
    const speedEmphasis = 1 + (SPEED_EMPHASIS - 1) * kept;
    const correctionMmS2 = (accelEmphasis * taken * taken * taken * surpriseMm) / (gapS * gapS);
    state.positionMm += (1 - kept * kept * kept) * surpriseMm;
    state.speedMmS += (speedEmphasis * 1.5 * taken * taken * (1 + kept) * surpriseMm) / gapS;
    state.accelMmS2 += correctionMmS2;

    const fast = this.calmSpeedMmS ** 2 / (this.calmSpeedMmS ** 2 + BIAS_ABOVE_MM_S ** 2);
    const biasPerS = fast * BIAS_PER_S * tuning.pace * Math.sqrt(tuning.promptness);
    state.biasMmS += (biasPerS * correctionMmS2) / state.springPerS2;
    state.biasMmS /= 1 + (1 - fast) * BIAS_FADE_PER_S * gapS;
  }

  private smooth(): void {
    const { gapS, guard, tuning } = this;
    const taken = gapS / (CALM_LAG_S / Math.cbrt(tuning.fineness) + gapS);
    const stepMm = taken * (this.measuredMm - this.calmPositionMm);
    this.calmPositionMm += stepMm;
    this.calmSpeedMmS += taken * (stepMm / gapS - this.calmSpeedMmS);

    guard.positionMm = this.measuredMm;
    guard.speedMmS = this.calmSpeedMmS;
    guard.stepS = gapS;
    guard.update();
  }

  /** From the latest sample, with nothing kept of those before it. */
  restart(speedMmS: number): void {
    const { state } = this;
    this.tracking = true;
    this.calmPositionMm = this.measuredMm;
    this.calmSpeedMmS = speedMmS;
    this.sampleStepS = this.tuning.cycleS;
    state.positionMm = this.measuredMm;
    state.speedMmS = speedMmS;
    state.accelMmS2 = 0;
    state.flowMmS = 0;
    state.biasMmS = 0;
  }
}
