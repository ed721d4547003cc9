// Runs an axis's checks, takes the valve over when one of them fails, and names the fault.

import type { FaultFinding, FaultName } from "../../faults/faults.ts";
import type { AxisSettings } from "../../settings.ts";
import type { AxisState } from "../axis/state.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import { inclineShare } from "../model.ts";
import { Restraint, type Servo } from "../servo.ts";
import { CatchCheck } from "./catch-check.ts";
import { EndCheck } from "./end-check.ts";
import { EstimatedForce } from "./estimated-force.ts";
import * as found from "./findings.ts";
import { HoldCheck } from "./hold-check.ts";
import { LoopCheck } from "./loop-check.ts";
import { Relief } from "./relief.ts";
import { RunawayGuard } from "./runaway-guard.ts";
import { SensorCheck } from "./sensor-check.ts";
import { StallCheck } from "./stall-check.ts";
import { TrackingCheck } from "./tracking-check.ts";

/** A piston that withstands this much on an end stop is pressed there, and a whole stroke of air has to go. */
const PRESSED_SHARE = 0.35;
const UNPRESSING_OPENING = 0.4;
/** A piston that is stuck closer than this to its reference is left to the positioning timeout. */
const BLOCKED_MM = 2;
/** Friction alone holds less than this share of the full force. */
const TRAPPED_SHARE = 0.25;
const RUNAWAY_MM_S = 500;
/** A loop that has swung this often goes against its valve because it is late, not because it is reversed. */
const RINGING_SWINGS = 3;

export class Monitoring {
  readonly sensor: SensorCheck;
  readonly stall: StallCheck;
  readonly loop: LoopCheck;
  readonly guard: RunawayGuard;
  private readonly hold: HoldCheck;
  private readonly end: EndCheck;
  private readonly tracking: TrackingCheck;
  private readonly catching: CatchCheck;
  private readonly force: EstimatedForce;
  private readonly relief: Relief;
  private readonly restraint = new Restraint();
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly toleranceMm: number;
  private readonly zeroMm: number;
  /** The way (±1) that lifts the load; 0 on a level axis. */
  private readonly upward: number;
  /** What the relief that is under way will be reported as. A stall is named by how the piston answers. */
  private pending: FaultFinding | undefined = undefined;
  /** Air that comes back fills the chambers unevenly, and holding the piston then takes the whole valve. */
  private airInDoubt = false;
  /** The axis was switched on in the scan before. */
  private watching = false;
  private timing: FaultFinding | undefined = undefined;

  constructor(settings: AxisSettings, scanMs: number, servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
    this.toleranceMm = settings.toleranceMm;
    this.zeroMm = settings.zeroMm;
    this.upward = Math.sign(Math.round(inclineShare(settings) * 3));
    this.sensor = new SensorCheck(settings, channel, servo.sample);
    this.loop = new LoopCheck(scanMs, channel);
    this.guard = new RunawayGuard(settings, scanMs, channel, servo.sample);
    this.hold = new HoldCheck(settings, servo, channel);
    this.end = new EndCheck(settings, servo, channel);
    this.force = new EstimatedForce(settings, servo, channel);
    this.stall = new StallCheck(settings, scanMs, servo, channel, this.force);
    this.tracking = new TrackingCheck(settings, scanMs, servo, channel);
    this.catching = new CatchCheck(servo, channel);
    this.relief = new Relief(settings, servo, channel, this.force, this.guard);
  }

  /** The valve is not the regulator's for now. */
  get intervening(): boolean {
    return this.relief.phase !== "idle";
  }

  moveStarted(): void {
    this.airInDoubt = false;
    this.tracking.forget();
    this.stall.moveStarted();
    this.end.moveStarted();
  }

  /** Identification has seen the piston follow the valve. */
  trustDirection(): void {
    this.stall.direction.proven = true;
  }

  /** In each scan in which a clamp lets go: the force was set blind, and catching the load may take the whole valve. */
  expectLoad(): void {
    this.airInDoubt = true;
  }

  /** A piston that is stopped against something must not be left charged. */
  moveCut(): void {
    const { stall, force } = this;
    const trapped = stall.standing && Math.abs(force.forceShare) >= TRAPPED_SHARE;
    const pushed = stall.impactDirection || stall.barredDirection || (trapped ? force.forceShare : 0);
    if (pushed !== 0 && !this.intervening) this.relief.pullOff(pushed, stall.struck);
    stall.tryAgain();
  }

  /** At the start of each scan, before an order can start a move that the scan's lateness has not touched. */
  sense(underWay: boolean): void {
    const { loop } = this;
    this.sensor.update();
    loop.identifiedDelayS = this.servo.measurements ? this.servo.modelled.delayS : 0;
    loop.update();
    if (underWay) this.end.lostInMotion = loop.late || this.channel.linkLost;
    // A piston that has been seen to follow the valve came to this end by itself.
    const onTrial = !this.stall.direction.proven && (underWay || this.intervening);
    this.end.update(this.stall.offEndStop, onTrial);
    this.guard.referenceMm = this.servo.referenceMm + this.zeroMm;
    this.guard.referenceMmS = this.servo.referenceMmS;
    // Only until it has been caught: a load that falls after that has lost its air, and the valve would vent what carries it.
    const { proven, proving } = this.stall.direction;
    this.guard.mayFall = !proven && !proving && (this.guard.mayFall || this.servo.phase === "off");
    this.guard.update(this.sensor.jumpMm !== 0 || loop.stalled);
    this.timing = this.watching ? loop.finding(underWay || this.servo.phase === "braking") : undefined;
  }

  /** Why the regulator finds no samples to start from. */
  unsteadiness(): FaultFinding {
    return this.loop.recovered ? found.UNSTEADY : this.loop.slowness();
  }

  /** Which of these faults still has its cause. */
  lasting(names: readonly FaultName[]): FaultFinding | undefined {
    if (names.includes("sensor-frozen") && this.sensor.frozen) return found.frozen(this.servo, this.sensor);
    const slow = names.includes("link-slow") || names.includes("scan-slow");
    return slow && !this.loop.recovered ? this.loop.slowness() : undefined;
  }

  /** Once a scan, after the inputs. */
  check(state: AxisState, hasMove: boolean): FaultFinding | undefined {
    this.watching = state !== "Disabled" && state !== "ErrorStop";
    const finding = this.watching ? (this.timing ?? this.checkSensor()) : undefined;
    if (this.servo.phase !== "off" && state !== "Identifying" && !finding) return this.checkMotion(hasMove);
    this.airInDoubt = false;
    this.relief.phase = "idle";
    this.pending = undefined;
    this.tracking.forget();
    this.force.forget();
    this.hold.forget();
    this.end.forget();
    this.catching.arm();
    this.stall.tryAgain();
    this.stall.update(false);
    // A clamp or a stall takes the regulator off too, but gives nobody the chance to work on the hoses.
    if (state !== "Standstill" && state !== "Stopping" && finding?.name !== "scan-stalled")
      this.stall.direction.proven = false;
    return finding;
  }

  /** In place of the servo's own `regulate`. */
  regulate(): void {
    const { servo, stall, channel, restraint } = this;
    const pressed = this.force.forceShare * stall.offEndStop > PRESSED_SHARE;
    const provingOpening = this.airInDoubt ? 1 : pressed ? UNPRESSING_OPENING : this.relief.gentleOpening;
    restraint.leftAlone = this.hold.givenUp && servo.phase === "holding";
    const blind = this.loop.late || this.sensor.suspect;
    restraint.openingLimit = this.intervening || blind ? 0 : stall.direction.proving ? provingOpening : 1;
    servo.regulate(restraint);
    if (servo.phase === "off" || !servo.sensing) return;
    if (blind || this.end.pausing) channel.valveVolts = SAFE_VALVE_VOLTS;
    else if (this.intervening) this.relief.drive();
    else if (
      (channel.valveVolts - SAFE_VALVE_VOLTS) * (stall.barredDirection || this.end.barredDirection) >
      0
    )
      channel.valveVolts = SAFE_VALVE_VOLTS;
  }

  private checkSensor(): FaultFinding | undefined {
    const { sensor } = this;
    if (sensor.jumpMm !== 0) return found.jumped(sensor.jumpMm, sensor.lastMm - this.zeroMm);
    return sensor.frozen ? found.frozen(this.servo, sensor) : undefined;
  }

  private checkMotion(hasMove: boolean): FaultFinding | undefined {
    const { servo, stall, tracking, relief } = this;
    if (this.guard.verdict === "overrun" && !this.intervening)
      return found.overrun(servo, this.guard.tracker.speedMmS);
    if (this.guard.verdict === "reversed" && !this.intervening) return this.reversal();
    this.force.update();
    tracking.update();
    if (this.intervening) {
      stall.freedBehindMm = 0;
      relief.update();
      if (this.end.pulledEnough) relief.phase = "idle";
      return this.intervening ? undefined : this.conclude();
    }
    stall.update(hasMove);
    // A piston that stopped while the loop stood still has not struck anything.
    if (this.loop.late) stall.forgetArrival();
    if (hasMove || servo.phase !== "holding" || Math.abs(tracking.errorMm) > BLOCKED_MM) this.hold.forget();
    else this.hold.update();
    const sinks = servo.speedMmS * this.upward < 0;
    if (this.catching.runsAway(stall.direction.proven, sinks))
      return sinks ? found.sinking(servo) : found.wrongDirection(servo, "ever faster");
    if (stall.direction.wrongWayMm > 0) {
      // A held load that sinks for want of air would be driven on by a long pull the other way.
      if (sinks && servo.phase !== "moving") return this.reversal();
      this.pending = sinks
        ? found.sinking(servo)
        : found.wrongDirection(servo, found.mm(stall.direction.wrongWayMm));
      relief.takeBack();
    } else if (this.end.unanswered) {
      if (!this.end.alive) return found.deadAtEnd(servo);
      this.pending = found.blocked(servo, true);
      relief.pullOff(this.end.barredDirection, true);
    } else if ((stall.blocked || stall.givenUpDirection !== 0) && Math.abs(tracking.errorMm) > BLOCKED_MM) {
      this.pending = found.blocked(servo, false);
      relief.pullOff(stall.barredDirection, stall.struck);
    } else if (stall.blocked && Math.abs(tracking.errorMm) > this.toleranceMm) {
      stall.giveUp();
      relief.letOff();
    } else if (tracking.oscillating) {
      return found.oscillation(servo, tracking);
    } else if (tracking.lagging && stall.barredDirection === 0 && !(hasMove && stall.standing)) {
      this.startAfresh();
      this.airInDoubt = true;
      // Regulating on would feed a runaway.
      if (servo.speedMmS * Math.sign(tracking.errorMm) < -RUNAWAY_MM_S && servo.phase === "holding")
        return found.wrongDirection(servo, found.mm(Math.abs(tracking.errorMm)));
      return found.lagging(servo, tracking);
    }
    return undefined;
  }

  private conclude(): FaultFinding | undefined {
    const { pending, sensor } = this;
    // On an end stop, swapped hoses press the piston home, and it is the relief that moves it.
    const reversed = this.relief.answer < 0 && !this.stall.direction.proven;
    this.pending = undefined;
    if (pending || this.relief.answer !== 0) this.startAfresh();
    if (this.relief.answer > 0) this.stall.direction.proven = true;
    if (reversed) return found.wrongDirection(this.servo, "off");
    return pending?.name === "obstacle"
      ? found.unblocked(pending, this.relief.answer !== 0, sensor)
      : pending;
  }

  /** Shutting the valve alone would leave the force that it has built up to drive the piston on. */
  private reversal(): undefined {
    const sinks = this.guard.tracker.accelMmS2 * this.upward < 0;
    if (Math.max(this.tracking.swings, this.guard.wideTurns) >= RINGING_SWINGS)
      this.pending = found.oscillation(this.servo, this.tracking);
    else
      this.pending = sinks
        ? found.sinking(this.servo)
        : found.wrongDirection(this.servo, "away from its reference,");
    this.relief.undo();
    return undefined;
  }

  private startAfresh(): void {
    this.stall.doubt();
    this.end.forget();
    this.tracking.forget();
  }
}
