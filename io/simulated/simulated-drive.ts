// A drive whose valve and sensor are a plant model.
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { Drive } from "../drive.ts";
import type { Plant } from "./plant.ts";

export class SimulatedDrive implements Drive {
  private readonly plant: Plant;
  private valveVolts = SAFE_VALVE_VOLTS;

  constructor(plant: Plant) {
    this.plant = plant;
  }

  sense(channel: AxisChannel): void {
    if (channel.stepS > 0) this.plant.advance(this.valveVolts, channel.stepS);
    channel.sensorVolts = this.plant.sensorVolts();
  }

  actuate(channel: AxisChannel): void {
    this.valveVolts = channel.valveVolts;
    if (channel.clampReleased !== undefined) this.plant.setClamp?.(channel.clampReleased);
  }
}
