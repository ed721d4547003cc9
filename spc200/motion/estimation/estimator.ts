// Estimates the axis's state from the samples and from the voltage that the valve was given, and predicts it over the delay.
import type { AxisChannel } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import type { AxisModel } from "../model.ts";
import type { Factors, Tuning } from "../tuning.ts";
import { CurvePoint } from "../valve-curve.ts";
import { Chambers } from "./chambers.ts";
import { DriftGauge, type Duty } from "./drift-gauge.ts";
import { Dynamics } from "./dynamics.ts";
import { Estimate } from "./estimate.ts";
import { KalmanFilter } from "./kalman-filter.ts";
import type { Learnt } from "./learnt.ts";
import { ValveHistory } from "./valve-history.ts";

/** After this long without a sample the estimate is worthless, and starts afresh. */
const LONGEST_GAP_S = 0.05;
/** The published position keeps this close to the sample. */
const BORNE_OUT_DEVIATIONS = 4;
/** Of tubes that were never measured: half of what they would have if they were as long as the stroke. */
const GUESSED_LAG_S_PER_MM = 1.5e-6;
const STANDING_MM_S = 10;
const LONGEST_SUBSTEP_S = 0.0013;
/** The filtered speed is two lags of this length. */
const FILTER_LAG_S = 0.004;

export class Estimator {
  readonly estimate = new Estimate();

  private readonly model: AxisModel;
  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private readonly scanS: number;
  private readonly history = new ValveHistory();
  private readonly valve = new CurvePoint();
  private readonly chambers: Chambers;
  private readonly drift: DriftGauge;
  private readonly filter: KalmanFilter;
  private readonly predictor: Dynamics;
  private gapS = 0;
  private laggedMm = 0;

  constructor(
    model: AxisModel,
    tuning: Tuning,
    factors: Factors,
    scanMs: number,
    channel: AxisChannel,
    sample: Sample,
  ) {
    this.model = model;
    this.channel = channel;
    this.sample = sample;
    this.scanS = scanMs / 1000;
    this.chambers = new Chambers(model, tuning, this.estimate);
    this.drift = new DriftGauge(model, tuning, this.estimate);
    this.filter = new KalmanFilter(model, tuning, factors, sample, this.estimate);
    this.predictor = new Dynamics(model, tuning, this.estimate);
  }

  /** Once a scan, while the channel still holds the voltage of the scan before. */
  update(duty: Duty): void {
    const { estimate, channel, model, sample } = this;
    this.filter.duty = duty;
    // A measured delay has the link's in it, unless that has grown since.
    estimate.delayS = model.measured
      ? Math.max(model.delayS, channel.linkDelayS)
      : model.delayS + GUESSED_LAG_S_PER_MM * model.strokeMm + channel.linkDelayS;
    estimate.cycleS = Math.max(this.scanS, channel.linkCycleS);
    this.gapS += channel.stepS;
    if (this.gapS > LONGEST_GAP_S + estimate.cycleS) estimate.tracking = false;
    if (channel.stepS > 0) this.advance();
    estimate.positionMm = estimate.now.positionMm;
    if (sample.isNew) this.takeSample();
    this.drift.stepS = estimate.tracking ? channel.stepS : 0;
    this.drift.update(duty);
    this.chambers.stepS = this.drift.stepS;
    this.chambers.update();
  }

  /** Fills `estimate.ahead`, from the openings that are still on their way. */
  predict(): void {
    const { estimate, history, predictor } = this;
    estimate.leadS = estimate.delayS + estimate.cycleS / 2;
    estimate.ahead.copy(estimate.now);
    const steps = Math.ceil(estimate.leadS / LONGEST_SUBSTEP_S);
    history.fromS = history.nowS - estimate.delayS;
    history.spanS = estimate.delayS / steps;
    predictor.stepS = estimate.leadS / steps;
    for (let step = 0; step < steps; step++) {
      history.read();
      predictor.opening = history.meanOpening;
      predictor.step(estimate.ahead);
    }
  }

  /** From the latest sample, with nothing kept of those before it. */
  restart(speedMmS: number): void {
    this.estimate.tracking = true;
    this.estimate.positionMm = this.sample.mm;
    this.estimate.filteredMmS = speedMmS;
    this.laggedMm = this.sample.mm - speedMmS * FILTER_LAG_S;
    this.filter.restart(this.sample.mm, speedMmS);
  }

  /** For a new model. */
  forget(): void {
    this.filter.adaptation.forget();
    this.drift.forget();
    this.estimate.noiseFactor = 1;
    const { positionMm, speedMmS } = this.estimate.now;
    if (this.estimate.tracking)
      this.filter.restart(positionMm, Math.abs(speedMmS) > STANDING_MM_S ? speedMmS : 0);
  }

  resume(learnt: Learnt, trust: number): void {
    this.filter.adaptation.resume(learnt, trust);
  }

  /** For a model whose mass has changed by this factor. */
  reload(massFactor: number): void {
    const { now } = this.estimate;
    now.forceMmS2 /= massFactor;
    now.sealMmS2 /= massFactor;
    this.filter.adaptation.forgetLoad();
  }

  private takeSample(): void {
    if (!this.estimate.tracking || this.sample.stepped) this.restart(0);
    else if (this.gapS > 0) {
      if (!this.filter.measure()) return;
      this.filterMotion();
    }
    this.gapS = 0;
  }

  private advance(): void {
    const { estimate, history, valve, filter } = this;
    const { stepS, valveVolts } = this.channel;
    valve.volts = valveVolts;
    valve.findOpening(estimate.curveVolts);
    history.fromS = history.nowS - estimate.delayS;
    history.heldOpening = valve.opening;
    history.heldS = stepS;
    history.record();
    if (!estimate.tracking) return;
    const steps = Math.ceil(stepS / LONGEST_SUBSTEP_S);
    history.spanS = stepS / steps;
    filter.dynamics.stepS = history.spanS;
    this.chambers.opening = 0;
    for (let step = 0; step < steps; step++) {
      history.read();
      filter.dynamics.opening = history.meanOpening;
      this.chambers.opening += history.meanOpening / steps;
      filter.predict();
    }
  }

  private filterMotion(): void {
    const { estimate, sample, gapS } = this;
    const doubtMm = BORNE_OUT_DEVIATIONS * (sample.noiseMm + Math.abs(sample.speedMmS) * sample.jitterS);
    estimate.positionMm = Math.min(
      Math.max(estimate.now.positionMm, sample.mm - doubtMm),
      sample.mm + doubtMm,
    );
    const taken = gapS / (FILTER_LAG_S + gapS);
    const stepMm = taken * (estimate.positionMm - this.laggedMm);
    this.laggedMm += stepMm;
    estimate.filteredMmS += taken * (stepMm / gapS - estimate.filteredMmS);
  }
}
