// State feedback on position, speed and acceleration: turns a reference into the valve's voltage.
import type { AxisChannel } from "../channel.ts";
import type { Observer } from "../estimation/observer.ts";
import { Prediction } from "../estimation/prediction.ts";
import { Friction } from "../friction.ts";
import type { AxisModel } from "../model.ts";
import type { Reference } from "../trajectory/reference.ts";
import type { Tuning } from "../tuning.ts";
import { Valve } from "../valve.ts";
import { StandstillWindow } from "./standstill-window.ts";

// Linear feedback on a large error asks for more than can be taken back in time, and rings. These bound the
// speed and acceleration spent on closing an error, as shares of what the model's limits could undo.
const CLOSING_SHARE_OF_ACCEL = 0.53;
const CLOSING_SPEED_FACTOR = 0.9;
const CLOSING_ACCEL_FACTOR = 1.9;

/** Braking eases off with this share of the valve's full effect, and keeps the rest in hand. */
const EASING_SHARE_OF_JERK = 0.6;
/** Friction ends with the motion, so this much of it need not be eased off. */
const TRUSTED_SHARE_OF_FRICTION = 0.7;

const STUCK_BELOW_MM_S = 4.3;
const PUSH_VOLTS_S = 0.51;
const NAMEPLATE_PUSH_VOLTS_S = 1.7;
const PUSH_FADE_S = 0.028;
const STRONGEST_PUSH_VOLTS = 1;

export class Regulator {
  readonly rest: StandstillWindow;
  readonly valve: Valve;
  readonly friction: Friction;

  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly observer: Observer;
  private readonly channel: AxisChannel;
  /** The state at the time when this scan's command will act. */
  private readonly ahead: Prediction;
  private wantedMmS3 = 0;

  constructor(
    model: AxisModel,
    tuning: Tuning,
    observer: Observer,
    channel: AxisChannel,
    toleranceMm: number,
  ) {
    this.model = model;
    this.tuning = tuning;
    this.observer = observer;
    this.channel = channel;
    this.ahead = new Prediction(observer.history);
    this.rest = new StandstillWindow(toleranceMm, observer, tuning);
    this.valve = new Valve(model, observer);
    this.friction = new Friction(model, observer, tuning);
  }

  close(): void {
    this.friction.loseCount();
    this.tuning.travelMmS = 0;
    this.shut();
  }

  private shut(): void {
    this.valve.close();
    this.observer.history.flowMmS = 0;
    this.observer.history.record();
    this.repeat();
  }

  /** Between two samples of a slow link. */
  repeat(): void {
    this.channel.valveVolts = this.valve.volts;
  }

  follow(reference: Reference, leftAlone: boolean): void {
    const { rest, friction, tuning, valve } = this;
    rest.update(reference);
    rest.resting ||= leftAlone;
    tuning.travelMmS = Math.abs(reference.speedMmS);
    const closingMmS = Math.abs(rest.errorMm) > rest.restMm ? rest.errorMm * tuning.positionGainPerS : 0;
    friction.way = Math.sign(reference.speedMmS + closingMmS);
    friction.flowMmS = valve.flowMmS;
    friction.update(rest.resting ? "resting" : reference.standing ? "correcting" : "moving");
    if (rest.resting) {
      this.shut();
      if (friction.preloadMmS3 === 0) return;
      valve.wantedMmS = friction.preloadMmS3 / this.observer.state.springPerS2;
      valve.open();
      this.repeat();
      return;
    }
    valve.learn();
    this.lookAhead();
    this.feedBack(reference);
    this.pushWhileStuck(reference);
    this.openValve();
  }

  /** Takes the speed to zero, easing off just in time for the force to be gone at the standstill. */
  brake(): void {
    const { model, tuning, ahead } = this;
    this.rest.resting = false;
    this.valve.pushVolts = 0;
    this.friction.loseCount();
    tuning.travelMmS = 0;
    this.lookAhead();
    const speedMmS = Math.abs(ahead.speedMmS);
    const easingMmS3 = EASING_SHARE_OF_JERK * ahead.springPerS2 * model.flowSpeedMmS;
    const brakingMmS2 =
      Math.min(Math.sqrt(2 * easingMmS3 * speedMmS), 2 * tuning.speedGainPerS * speedMmS) +
      TRUSTED_SHARE_OF_FRICTION * this.friction.factor * model.frictionMmS2;
    this.wantedMmS3 = tuning.accelGainPerS * (-Math.sign(ahead.speedMmS) * brakingMmS2 - ahead.accelMmS2);
    this.openValve();
  }

  private lookAhead(): void {
    const { ahead } = this;
    ahead.copy(this.observer.state);
    ahead.durationS = this.tuning.leadS;
    ahead.advance();
  }

  private feedBack(reference: Reference): void {
    const { ahead } = this;
    const { positionGainPerS, speedGainPerS, accelGainPerS, leadS } = this.tuning;
    const { speedLimitMmS, accelLimitMmS2, jerkLimitMmS3 } = this.model;
    const { positionMm, speedMmS, accelMmS2, jerkMmS3 } = reference;
    const dueMmS2 = accelMmS2 + jerkMmS3 * leadS;
    const dueMmS = speedMmS + ((accelMmS2 + dueMmS2) / 2) * leadS;
    const dueMm = positionMm + ((speedMmS + dueMmS) / 2) * leadS;

    const errorMm = dueMm - ahead.positionMm;
    const closingMmS = Math.min(
      positionGainPerS * Math.abs(errorMm),
      CLOSING_SPEED_FACTOR * Math.cbrt(jerkLimitMmS3 * errorMm * errorMm),
      Math.sqrt(CLOSING_SHARE_OF_ACCEL * accelLimitMmS2 * Math.abs(errorMm)),
      speedLimitMmS,
    );
    const errorMmS = dueMmS + Math.sign(errorMm) * closingMmS - ahead.speedMmS;
    const closingMmS2 = Math.min(
      speedGainPerS * Math.abs(errorMmS),
      CLOSING_ACCEL_FACTOR * Math.sqrt(jerkLimitMmS3 * Math.abs(errorMmS)),
    );
    const errorMmS2 = dueMmS2 + Math.sign(errorMmS) * closingMmS2 - ahead.accelMmS2;
    this.wantedMmS3 = jerkMmS3 + accelGainPerS * errorMmS2;
  }

  /**
   * Finds the way out of a dead zone that is wider than the model's. A true integrator would hunt against
   * stiction; this one fades as soon as the piston moves, and is dropped when the error changes sign.
   */
  private pushWhileStuck(reference: Reference): void {
    const { valve } = this;
    const stepS = this.observer.sampleStepS;
    const errorMm = reference.positionMm - this.observer.state.positionMm;
    if (valve.pushVolts * errorMm < 0) valve.pushVolts = 0;
    if (Math.abs(this.observer.calmSpeedMmS) < STUCK_BELOW_MM_S) {
      const urgency = Math.min(Math.max(errorMm / (1.5 * this.rest.wakeMm), -1), 1);
      const pushVolts =
        valve.pushVolts +
        (this.tuning.identified ? PUSH_VOLTS_S : NAMEPLATE_PUSH_VOLTS_S) *
          this.tuning.promptness ** 2 *
          urgency *
          stepS;
      valve.pushVolts = Math.min(Math.max(pushVolts, -STRONGEST_PUSH_VOLTS), STRONGEST_PUSH_VOLTS);
    } else {
      valve.pushVolts *= PUSH_FADE_S / (PUSH_FADE_S + stepS);
    }
  }

  /** Inverts the model: the flow that gives the wanted jerk. */
  private openValve(): void {
    const { valve } = this;
    const { history, state } = this.observer;
    const flowMmS = this.wantedMmS3 / state.springPerS2 + this.ahead.speedMmS - state.biasMmS;
    valve.wantedMmS = flowMmS + this.friction.preloadMmS3 / state.springPerS2;
    if (Number.isNaN(valve.wantedMmS)) {
      this.close();
      return;
    }
    valve.open();
    history.flowMmS = Math.min(Math.max(flowMmS, -valve.mostMmS), valve.mostMmS);
    history.record();
    this.repeat();
  }
}
