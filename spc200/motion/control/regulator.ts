// State feedback on position, speed and force: turns a reference and an estimate into the valve's voltage.
import { type AxisChannel, FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import type { Duty } from "../estimation/drift-gauge.ts";
import type { Estimate } from "../estimation/estimate.ts";
import type { AxisModel } from "../model.ts";
import type { Reference } from "../trajectory/reference.ts";
import type { Factors, Tuning } from "../tuning.ts";
import { CurvePoint } from "../valve-curve.ts";
import { FrictionCompensation } from "./friction-compensation.ts";
import { Gains } from "./gains.ts";
import { RunOnLimit } from "./run-on-limit.ts";
import { StandstillWindow } from "./standstill-window.ts";

/** Braking eases off with this share of the valve's full effect, and keeps the rest in hand. */
const EASING_SHARE_OF_JERK = 0.6;
/** Friction ends with the motion, so this much of it need not be eased off. */
const TRUSTED_SHARE_OF_FRICTION = 0.7;
/** With jerk j, an error e is closed from a speed of about ∛(j·e²), and one of speed v from an acceleration of 2·√(j·v). */
const CLOSING_SPEED_FACTOR = 0.9;
const CLOSING_ACCEL_FACTOR = 1.9;
/** A shorter rest may be only the turn of a swing. */
const SETTLED_S = 0.015;

export class Regulator {
  /** Set before each use: the widest opening, from 0 to 1. */
  openingLimit = 1;

  volts = SAFE_VALVE_VOLTS;
  /** The piston is left to its friction. */
  resting = false;
  duty: Duty = "off";
  /** How far it may yet leap before that is seen and answered. 0 once it has come to rest. */
  leapMm = 0;

  private readonly gains: Gains;
  private readonly window: StandstillWindow;
  private readonly model: AxisModel;
  private readonly tuning: Tuning;
  private readonly estimate: Estimate;
  private readonly sample: Sample;
  private readonly friction: FrictionCompensation;
  private readonly runOn: RunOnLimit;
  private readonly valve = new CurvePoint();
  /** The wanted change of force. */
  private wantedMmS3 = 0;

  constructor(
    model: AxisModel,
    tuning: Tuning,
    factors: Factors,
    toleranceMm: number,
    estimate: Estimate,
    sample: Sample,
    channel: AxisChannel,
  ) {
    this.model = model;
    this.tuning = tuning;
    this.estimate = estimate;
    this.sample = sample;
    this.gains = new Gains(model, tuning, factors);
    this.friction = new FrictionCompensation(model, tuning, estimate);
    this.runOn = new RunOnLimit(model, estimate, channel);
    this.window = new StandstillWindow(toleranceMm, tuning);
  }

  close(): void {
    this.volts = SAFE_VALVE_VOLTS;
    this.duty = "moving";
    this.runOn.forget();
  }

  /** For an axis that is switched off. */
  forget(): void {
    this.friction.rest();
    this.window.resting = false;
  }

  /** Passes no air, whatever the error. */
  leaveAlone(): void {
    this.resting = true;
    this.duty = "moving";
    this.valve.opening = 0;
    this.runOn.forget();
    this.setVolts();
  }

  follow(reference: Reference): void {
    const { window } = this;
    window.update(reference, this.estimate, this.sample);
    this.resting = window.resting;
    if (this.resting) {
      this.rest();
      return;
    }
    this.duty = reference.standing ? "correcting" : "moving";
    this.feedBack(reference);
    this.openValve();
  }

  /** Takes the speed to zero, easing off just in time for the force to be gone at the standstill. */
  brake(): void {
    const { model, estimate, gains } = this;
    const { speedMmS, forceMmS2 } = estimate.ahead;
    const { loadFactor } = estimate;
    this.resting = false;
    this.duty = "moving";
    gains.update(estimate, this.sample);
    const fastMmS = Math.abs(speedMmS);
    const easingMmS3 = (EASING_SHARE_OF_JERK * estimate.springPerS2 * model.flowSpeedMmS) / loadFactor;
    const brakingMmS2 = Math.min(Math.sqrt(2 * easingMmS3 * fastMmS), 2 * gains.speedPerS * fastMmS);
    const keptMmS2 = (1 - TRUSTED_SHARE_OF_FRICTION) * estimate.frictionFactor * model.frictionMmS2;
    this.wantedMmS3 =
      gains.forcePerS * (Math.sign(speedMmS) * (keptMmS2 - loadFactor * brakingMmS2) - forceMmS2);
    this.openValve();
  }

  private feedBack(reference: Reference): void {
    const { model, tuning, estimate, gains, friction } = this;
    const { ahead, leadS, loadFactor } = estimate;
    const { positionMm, speedMmS, accelMmS2, jerkMmS3 } = reference;
    gains.update(estimate, this.sample);
    const dropMmS2 = (model.breakawayMmS2 - model.frictionMmS2) / loadFactor;
    const lateMm = (dropMmS2 * (tuning.leapLeads * leadS) ** 2) / 2;
    this.leapMm = Math.sqrt((tuning.leapNoises * this.sample.noiseMm) ** 2 + lateMm * lateMm);
    const dueMmS2 = accelMmS2 + jerkMmS3 * leadS;
    const dueMmS = speedMmS + ((accelMmS2 + dueMmS2) / 2) * leadS;
    const dueMm = positionMm + ((speedMmS + dueMmS) / 2) * leadS;

    // Linear feedback on a large error asks for more than can be taken back in time, and rings.
    const closingMmS3 = model.jerkLimitMmS3 / loadFactor;
    const errorMm = dueMm - ahead.positionMm;
    const closingMmS = Math.min(
      gains.positionPerS * Math.abs(errorMm),
      CLOSING_SPEED_FACTOR * Math.cbrt(closingMmS3 * errorMm * errorMm),
      Math.sqrt((tuning.closingAccelShare * model.decelLimitMmS2 * Math.abs(errorMm)) / loadFactor),
      model.speedLimitMmS,
    );
    const wantedMmS = dueMmS + Math.sign(errorMm) * closingMmS;
    const errorMmS =
      wantedMmS -
      ahead.speedMmS -
      tuning.sprungShare * model.sprungShare * (ahead.sprungMmS - ahead.speedMmS);
    const closingMmS2 = Math.min(
      gains.speedPerS * Math.abs(errorMmS),
      CLOSING_ACCEL_FACTOR * Math.sqrt(closingMmS3 * Math.abs(errorMmS)),
    );

    friction.errorMm = errorMm;
    friction.referenceMmS = dueMmS;
    friction.update();
    const forceMmS2 = loadFactor * (dueMmS2 + Math.sign(errorMmS) * closingMmS2) + friction.forceMmS2;
    const aheadMmS3 = loadFactor * jerkMmS3 + model.viscousPerS * dueMmS2 + friction.changeMmS3;
    this.wantedMmS3 = aheadMmS3 + gains.forcePerS * (forceMmS2 - ahead.forceMmS2);
  }

  /** Keeps the force on the piston from drifting. At first that force is still known, and is let off. */
  private rest(): void {
    const { estimate, tuning, model } = this;
    const { restedS } = this.window;
    const { forceMmS2 } = estimate.ahead;
    this.duty = "resting";
    this.friction.rest();
    if (restedS > SETTLED_S) this.leapMm = 0;
    const excessMmS2 = Math.max(Math.abs(forceMmS2) - tuning.unloadedShare * model.frictionMmS2, 0);
    const unloadingMmS3 = restedS < tuning.unloadingS ? tuning.unloadingPerS * excessMmS2 : 0;
    const flowMmS = (-Math.sign(forceMmS2) * unloadingMmS3) / estimate.springPerS2 - estimate.leakMmS;
    this.valve.opening = flowMmS / (flowMmS > 0 ? estimate.flowSpeedUpMmS : estimate.flowSpeedDownMmS);
    this.setVolts();
  }

  /** Inverts the model: the flow that gives the wanted change of force. */
  private openValve(): void {
    const { estimate } = this;
    const flowMmS =
      this.wantedMmS3 / estimate.springPerS2 + estimate.ahead.speedMmS - estimate.biasMmS - estimate.leakMmS;
    this.valve.opening = flowMmS / (flowMmS > 0 ? estimate.flowSpeedUpMmS : estimate.flowSpeedDownMmS);
    this.setVolts();
  }

  private setVolts(): void {
    const { valve, openingLimit } = this;
    this.runOn.narrow(valve);
    if (openingLimit < 1) valve.opening = Math.min(Math.max(valve.opening, -openingLimit), openingLimit);
    valve.findVolts(this.estimate.curveVolts);
    const volts = Math.min(Math.max(valve.volts, 0), FULL_SCALE_VOLTS);
    if (Number.isNaN(volts)) this.close();
    else this.volts = volts;
  }
}
