// Carries out the panel's commands that act on a simulated cylinder, and not on the device.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { AxisName } from "../../spc200/names.ts";
import type { Command, Refusal } from "../scan/commands.ts";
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

  apply(command: Extract<Command, { kind: "mishap" | "push" }>): Refusal {
    const { device } = this;
    const cylinder = this.cylinders.get(command.axis);
    if (!cylinder) return `Axis ${command.axis} is not simulated.`;
    const axis = device.axes.find(({ name }) => name === command.axis) as Axis;
    if (command.kind === "mishap") inject(cylinder, axis, device.image, command.mishap, command.on);
    else if (this.mayPush) this.hand = new Hand(cylinder, command.share, device.nowMs);
    else return "A slide can be pushed only at rest, with the regulators off.";
    return undefined;
  }

  /** Before each scan. */
  update(): void {
    if (this.hand && !(this.mayPush && this.hand.push(this.device.nowMs))) this.hand = undefined;
  }

  private get mayPush(): boolean {
    return this.device.supervisor.outputs.wiringCheck && this.device.atRest;
  }
}
