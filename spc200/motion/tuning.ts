// The loop's gains, from the model, the loop's timing and the user's gain, damping and filter factors.
import type { AxisChannel } from "./channel.ts";
import type { AxisModel } from "./model.ts";

// The figures in this folder were found by search over simulated plants of both kinds in bench/motion.
// These poles are those of a light axis at rest in a 1 ms loop; every other case scales them down.
const POSITION_POLE_RAD_S = 51;
const PAIR_DECAY_PER_S = 84;
const PAIR_RAD_S = 110;
const OBSERVER_RAD_S = 260;
/** With half a cycle for holding the command. */
const TUNED_LOOP_DELAY_S = 0.0037;
/** Beyond this delay, prediction makes up for most of any more. */
const PROMPT_LOOP_DELAY_S = 0.005;

/** Gain turns the sensor's noise into valve travel. A heavy axis needs less gain, and would saturate on it. */
const TUNED_JERK_PER_NOISE = 1.8e8;
/** Gain is needed to stop, not to travel: this share of the noise is let through at speed. */
const TRAVEL_NOISE_SHARE = 0.21;
const TRAVEL_MM_S = 100;

/** A model that is only guessed calls for more trust in the sensor, and a gentler approach. */
const NAMEPLATE_PACE = 1.24;
const NAMEPLATE_POSITION_PACE = 0.9;
const NAMEPLATE_OBSERVER_PACE = 1.29;

const QUIETEST_MM = 0.008;
const FINE_NOISE_MM = 0.012;

/** Friction spoils predictions, so the observer does better when it expects the flow a little early. */
const UNMODELLED_DELAY_S = 0.0029;
const UNMODELLED_SHARE_OF_EXTRA_DELAY = 0.2;
const PREDICTED_SHARE_OF_EXTRA_DELAY = 0.5;
const LEAST_LEAD_S = 0.00045;

export interface Factors {
  gain: number;
  damping: number;
  filter: number;
}

export class Tuning {
  // Set before each update.
  springPerS2 = 1;
  travelMmS = 0;
  /** Then the model holds the measured noise, and the delay of a link. */
  identified = false;
  gaugedNoiseMm = 0;
  roundingMm = 0;

  /** State feedback written as three nested loops, so that each demand can be limited. */
  positionGainPerS = 0;
  speedGainPerS = 0;
  accelGainPerS = 0;
  observerRadS = OBSERVER_RAD_S;
  /** From one sample to the next. */
  cycleS = 0;
  loopDelayS = TUNED_LOOP_DELAY_S;
  noiseMm = QUIETEST_MM;
  /** What the observer puts between a command and the spool. */
  deadTimeS = 0;
  /** How far ahead the state is predicted. */
  leadS = 0;
  /** Of the tuned loop's speed. */
  pace = 1;
  /** 1, or less in a slow loop. */
  promptness = 1;
  /** 1, or less with a noisy or coarse sensor. */
  fineness = 1;

  private readonly model: AxisModel;
  private readonly factors: Factors;
  private readonly channel: AxisChannel;
  private readonly scanS: number;
  private positionPace = 1;

  constructor(model: AxisModel, factors: Factors, scanMs: number, channel: AxisChannel) {
    this.model = model;
    this.factors = factors;
    this.channel = channel;
    this.scanS = scanMs / 1000;
    this.cycleS = this.scanS;
  }

  update(): void {
    this.followTiming();
    this.choosePace();
    this.placePoles();
  }

  private followTiming(): void {
    const { model, channel } = this;
    // An identified delay has the link's in it, unless that has grown since.
    const delayS = this.identified
      ? Math.max(model.delayS, channel.linkDelayS)
      : model.delayS + channel.linkDelayS;
    this.cycleS = Math.max(this.scanS, channel.linkCycleS);
    this.loopDelayS = Math.max(delayS + this.cycleS / 2, TUNED_LOOP_DELAY_S);
    this.promptness = Math.min(PROMPT_LOOP_DELAY_S / this.loopDelayS, 1);
    const unmodelledS =
      UNMODELLED_DELAY_S + UNMODELLED_SHARE_OF_EXTRA_DELAY * (this.loopDelayS - TUNED_LOOP_DELAY_S);
    this.deadTimeS = Math.max(delayS - unmodelledS, 0);
    this.leadS = LEAST_LEAD_S + PREDICTED_SHARE_OF_EXTRA_DELAY * Math.max(delayS - UNMODELLED_DELAY_S, 0);
  }

  /** Delay or noise sets the pace, whichever allows less; each by a power law. */
  private choosePace(): void {
    const { model } = this;
    this.noiseMm = Math.max(
      this.identified ? model.noiseMm : this.gaugedNoiseMm,
      this.roundingMm,
      QUIETEST_MM,
    );
    this.fineness = Math.min(FINE_NOISE_MM / this.noiseMm, 1);
    const noiseShare = (TRAVEL_MM_S + TRAVEL_NOISE_SHARE * this.travelMmS) / (TRAVEL_MM_S + this.travelMmS);
    const jerkPerNoise = (noiseShare * this.springPerS2 * model.flowSpeedMmS) / this.noiseMm;
    const byNoise = Math.log(jerkPerNoise / TUNED_JERK_PER_NOISE);
    const byDelay = Math.log(TUNED_LOOP_DELAY_S / this.loopDelayS);
    this.pace =
      (this.identified ? 1 : NAMEPLATE_PACE) *
      Math.exp(Math.min(1.1 * byDelay - 0.85 * Math.log(this.promptness), 0.24 * byNoise));
    this.positionPace =
      (this.identified ? 1 : NAMEPLATE_POSITION_PACE) * Math.exp(Math.min(0.45 * byDelay, 0.23 * byNoise));
    const observerPace = Math.exp(Math.min(0.35 * byDelay, 0.17 * byNoise) + 0.2 * Math.log(this.fineness));
    this.observerRadS =
      ((this.identified ? 1 : NAMEPLATE_OBSERVER_PACE) * OBSERVER_RAD_S * observerPace) / this.factors.filter;
  }

  /** For a triple integrator whose input is held for a cycle. */
  private placePoles(): void {
    const { cycleS, pace, factors } = this;
    const single = (1 - Math.exp(-POSITION_POLE_RAD_S * this.positionPace * cycleS)) / cycleS;
    const radius = Math.exp(-PAIR_DECAY_PER_S * pace * cycleS);
    const real = radius * Math.cos(PAIR_RAD_S * pace * cycleS);
    const pairSum = (2 * (1 - real)) / cycleS;
    const pairProduct = (1 - 2 * real + radius * radius) / (cycleS * cycleS);
    const onPosition = single * pairProduct;
    const onSpeed = pairProduct + single * pairSum - cycleS * onPosition;
    const onAccel = pairSum + single - (cycleS * onSpeed) / 2 - (cycleS * cycleS * onPosition) / 6;
    // Gain scales the feedback of position alone, and damping that of speed alone.
    this.positionGainPerS = ((onPosition / onSpeed) * factors.gain) / factors.damping;
    this.speedGainPerS = (onSpeed / onAccel) * factors.damping;
    this.accelGainPerS = onAccel;
  }
}
