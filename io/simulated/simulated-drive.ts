// A drive whose valve and sensor are a plant model.
import { type AxisChannel, BLIND_LIMIT_MS, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { Drive } from "../drive.ts";
import type { Plant } from "./plant.ts";

export class SimulatedDrive implements Drive {
  private readonly plant: Plant;
  private valveVolts = SAFE_VALVE_VOLTS;

  constructor(plant: Plant) {
    this.plant = plant;
  }

  sense(channel: AxisChannel): void {
    if (1000 * channel.stepS > BLIND_LIMIT_MS) this.sitOut(1000 * channel.stepS);
    else if (channel.stepS > 0) this.plant.advance(this.valveVolts, channel.stepS);
    channel.sensorVolts = this.plant.sensorVolts();
  }

  actuate(channel: AxisChannel): void {
    this.valveVolts = channel.valveVolts;
    if (channel.clampReleased !== undefined) this.plant.setClamp?.(channel.clampReleased);
  }

  /** A stalled scan's valve is closed for it, as a real one is. */
  private sitOut(stallMs: number): void {
    for (let ms = 0; ms < stallMs; ms++)
      this.plant.advance(
        ms < BLIND_LIMIT_MS ? this.valveVolts : SAFE_VALVE_VOLTS,
        Math.min(stallMs - ms, 1) / 1000,
      );
  }
}
