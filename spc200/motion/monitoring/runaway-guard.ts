// The last check on a moving piston. It shares nothing with the regulator: it has the samples, the valve's
// voltage, the reference and the nameplate.
import type { AxisSettings } from "../../settings.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import { fullForceMmS2, GRAVITY_MM_S2, inclineShare } from "../model.ts";
import { Tracker } from "./tracker.ts";

// Forces are shares of the supply's full force.
const OPEN_VOLTS = 0.5;
const LEAST_OPENING = 0.1;
const ASTRAY_MM_S = 50;
const AGAINST_SHARE = 0.05;
/** A force against the valve that has fallen by this much is being answered. */
const ANSWERED_SHARE = 0.03;
/** The valve's push and the growth of the force against it, together, that make it certain. */
const CERTAIN_SHARE = 0.25;
/** A knock builds up its force faster than any valve. */
const MOST_GROWTH_PER_PUSH = 1.5;
/** A vented supply works against the valve too, but weakly, and slows the piston without driving it back. */
const LEAST_GROWTH_PER_PUSH = 0.5;
const DRIVEN_BACK_MM_S = 100;

/** A force that grows the way in which the valve was wide open this recently may be a late answer to that. */
const WIDE_OPENING = 0.5;
const LATEST_ANSWER_S = 0.035;
/** One that has stopped growing may be the rest of such an answer. */
const LONGEST_ANSWER_S = 0.055;
const LONGEST_TURN_S = 0.15;

const DRIVING_OPENING = 0.2;
/** Beyond the reference's speed. A piston that is behind its reference may be catching up. */
const OVERSPEED_MM_S = 200;
const CHASING_MM_S = 500;
const AHEAD_MM = 3;
/** What an end stop is taken to bear. */
const HARMLESS_MM_S = 300;
/** At speed the chamber ahead is half empty, and the force that overcame the drag outlasts the drag. */
const CUSHION_SHARE = 0.3;
const REACTION_S = 0.015;
const OVERRUN_SAMPLES = 3;

export class RunawayGuard {
  // Set before each update.
  /** From the axis zero. */
  referenceMm = 0;
  referenceMmS = 0;
  /** The chambers may be empty, and a load then falls for a while, whatever the valve does. */
  mayFall = true;

  /** "reversed": it leaves its reference against the valve. "overrun": it is driven at an end, and can hardly stop. */
  verdict: "reversed" | "overrun" | undefined = undefined;
  /** How often in a row the valve has gone from wide open on one side to the other. */
  wideTurns = 0;
  readonly tracker: Tracker;
  /** The supply's full force, over the mass. */
  readonly fullMmS2: number;

  private readonly channel: AxisChannel;
  private readonly weightShare: number;
  // Since the piston began to gather speed against the valve. Negative: it does not.
  private pushedShare = -1;
  private firstShare = 0;
  private worstShare = 0;
  private overrunSamples = 0;
  /** The side on which the valve was last wide open, and for how long it has not been so on the other. */
  private wideSide = 0;
  private sinceWideS = 0;
  private sinceOtherSideS = 0;

  constructor(settings: AxisSettings, scanMs: number, channel: AxisChannel, sample: Sample) {
    this.channel = channel;
    this.tracker = new Tracker(settings, scanMs, channel, sample);
    this.fullMmS2 = fullForceMmS2(this.tracker.nameplate);
    this.weightShare = (GRAVITY_MM_S2 * inclineShare(settings)) / this.fullMmS2;
  }

  /** Once a scan. `startAfresh`: this sample has nothing to do with the last. */
  update(startAfresh: boolean): void {
    this.verdict = undefined;
    if (!this.tracker.update(startAfresh)) return;
    this.followValve();
    this.overrunSamples = this.overruns() ? this.overrunSamples + 1 : 0;
    if (this.isReversed()) this.verdict = "reversed";
    else if (this.overrunSamples >= OVERRUN_SAMPLES) this.verdict = "overrun";
  }

  private followValve(): void {
    const { opening, stepS } = this.tracker;
    this.sinceWideS += stepS;
    this.sinceOtherSideS += stepS;
    if (this.sinceOtherSideS > LONGEST_TURN_S) this.wideTurns = 0;
    if (Math.abs(opening) < WIDE_OPENING) return;
    if (Math.sign(opening) !== this.wideSide) {
      this.sinceOtherSideS = this.sinceWideS;
      this.wideTurns++;
    }
    this.wideSide = Math.sign(opening);
    this.sinceWideS = 0;
  }

  /** The valve sets the rate at which the force changes. Whatever else pushes the piston, a sound valve gains on it. */
  private isReversed(): boolean {
    const { accelMmS2, speedMmS, opening, soundJerkMmS3, noiseMmS2, stepS } = this.tracker;
    const way = Math.sign(soundJerkMmS3);
    const againstShare = (-way * accelMmS2) / this.fullMmS2;
    const noiseShare = noiseMmS2 / this.fullMmS2;
    const fallingShare = this.mayFall ? Math.max(way * this.weightShare, 0) : 0;
    const suspect =
      way * (this.channel.valveVolts - SAFE_VALVE_VOLTS) > OPEN_VOLTS &&
      way * opening > LEAST_OPENING &&
      way * (this.referenceMmS - speedMmS) > ASTRAY_MM_S &&
      againstShare > AGAINST_SHARE + noiseShare + fallingShare &&
      !this.tracker.knocked;
    if (!suspect || this.pushedShare < 0 || againstShare < this.worstShare - ANSWERED_SHARE - noiseShare) {
      this.pushedShare = suspect ? 0 : -1;
      this.firstShare = againstShare;
      this.worstShare = againstShare;
      return false;
    }
    this.pushedShare += (way * soundJerkMmS3 * stepS) / this.fullMmS2;
    this.worstShare = Math.max(this.worstShare, againstShare);
    const grownShare = Math.min(againstShare - this.firstShare, MOST_GROWTH_PER_PUSH * this.pushedShare);
    const grows = grownShare > LEAST_GROWTH_PER_PUSH * this.pushedShare;
    const plain = grows || -way * speedMmS > DRIVEN_BACK_MM_S;
    const sinceOtherWayS = way === this.wideSide ? this.sinceOtherSideS : this.sinceWideS;
    const mayBeLate = sinceOtherWayS < (grows ? LATEST_ANSWER_S : LONGEST_ANSWER_S);
    return (
      plain && this.pushedShare + grownShare > CERTAIN_SHARE && (!mayBeLate || this.wouldStrikeEnd(-way))
    );
  }

  /** While the valve brakes, shutting it could only make things worse. */
  private overruns(): boolean {
    const { speedMmS, dueMmS2, opening } = this.tracker;
    const way = Math.sign(speedMmS);
    const isAhead = way * (this.tracker.positionMm - this.referenceMm) > AHEAD_MM;
    return (
      way * opening > DRIVING_OPENING &&
      way * (this.channel.valveVolts - SAFE_VALVE_VOLTS) > OPEN_VOLTS &&
      way * dueMmS2 > -AGAINST_SHARE * this.fullMmS2 &&
      way * (speedMmS - this.referenceMmS) > (isAhead ? OVERSPEED_MM_S : CHASING_MM_S) &&
      this.wouldStrikeEnd(way)
    );
  }

  /** The end that lies this way (±1), if the valve shut now. */
  private wouldStrikeEnd(way: number): boolean {
    const { positionMm, accelMmS2, noiseMmS2, nameplate } = this.tracker;
    const { lowerSpringMmS2, upperSpringMmS2, strokeMm, deadLengthMm } = nameplate;
    const onwardMmS2 = way * accelMmS2 - noiseMmS2;
    const speedMmS = way * this.tracker.speedMmS + onwardMmS2 * REACTION_S;
    const roomMm = Math.max((way > 0 ? strokeMm - positionMm : positionMm) - speedMmS * REACTION_S, 0);
    // The work of squeezing the air ahead and of stretching the air behind, over the mass.
    const frontMm = deadLengthMm + roomMm;
    const backMm = deadLengthMm + strokeMm - roomMm;
    const cushionMm2S2 =
      (way > 0 ? upperSpringMmS2 : lowerSpringMmS2) * (frontMm * Math.log(frontMm / deadLengthMm) - roomMm) +
      (way > 0 ? lowerSpringMmS2 : upperSpringMmS2) * (roomMm - backMm * Math.log(1 + roomMm / backMm));
    return speedMmS ** 2 + 2 * (onwardMmS2 * roomMm - CUSHION_SHARE * cushionMm2S2) > HARMLESS_MM_S ** 2;
  }
}
