// Carries out the panel's commands that act on a simulated cylinder, and not on the device.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { AxisName } from "../../spc200/names.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH } from "../../spc200/process-image.ts";
import { writeBit } from "../../spc200/signals.ts";
import { type Command, type CommandRefusal, INJECTED_FAULTS, type InjectedFault } from "../scan/commands.ts";
import type { Device } from "../scan/device.ts";
import { Hand } from "./hand.ts";
import { inject } from "./injected-faults.ts";

export class SimulatedCommands {
  private readonly device: Device;
  private readonly cylinders: ReadonlyMap<AxisName, PneumaticCylinder>;
  private hand: Hand | undefined = undefined;

  constructor(device: Device, cylinders: ReadonlyMap<AxisName, PneumaticCylinder>) {
    this.device = device;
    this.cylinders = cylinders;
  }

  apply(command: Extract<Command, { kind: "inject" | "push" }>): CommandRefusal {
    const { device } = this;
    const cylinder = this.cylinders.get(command.axis);
    if (!cylinder) return `Axis ${command.axis} is not simulated.`;
    const axis = device.axes.find(({ name }) => name === command.axis) as Axis;
    if (command.kind === "inject") this.injectFault(cylinder, axis, command.fault, command.on);
    else if (this.mayPush) this.hand = new Hand(cylinder, command.share, device.nowMs);
    else return "A slide can be pushed only at rest, with the regulators off.";
    return undefined;
  }

  /** Before each scan. */
  update(): void {
    if (this.hand && !(this.mayPush && this.hand.push(this.device.nowMs))) this.hand = undefined;
  }

  private injectFault(cylinder: PneumaticCylinder, axis: Axis, fault: InjectedFault, on: boolean): void {
    const { image } = this.device;
    const { index, move, servo, settings } = axis;
    const toGoMm = servo.commandedMm + settings.zeroMm - cylinder.positionMm;
    inject(cylinder, fault, on, move && Math.abs(toGoMm) > settings.toleranceMm ? toGoMm : 0);
    writeBit(image.injectedFaults, 16 * index + INJECTED_FAULTS.indexOf(fault), on);
    image.axisStatus[index * AXIS_STATUS_LENGTH + AXIS_STATUS.obstacleMm] =
      (cylinder.obstacleMm ?? Number.NaN) - settings.zeroMm;
  }

  private get mayPush(): boolean {
    return this.device.supervisor.outputs.wiringCheck && this.device.atRest;
  }
}
