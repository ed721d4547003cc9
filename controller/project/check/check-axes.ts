// Checks that each axis's settings agree with one another, and works out the defaults that depend on them.
import { voltsAtEndStops } from "../../../io/calibrated-drive.ts";
import { type Span, tidy } from "../../../io/span.ts";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import type { DriveSettings, Project, ProjectAxis } from "../project.ts";
import type { YamlPlace } from "../read/place.ts";
import { type AxisEntry, axisSchema } from "../schema/axis.ts";
import { driveSchema } from "../schema/drive.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { checkLimits, checkOnStroke } from "./check-limits.ts";
import { checkValve, valveLpmOf } from "./check-valve.ts";

const HEAVIEST_KG_PER_MM2_BAR = 0.008;

/** Takes the place of a faulty axis, so that the programs can still be checked. */
const STAND_IN = axisSchema.parse({ strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: "simulated" } });

export function checkAxes(drafts: Draft<ProjectFile>["axes"], place: YamlPlace): Project["axes"] {
  if (!drafts) return {};
  const names = AXIS_NAMES.filter((name) => name in drafts);
  if (names.length === 0)
    place.error("there is no axis. Add at least one of X, Y, Z and U.", place.keyOffset);
  return Object.fromEntries(names.map((name) => [name, checkAxis(drafts[name] ?? {}, place.at(name))]));
}

function checkAxis(draft: Draft<AxisEntry>, place: YamlPlace): ProjectAxis {
  const { rodMm, boreMm } = draft;
  if (rodMm !== undefined && boreMm !== undefined && rodMm >= boreMm)
    place.at("rodMm").error(`${rodMm} must be less than boreMm, ${boreMm}. Give the rod's diameter, or 0.`);
  checkValve(draft, place);
  const limitsMm = checkLimits(draft, place);
  const drive = checkDrive(draft, limitsMm, place.at("drive"));
  const entry = axisSchema.safeParse(draft).data;
  if (entry) checkLoad(entry, place.at("massKg"));
  const { clamp: _, ...settings } = entry ?? STAND_IN;
  return { ...settings, valveLpm: valveLpmOf(draft) ?? settings.valveLpm, limitsMm, drive };
}

/** A light load rings and a heavy one cannot be braked. Vertically a cylinder manages a third as much. */
function checkLoad({ boreMm, supplyBar, angleDeg, massKg, workpieceKg }: AxisEntry, place: YamlPlace): void {
  const levelKg = HEAVIEST_KG_PER_MM2_BAR * boreMm ** 2 * supplyBar;
  const lightestKg = tidy(levelKg / 10);
  const heaviestKg = tidy(levelKg * (1 - (2 / 3) * Math.abs(Math.sin((angleDeg * Math.PI) / 180))));
  const range = `this cylinder's range, ${lightestKg.toFixed(1)} to ${heaviestKg.toFixed(1)} kg`;
  if (massKg < lightestKg)
    place.warn(`${massKg} kg is below ${range}. It may not settle: add mass, or use a smaller bore.`);
  else if (massKg + workpieceKg > heaviestKg)
    place.warn(
      `${tidy(massKg + workpieceKg)} kg with the workpiece is above ${range}. Use a larger bore or more pressure.`,
    );
}

function checkDrive(axis: Draft<AxisEntry>, limits: Span, place: YamlPlace): DriveSettings {
  const entry = driveSchema.safeParse(axis.drive).data;
  if (entry && entry.type !== "simulated")
    return { ...entry, sensorVolts: voltsAtEndStops(entry.sensorVolts, axis) };
  const startMm = axis.drive?.type === "simulated" ? axis.drive.startMm : undefined;
  if (startMm !== undefined) checkOnStroke(startMm, axis, place.at("startMm"));
  return { ...entry, type: "simulated", startMm: startMm ?? tidy((limits[0] + limits[1]) / 2) };
}
