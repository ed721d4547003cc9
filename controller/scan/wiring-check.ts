// What the panel may try while the regulators are off: force an output, teach the end stops, nudge a valve.
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { AxisName } from "../../spc200/names.ts";
import { AXIS_STATUS_LENGTH, type ProcessImage } from "../../spc200/process-image.ts";
import { readBit, writeBit } from "../../spc200/signals.ts";
import { AxisCheck, FREED_MM } from "./axis-check.ts";
import { type CommandRefusal, JOG_LEASE_MS, type WiringCommand } from "./commands.ts";
import type { Supervisor } from "./supervisor.ts";

type Force = Extract<WiringCommand, { kind: "force" }>;

interface Surroundings {
  readonly settings: { readonly scanMs: number };
  readonly image: ProcessImage;
  readonly clock: { readonly nowMs: number };
  readonly axes: readonly Axis[];
  readonly supervisor: Supervisor;
}

export class WiringCheck {
  private readonly device: Surroundings;
  /** In the order of the device's axes. */
  private readonly checks: readonly AxisCheck[];
  private wasOn = false;
  private nudged: AxisCheck | undefined = undefined;
  private forced: Force | undefined = undefined;
  private press = Number.NEGATIVE_INFINITY;
  private leaseEndsMs = 0;
  /** The level that the device itself gives the forced output. Undefined: none is laid over it. */
  private ownLevel: boolean | undefined = undefined;
  private forcedPin = 0;
  private freedAtMm = 0;

  constructor(device: Surroundings) {
    this.device = device;
    this.checks = device.axes.map((axis) => {
      const at = axis.index * AXIS_STATUS_LENGTH;
      return new AxisCheck(
        axis,
        device.settings.scanMs,
        device.image.axisStatus.subarray(at, at + AXIS_STATUS_LENGTH),
      );
    });
  }

  get isNudging(): boolean {
    return this.nudged !== undefined;
  }

  apply(command: Exclude<WiringCommand, { kind: "push" }>): CommandRefusal {
    const { supervisor } = this.device;
    if (command.kind === "force") return this.force(command);
    if (!supervisor.outputs.wiringCheck) return "Switch the regulators off first.";
    const check = this.of(command.axis);
    if (command.kind === "teach-end")
      return this.isNudging ? "Wait for the nudge to end." : check.teach(command.end);
    const refusal = (!this.isNudging && check.whyNoNudge()) || supervisor.fromPanel({ type: "PANEL_NUDGE" });
    if (refusal) return refusal;
    check.beginNudge();
    this.nudged = check;
    return undefined;
  }

  of(name: AxisName): AxisCheck {
    return this.checks.find(({ axis }) => axis.name === name) as AxisCheck;
  }

  whyNotCloseLoops(): CommandRefusal {
    return this.checks.map((check) => check.whyNotCloseLoop()).find(Boolean);
  }

  /** The host may start the regulators at any time, so only what is certain stands against it. */
  whyNotRelease(): CommandRefusal {
    return this.checks.find(({ loopIsReversed }) => loopIsReversed)?.whyNotCloseLoop();
  }

  /** However it ends. */
  endTrial(): void {
    this.nudged?.endNudge();
    this.nudged = undefined;
    this.forced = undefined;
  }

  /** At the start of each scan, so that the device's logic never sees a forced output. */
  liftForce(): void {
    if (this.ownLevel !== undefined) writeBit(this.device.image.outputs, this.forcedPin, this.ownLevel);
    this.ownLevel = undefined;
  }

  /** Each scan, after the axis's regulator. `place`: among the device's axes. */
  step(place: number): void {
    if (!this.device.supervisor.outputs.wiringCheck) return;
    const check = this.checks[place];
    const { axis, meter } = check;
    if (!this.wasOn) meter.restart();
    check.step();
    if (!this.forced || this.forced.pin !== axis.clamp?.settings.outputPin) return;
    if (Math.abs(meter.mm - this.freedAtMm) <= FREED_MM) axis.channel.clampReleased = this.forced.level;
    else this.device.supervisor.endTrial();
  }

  /** Each scan, once the device has set its outputs. */
  layForce(): void {
    const { supervisor, clock, image } = this.device;
    this.wasOn = supervisor.outputs.wiringCheck;
    if (this.nudged?.nudgeIsOver || (this.forced && clock.nowMs > this.leaseEndsMs)) supervisor.endTrial();
    if (!this.forced) return;
    this.forcedPin = this.forced.pin;
    this.ownLevel = readBit(image.outputs, this.forcedPin);
    writeBit(image.outputs, this.forcedPin, this.forced.level);
  }

  /** A press counts once, refused or not: a button that is still held must not switch the output later. */
  private force(command: Force): CommandRefusal {
    const isNew = command.press > this.press;
    this.press = Math.max(this.press, command.press);
    if (isNew) {
      const clamped = this.checks.find(({ axis }) => axis.clamp?.settings.outputPin === command.pin);
      const refusal = clamped?.whyNotOpenClamp() ?? this.device.supervisor.fromPanel({ type: "PANEL_FORCE" });
      if (refusal) return refusal;
      this.forced = command;
      this.freedAtMm = clamped?.meter.mm ?? 0;
    } else if (command.press !== this.forced?.press) return "The output is no longer forced. Press again.";
    this.leaseEndsMs = this.device.clock.nowMs + JOG_LEASE_MS;
    return undefined;
  }
}
