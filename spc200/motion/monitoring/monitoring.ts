// Runs an axis's checks, takes the valve over when one of them fails, and names the fault.
import type { FaultName, Finding } from "../../faults.ts";
import type { AxisSettings } from "../../settings.ts";
import type { AxisState } from "../axis/state.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Servo } from "../servo.ts";
import { CatchCheck } from "./catch-check.ts";
import { Charge } from "./charge.ts";
import { LoopCheck } from "./loop-check.ts";
import { Relief } from "./relief.ts";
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
/** No loss of air stops a piston from this speed within one sample. */
const DEAD_STOP_MM_S = 400;
const RUNAWAY_MM_S = 500;

export class Monitoring {
  readonly sensor: SensorCheck;
  readonly stall: StallCheck;
  readonly loop: LoopCheck;
  private readonly tracking: TrackingCheck;
  private readonly catching: CatchCheck;
  private readonly charge: Charge;
  private readonly relief: Relief;
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly toleranceMm: number;
  private readonly zeroMm: number;
  /** The way (±1) that lifts the load; 0 on a level axis. */
  private readonly upward: number;
  /** What the relief that is under way will be reported as. A stall is named by how the piston answers. */
  private pending: Finding | undefined;
  /** Air that comes back fills the chambers unevenly, and holding the piston then takes the whole valve. */
  private airInDoubt = false;
  /** The axis was switched on in the scan before. */
  private watching = false;
  private timing: Finding | undefined;

  constructor(settings: AxisSettings, scanMs: number, servo: Servo, channel: AxisChannel) {
    this.servo = servo;
    this.channel = channel;
    this.toleranceMm = settings.toleranceMm;
    this.zeroMm = settings.zeroMm;
    this.upward = Math.sign(Math.round(Math.sin((settings.angleDeg * Math.PI) / 180) * 3));
    this.sensor = new SensorCheck(settings, channel);
    this.loop = new LoopCheck(scanMs, channel);
    this.charge = new Charge(settings, servo, channel);
    this.stall = new StallCheck(settings, scanMs, servo, channel, this.charge);
    this.tracking = new TrackingCheck(settings, scanMs, servo, channel);
    this.catching = new CatchCheck(servo, channel);
    this.relief = new Relief(settings, servo, channel, this.charge);
  }

  /** The valve is not the regulator's for now. */
  get intervening(): boolean {
    return this.relief.phase !== "idle";
  }

  moveStarted(): void {
    this.airInDoubt = false;
    this.tracking.forget();
    this.stall.moveStarted();
  }

  /** A piston that is stopped against something must not be left charged. */
  moveCut(): void {
    const { stall, charge } = this;
    const trapped = stall.standing && Math.abs(charge.forceShare) >= TRAPPED_SHARE;
    const pushed = stall.impactDirection || stall.barredDirection || (trapped ? charge.forceShare : 0);
    if (pushed !== 0 && !this.intervening) this.relief.pullOff(pushed, stall.struck);
    stall.tryAgain();
  }

  /** At the start of each scan, before an order can start a move that the scan's lateness has not touched. */
  sense(underWay: boolean): void {
    const { loop } = this;
    this.sensor.update();
    loop.identifiedDelayS = this.servo.measurements ? this.servo.modelled.delayS : 0;
    loop.update();
    this.timing = this.watching ? loop.finding(underWay || this.servo.phase === "braking") : undefined;
  }

  /** Why the regulator finds no samples to start from. */
  unsteadiness(): Finding {
    if (!this.loop.recovered) return this.loop.slowness();
    return {
      name: "sensor-jump",
      detail: "the readings keep jumping, so the regulator cannot start from them",
    };
  }

  /** Which of these faults still has its cause. */
  lasting(names: readonly FaultName[]): Finding | undefined {
    if (names.includes("sensor-frozen") && this.sensor.frozen) return this.frozenSensor();
    const slow = names.includes("link-slow") || names.includes("scan-slow");
    return slow && !this.loop.recovered ? this.loop.slowness() : undefined;
  }

  /** Once a scan, after the inputs. */
  check(state: AxisState, hasMove: boolean): Finding | undefined {
    this.watching = state !== "Disabled" && state !== "ErrorStop";
    const finding = this.watching ? (this.timing ?? this.checkSensor()) : undefined;
    if (this.servo.phase !== "off" && state !== "Identifying" && !finding) return this.checkMotion(hasMove);
    this.airInDoubt = false;
    this.relief.phase = "idle";
    this.pending = undefined;
    this.tracking.forget();
    this.charge.forget();
    this.catching.arm();
    this.stall.tryAgain();
    this.stall.update(false);
    this.stall.direction.proven = false;
    return finding;
  }

  /** In place of the servo's own `regulate`. */
  regulate(): void {
    const { servo, stall, channel } = this;
    const { openingLimit } = servo;
    const pressed = this.charge.forceShare * stall.offEndStop > PRESSED_SHARE;
    const provingOpening = this.airInDoubt ? 1 : pressed ? UNPRESSING_OPENING : this.relief.gentleOpening;
    servo.openingLimit = Math.min(
      openingLimit,
      this.intervening || this.loop.late ? 0 : stall.direction.proving ? provingOpening : 1,
    );
    servo.regulate();
    servo.openingLimit = openingLimit;
    if (servo.phase === "off" || !servo.sensing) return;
    if (this.loop.late) channel.valveVolts = SAFE_VALVE_VOLTS;
    else if (this.intervening) this.relief.drive();
    else if ((channel.valveVolts - SAFE_VALVE_VOLTS) * stall.barredDirection > 0)
      channel.valveVolts = SAFE_VALVE_VOLTS;
  }

  private checkSensor(): Finding | undefined {
    const { sensor } = this;
    if (sensor.jumpMm !== 0) {
      const detail = `the reading jumped by ${mm(sensor.jumpMm)} in one sample, to ${mm(sensor.lastMm - this.zeroMm)}`;
      return { name: "sensor-jump", detail };
    }
    return sensor.frozen ? this.frozenSensor() : undefined;
  }

  private frozenSensor(): Finding {
    const detail = `the reading stayed at exactly ${mm(this.servo.positionMm)} for ${this.sensor.sameSamples} samples, without its usual noise`;
    return { name: "sensor-frozen", detail };
  }

  private checkMotion(hasMove: boolean): Finding | undefined {
    const { servo, stall, tracking, relief } = this;
    this.charge.update();
    tracking.update();
    if (this.intervening) {
      stall.freedBehindMm = 0;
      relief.update();
      return this.intervening ? undefined : this.conclude();
    }
    stall.update(hasMove);
    const sinks = servo.speedMmS * this.upward < 0;
    if (this.catching.runsAway(stall.direction.proven, sinks))
      return sinks ? this.sinking() : this.wrongDirection("ever faster");
    if (stall.direction.wrongWayMm > 0) {
      // A held load that sinks for want of air would be driven on by the valve's other side.
      if (sinks && servo.phase !== "moving") return this.sinking();
      this.pending = sinks ? this.sinking() : this.wrongDirection(mm(stall.direction.wrongWayMm));
      relief.takeBack();
    } else if ((stall.blocked || stall.givenUpDirection !== 0) && Math.abs(tracking.errorMm) > BLOCKED_MM) {
      const detail = `the axis stood at ${mm(servo.positionMm)} on its way to ${mm(servo.commandedMm)}, though the valve pushed`;
      this.pending = { name: "obstacle", detail };
      relief.pullOff(stall.barredDirection, stall.struck);
    } else if (stall.blocked && Math.abs(tracking.errorMm) > this.toleranceMm) {
      stall.giveUp();
      relief.begin("balancing");
    } else if (tracking.oscillating) {
      const detail = `the axis swung ${tracking.swings} times in ${tracking.swingingS.toFixed(2)} s, by up to ${mm(tracking.widestSwingMm)}, about ${mm(servo.referenceMm)}`;
      return { name: "oscillation", detail };
    } else if (tracking.lagging && stall.barredDirection === 0 && !(hasMove && stall.standing)) {
      const detail = `the axis was at ${mm(servo.positionMm)}, ${mm(Math.abs(tracking.errorMm))} off its reference; ${mm(tracking.allowedMm)} are allowed at this speed`;
      this.startAfresh();
      this.airInDoubt = true;
      // Regulating on would feed a runaway.
      if (servo.speedMmS * Math.sign(tracking.errorMm) < -RUNAWAY_MM_S && servo.phase === "holding")
        return this.wrongDirection(mm(Math.abs(tracking.errorMm)));
      return { name: "following-error", detail };
    }
    return undefined;
  }

  private conclude(): Finding | undefined {
    const { pending, sensor } = this;
    // On an end stop, swapped hoses press the piston home, and it is the relief that moves it.
    const reversed = this.relief.answer < 0 && !this.stall.direction.proven;
    this.pending = undefined;
    if (pending || this.relief.answer !== 0) this.startAfresh();
    if (this.relief.answer > 0) this.stall.direction.proven = true;
    if (reversed) return this.wrongDirection("off");
    if (pending?.name !== "obstacle") return pending;
    if (this.relief.answer !== 0)
      return { name: "obstacle", detail: `${pending.detail}; it moved once the push was let off` };
    const stuck = `${pending.detail}, and did not move the other way either`;
    const constant = sensor.sameSamples >= 20;
    if (constant && (sensor.noisy || sensor.speedMmS > DEAD_STOP_MM_S)) {
      const detail = `${stuck}; the reading did not change at all: a frozen sensor, or else a jam`;
      return { name: "sensor-frozen", detail };
    }
    const causes = `no air, a dead valve${constant ? ", a frozen sensor" : ""} or a jam`;
    return { name: "no-air", detail: `${stuck}: ${causes}; position alone cannot tell which` };
  }

  private wrongDirection(how: string): Finding {
    const detail = `the axis moved ${how} against the valve, at ${mm(this.servo.positionMm)}: swapped hoses, or a reversed sensor or valve signal; an outside push or a loss of air can look the same`;
    return { name: "wrong-direction", detail };
  }

  private sinking(): Finding {
    const detail = `the load sank against the valve, at ${mm(this.servo.positionMm)}: no air, swapped hoses, or a reversed sensor or valve signal; position alone cannot tell which`;
    return { name: "wrong-direction", detail };
  }

  private startAfresh(): void {
    this.stall.doubt();
    this.tracking.forget();
  }
}

function mm(value: number): string {
  return `${value.toFixed(2)} mm`;
}
