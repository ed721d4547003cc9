// The drive whose valve, cylinder and sensor are a model.

import { type AxisName, axisIndex } from "../../spc200/names.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { DRIVES_NOTHING, type DriveKind } from "../kind.ts";
import { nameplateCylinder, type PneumaticCylinder } from "./cylinder.ts";
import { declareSimulatedDrive, type SimulatedDriveEntry } from "./settings.ts";
import { SimulatedDrive } from "./simulated-drive.ts";

export const simulatedKind: DriveKind<SimulatedDriveEntry> = {
  declare: declareSimulatedDrive,
  // startMm is checked with its axis, whose stroke and limits it depends on.
  check: () => {},
  needs: () => ({}),
  open({ startMm }, { name, axis }) {
    const cylinder = standInCylinder(name, axis, startMm);
    return { drive: new SimulatedDrive(cylinder), cylinder };
  },
  makeSafe: DRIVES_NOTHING,
};

export function standInCylinder(
  name: AxisName,
  axis: AxisSettings,
  startMm: number = middleMm(axis),
): PneumaticCylinder {
  return nameplateCylinder(axis, startMm, 1 + axisIndex(name));
}

export function middleMm({ limitsMm }: AxisSettings): number {
  return (limitsMm[0] + limitsMm[1]) / 2;
}
