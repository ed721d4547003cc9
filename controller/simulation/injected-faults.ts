// Injects the faults that the demo's panel offers into a simulated cylinder.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import type { InjectedFault } from "../scan/commands.ts";

const OBSTACLE_AHEAD_MM = 40;

export function inject(cylinder: PneumaticCylinder, mishap: InjectedFault, on: boolean): void {
  const { positionMm, parameters } = cylinder;
  const towardMiddle = positionMm < parameters.strokeMm / 2 ? 1 : -1;
  if (mishap === "obstacle")
    cylinder.obstacleMm = on ? positionMm + towardMiddle * OBSTACLE_AHEAD_MM : undefined;
  else if (mishap === "no-air") cylinder.airLost = on;
  else if (mishap === "sensor-wire") cylinder.sensorWireBroken = on;
  else if (mishap === "sensor-frozen") cylinder.sensorFrozen = on;
  else cylinder.hosesSwapped = on;
}
