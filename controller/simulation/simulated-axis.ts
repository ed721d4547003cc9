// The built-in stand-ins for a project's axes.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { middleMm, standInCylinder } from "../../io/simulated/kind.ts";
import type { SimulatedDriveEntry } from "../../io/simulated/settings.ts";
import type { AxisName } from "../../spc200/names.ts";
import type { Project, ProjectAxis } from "../project/project.ts";

export function simulatedCylinder(project: Project, name: AxisName): PneumaticCylinder {
  const axis = project.axes[name];
  if (!axis) throw new RangeError(`The project has no axis ${name}.`);
  return standInCylinder(name, axis, standIn(axis).drive);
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
