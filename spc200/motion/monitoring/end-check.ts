// A reading at the very end of its range is a piston on its end stop, or a broken wire with the piston anywhere.
// So the valve passes only as much air as a piston on that stop could need, until the reading leaves it.
import type { AxisSettings } from "../../settings.ts";
import { POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "../air.ts";
import type { AxisChannel } from "../channel.ts";
import { uncarriedShare } from "../model.ts";
import type { Servo } from "../servo.ts";
import { EstimatedForce, NARROWEST_EDGE_VOLTS } from "./estimated-force.ts";

// Air is counted as the travel that it would give a free piston.
/** Raises the pressure in the short chamber by enough to break away. */
const RESTING_MM = 30;
/** Of the stroke: lets enough out of the long chamber, if that was full and pressed the piston home. */
const PRESSED_SHARE_OF_STROKE = 0.24;
/** That was before power-on, and the shut valve has been leaking since. */
const PRESSED_FADES_S = 6;
/** The short chamber gives this share of the full force. The rest takes air out of the long one. */
const QUICK_FORCE_SHARE = 0.1;
/** The air passes in pulses of this much, at a mean speed that an end stop bears, or else within the time given. */
const PULSE_MM = 8;
const MEAN_MM_S = 220;
const LONGEST_S = 0.55;
/** For the piston to show that it moves. */
const ANSWER_S = 0.06;

export class EndCheck {
  /** The reading has changed since it came to this end. A dead input does not. */
  alive = false;
  /** Between two pulses. */
  pausing = false;
  /** The loop broke off in a move, and the valve may have stayed open and pressed the piston home. */
  lostInMotion = false;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly force: EstimatedForce;
  private readonly strokeMm: number;
  private way = 0;
  private waitedS = 0;
  private aheadMm = 0;
  private pressedShare = 1;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
    this.strokeMm = settings.strokeMm;
    this.force = new EstimatedForce(settings, servo, channel, NARROWEST_EDGE_VOLTS);
  }

  /** The way (±1) in which no more air may pass; else 0. */
  get barredDirection(): number {
    return this.way !== 0 && this.force.sweptMm * this.way > this.mostMm() ? this.way : 0;
  }

  get unanswered(): boolean {
    return this.waitedS > ANSWER_S + this.channel.linkCycleS + this.channel.linkDelayS;
  }

  /** The valve, worked the other way, has taken all that air back and as much again as a piston at rest needs. */
  get pulledEnough(): boolean {
    return this.force.sweptMm * this.way < -RESTING_MM;
  }

  moveStarted(): void {
    this.forget();
    if (this.lostInMotion && this.way !== 0) {
      this.alive = true;
      this.pressedShare = 1;
    }
    this.lostInMotion = false;
  }

  forget(): void {
    this.force.forget();
    this.waitedS = 0;
    this.aheadMm = 0;
    this.pausing = false;
  }

  /** Once a scan. `offEndStop`: the way (±1) that leads off the end at which the reading stands; else 0. */
  update(offEndStop: number, pushing: boolean): void {
    if (offEndStop !== this.way) {
      this.forget();
      this.alive = false;
    } else this.alive ||= Math.abs(this.servo.sample.changeMm) > 0;
    this.way = offEndStop;
    this.pressedShare /= 1 + this.channel.stepS / PRESSED_FADES_S;
    this.pausing &&= pushing;
    if (offEndStop === 0 || !pushing) return;
    const beforeMm = this.force.sweptMm;
    this.force.update();
    const dueMm = Math.max(MEAN_MM_S, this.mostMm() / LONGEST_S) * this.channel.stepS;
    this.aheadMm = Math.max(this.aheadMm + Math.abs(this.force.sweptMm - beforeMm) - dueMm, 0);
    this.pausing = this.aheadMm > (this.pausing ? 0 : PULSE_MM);
    this.waitedS = this.barredDirection === 0 ? 0 : this.waitedS + this.channel.stepS;
  }

  private mostMm(): number {
    const liftedShare = Math.max(this.way * uncarriedShare(this.servo.modelled) - QUICK_FORCE_SHARE, 0);
    const liftingMm = (liftedShare * this.strokeMm) / (POLYTROPIC_INDEX * WORKING_SHARE_OF_SUPPLY);
    const pressedMm = PRESSED_SHARE_OF_STROKE * this.strokeMm + liftingMm;
    return RESTING_MM + liftingMm + (this.alive ? this.pressedShare * pressedMm : 0);
  }
}
