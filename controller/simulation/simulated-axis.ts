// The built-in stand-ins for a project's axes.
import { CalibratedDrive, voltsAtEndStops } from "../../io/calibrated-drive.ts";
import type { Drive } from "../../io/drive.ts";
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { middleMm, standInCylinder } from "../../io/simulated/kind.ts";
import type { Plant } from "../../io/simulated/plant.ts";
import type { SimulatedDriveEntry } from "../../io/simulated/settings.ts";
import { SimulatedDrive } from "../../io/simulated/simulated-drive.ts";
import { FULL_SCALE_VOLTS } from "../../spc200/motion/channel.ts";
import type { AxisName } from "../../spc200/names.ts";
import type { Project, ProjectAxis } from "../project/project.ts";

export function simulatedCylinder(project: Project, name: AxisName): PneumaticCylinder {
  const axis = project.axes[name];
  if (!axis) throw new RangeError(`The project has no axis ${name}.`);
  return standInCylinder(name, axis, standIn(axis).drive);
}

/** A user's own plant has the project's fitting offset. The built-in sensor spans just the stroke. */
export function simulatedDrive(project: Project, name: AxisName, plant?: Plant): Drive {
  const drive = new SimulatedDrive(plant ?? simulatedCylinder(project, name));
  const axis = project.axes[name];
  if (!plant || !axis?.fittingOffsetMm) return drive;
  const sensorVolts = voltsAtEndStops([0, FULL_SCALE_VOLTS], axis);
  return new CalibratedDrive(drive, { sensorVolts, invertValve: false });
}

/** The ports stay as they are. */
export function withSimulatedAxes(project: Project): Project {
  const axes = Object.entries(project.axes).map(([name, axis]) => [name, standIn(axis)]);
  return { ...project, axes: Object.fromEntries(axes) };
}

function standIn(axis: ProjectAxis): ProjectAxis & { readonly drive: SimulatedDriveEntry } {
  const { drive } = axis;
  if (drive.type === "simulated") return { ...axis, drive };
  return { ...axis, drive: { type: "simulated", startMm: middleMm(axis) }, replacedDrive: drive };
}
