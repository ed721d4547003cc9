// Injects the faults that the sandbox offers into a simulated cylinder, and shows them in the process image.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH, type ProcessImage } from "../../spc200/process-image.ts";
import { writeBit } from "../../spc200/signals.ts";
import { INJECTED_FAULTS, type InjectedFault } from "../scan/commands.ts";

const OBSTACLE_AHEAD_MM = 40;

export function inject(
  cylinder: PneumaticCylinder,
  axis: Axis,
  image: ProcessImage,
  fault: InjectedFault,
  on: boolean,
): void {
  if (fault === "obstacle") cylinder.obstacleMm = on ? placeOfObstacle(cylinder, axis) : undefined;
  else if (fault === "no-air") cylinder.airLost = on;
  else if (fault === "sensor-wire") cylinder.sensorWireBroken = on;
  else if (fault === "sensor-frozen") cylinder.sensorFrozen = on;
  else cylinder.hosesSwapped = on;
  writeBit(image.injectedFaults, 16 * axis.index + INJECTED_FAULTS.indexOf(fault), on);
  image.axisStatus[axis.index * AXIS_STATUS_LENGTH + AXIS_STATUS.obstacleMm] =
    (cylinder.obstacleMm ?? Number.NaN) - axis.settings.zeroMm;
}

/** From the axis zero: short of a move's target; or for an axis that stands, on the side with more room. */
function placeOfObstacle(
  { positionMm, parameters }: PneumaticCylinder,
  { move, servo, settings }: Axis,
): number {
  const toGoMm = servo.commandedMm + settings.zeroMm - positionMm;
  if (move && Math.abs(toGoMm) > settings.toleranceMm)
    return positionMm + Math.sign(toGoMm) * Math.min(OBSTACLE_AHEAD_MM, Math.abs(toGoMm) / 2);
  const aheadMm = Math.min(OBSTACLE_AHEAD_MM, parameters.strokeMm / 4);
  return positionMm + (positionMm < parameters.strokeMm / 2 ? aheadMm : -aheadMm);
}
