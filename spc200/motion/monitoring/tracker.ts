// The runaway guard's own view of the piston: an α-β-γ filter on the samples, and the nameplate's model beside it.
import type { AxisSettings } from "../../settings.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import { type AxisModel, nameplateModel, springPerS2At } from "../model.ts";

/** The filter is as fast as lets the valve's full jerk move the piston by this, or by the noise, in one time constant. */
const RESOLVED_MM = 0.03;
const RESOLVED_ROUGHNESSES = 2;
const MOST_RAD_PER_CYCLE = 1.2;
const NOISE_MEMORY_S = 0.05;
/** A knock is no noise: it counts as at most this many times the present roughness. */
const ROUGHEST_FACTOR = 4;
/** No valve makes an innovation of this many times what the filter resolves. It takes this many radians to settle. */
const KNOCK_FACTOR = 6;
const SETTLING_RAD = 8;
/** Nor is a sample that is older than it seems a knock. */
const MISTIMING_JITTERS = 5;
const MOST_MISTIMING_S = 0.0007;
const DEAD_VOLTS = 0.4;

/** Positions count from the axis zero. */
export class Tracker {
  readonly nameplate: AxisModel;
  positionMm = Number.NaN;
  speedMmS = 0;
  accelMmS2 = 0;
  /** What the sensor's noise does to that. */
  noiseMmS2 = 0;
  /** The acceleration by the time a command given now takes effect. */
  dueMmS2 = 0;
  /** Of the valve, from −1 to 1, as far as it has taken effect. */
  opening = 0;
  /** What a sound axis would show, as late as the filter shows it: spring · (flowSpeed · opening − speed). */
  soundJerkMmS3 = 0;
  /** From the sample before to the latest one. */
  stepS = 0;

  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private readonly scanS: number;
  private readonly fullJerkMmS3: number;
  private radS = 1;
  private unsettledRad = 0;
  private innovationMm = 0;
  private roughnessMm = 0;
  private changeMmS2 = 0;
  private onceLaggedMmS3 = 0;
  private twiceLaggedMmS3 = 0;

  constructor(settings: AxisSettings, scanMs: number, channel: AxisChannel, sample: Sample) {
    this.sample = sample;
    this.nameplate = nameplateModel(settings, scanMs);
    const { lowerSpringMmS2, upperSpringMmS2, strokeMm, deadLengthMm, flowSpeedMmS } = this.nameplate;
    this.channel = channel;
    this.scanS = scanMs / 1000;
    this.fullJerkMmS3 = (flowSpeedMmS * (lowerSpringMmS2 + upperSpringMmS2)) / (strokeMm / 2 + deadLengthMm);
  }

  /** The piston has just struck something, or its reading has stopped dead. */
  get knocked(): boolean {
    return this.unsettledRad > 0;
  }

  /** Once a scan, while the channel still holds the last voltage. False: there is nothing new to judge. */
  update(startAfresh: boolean): boolean {
    const { sample, channel } = this;
    if (startAfresh || (channel.sampleIsNew && !sample.arrived)) this.positionMm = Number.NaN;
    if (!sample.isNew || sample.stepS === 0) return false;
    this.stepS = sample.stepS;
    if (Number.isNaN(this.positionMm)) {
      this.positionMm = sample.mm;
      this.speedMmS = 0;
      this.accelMmS2 = 0;
      return false;
    }
    this.filter();
    this.model();
    return true;
  }

  /** The gains are those of a triple pole. */
  private filter(): void {
    const { stepS } = this;
    const { linkCycleS, linkDelayS } = this.channel;
    const resolvedMm = Math.max(RESOLVED_MM, RESOLVED_ROUGHNESSES * this.roughnessMm);
    this.radS = Math.min(
      Math.cbrt(this.fullJerkMmS3 / resolvedMm),
      MOST_RAD_PER_CYCLE / Math.max(this.scanS, linkCycleS),
    );
    const kept = Math.exp(-this.radS * stepS);
    const taken = 1 - kept;
    const expectedMm = this.positionMm + (this.speedMmS + (this.accelMmS2 * stepS) / 2) * stepS;
    const innovationMm = this.sample.mm - expectedMm;
    const changeMmS2 = (taken * taken * taken * innovationMm) / (stepS * stepS);
    this.positionMm = expectedMm + (1 - kept * kept * kept) * innovationMm;
    this.speedMmS += this.accelMmS2 * stepS + (1.5 * taken * taken * (1 + kept) * innovationMm) / stepS;
    this.accelMmS2 += changeMmS2;
    this.dueMmS2 =
      this.accelMmS2 + (changeMmS2 / stepS) * (3 / this.radS + this.nameplate.delayS + linkDelayS);

    // Over readings that were left out, the filter strays further.
    const strayed = Math.max(stepS / Math.max(this.scanS, linkCycleS), 1);
    const mistimedMm =
      Math.abs(this.speedMmS) * Math.min(MISTIMING_JITTERS * this.sample.jitterS, MOST_MISTIMING_S);
    const knock =
      (Math.abs(innovationMm) - mistimedMm) * this.radS * this.radS * this.radS >
      KNOCK_FACTOR * strayed * this.fullJerkMmS3;
    this.unsettledRad = knock ? SETTLING_RAD : Math.max(this.unsettledRad - this.radS * stepS, 0);

    const learnt = stepS / (stepS + NOISE_MEMORY_S);
    const roughestMm = ROUGHEST_FACTOR * this.roughnessMm + RESOLVED_MM;
    this.roughnessMm +=
      learnt * (Math.min(Math.abs(innovationMm - this.innovationMm), roughestMm) - this.roughnessMm);
    this.noiseMmS2 += learnt * (Math.abs(changeMmS2 - this.changeMmS2) - this.noiseMmS2);
    this.innovationMm = innovationMm;
    this.changeMmS2 = changeMmS2;
  }

  private model(): void {
    const { stepS } = this;
    const { flowSpeedMmS, delayS } = this.nameplate;
    const offVolts = this.channel.valveVolts - SAFE_VALVE_VOLTS;
    const openVolts = Math.sign(offVolts) * Math.max(Math.abs(offVolts) - DEAD_VOLTS, 0);
    const arrived = stepS / (stepS + delayS + this.channel.linkDelayS);
    this.opening += arrived * (openVolts / (SAFE_VALVE_VOLTS - DEAD_VOLTS) - this.opening);
    const springPerS2 = springPerS2At(this.nameplate, this.positionMm);
    const taken = 1 - Math.exp(-this.radS * stepS);
    const jerkMmS3 = springPerS2 * (flowSpeedMmS * this.opening - this.speedMmS);
    this.onceLaggedMmS3 += taken * (jerkMmS3 - this.onceLaggedMmS3);
    this.twiceLaggedMmS3 += taken * (this.onceLaggedMmS3 - this.twiceLaggedMmS3);
    this.soundJerkMmS3 += taken * (this.twiceLaggedMmS3 - this.soundJerkMmS3);
  }
}
