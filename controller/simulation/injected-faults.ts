// Injects the faults that the sandbox offers into a simulated cylinder.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import type { InjectedFault } from "../scan/commands.ts";

const OBSTACLE_AHEAD_MM = 40;

/** `toGoMm`: to the target of the move that is under way, with its sign; 0 for an axis that stands. */
export function inject(cylinder: PneumaticCylinder, fault: InjectedFault, on: boolean, toGoMm = 0): void {
  if (fault === "obstacle") cylinder.obstacleMm = on ? placeOfObstacle(cylinder, toGoMm) : undefined;
  else if (fault === "no-air") cylinder.airLost = on;
  else if (fault === "sensor-wire") cylinder.sensorWireBroken = on;
  else if (fault === "sensor-frozen") cylinder.sensorFrozen = on;
  else cylinder.hosesSwapped = on;
}

/** From the axis zero: short of a move's target; or for an axis that stands, on the side with more room. */
function placeOfObstacle({ positionMm, parameters }: PneumaticCylinder, toGoMm: number): number {
  if (toGoMm !== 0) return positionMm + Math.sign(toGoMm) * Math.min(OBSTACLE_AHEAD_MM, Math.abs(toGoMm) / 2);
  const aheadMm = Math.min(OBSTACLE_AHEAD_MM, parameters.strokeMm / 4);
  return positionMm + (positionMm < parameters.strokeMm / 2 ? aheadMm : -aheadMm);
}
