// Checks that each axis's settings agree with one another, and works out the defaults that depend on them.
import { AXIS_NAMES } from "../../../spc200/names.ts";
import type { DriveSettings, Project, ProjectAxis } from "../project.ts";
import type { Place } from "../read/place.ts";
import { type AxisEntry, axisSchema } from "../schema/axis.ts";
import { driveSchema } from "../schema/drive.ts";
import { POSITION_LIMIT_MM } from "../schema/position.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";

type Span = readonly [lowerMm: number, upperMm: number];

const HEAVIEST_KG_PER_MM2_BAR = 0.008;
const ANYWHERE: Span = [-POSITION_LIMIT_MM, POSITION_LIMIT_MM];

/** Takes the place of a faulty axis, so that the programs can still be checked. */
const STAND_IN = axisSchema.parse({ strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: "simulated" } });

export function checkAxes(drafts: Draft<ProjectFile>["axes"], place: Place): Project["axes"] {
  if (!drafts) return {};
  const names = AXIS_NAMES.filter((name) => name in drafts);
  if (names.length === 0)
    place.error("there is no axis. Add at least one of X, Y, Z and U.", place.keyOffset);
  return Object.fromEntries(names.map((name) => [name, checkAxis(drafts[name] ?? {}, place.at(name))]));
}

function checkAxis(draft: Draft<AxisEntry>, place: Place): ProjectAxis {
  const { strokeMm, zeroMm, rodMm, boreMm } = draft;
  if (rodMm !== undefined && boreMm !== undefined && rodMm >= boreMm)
    place.at("rodMm").error(`${rodMm} must be less than boreMm, ${boreMm}. Give the rod's diameter, or 0.`);
  const stroke: Span =
    strokeMm === undefined || zeroMm === undefined ? ANYWHERE : [tidy(-zeroMm), tidy(strokeMm - zeroMm)];
  const limitsMm = checkLimits(draft.limitsMm, stroke, place.at("limitsMm"));
  const drive = checkDrive(draft.drive, stroke, limitsMm, place.at("drive"));
  const entry = axisSchema.safeParse(draft).data;
  if (entry) checkLoad(entry, place.at("massKg"));
  const { clamp: _, ...settings } = entry ?? STAND_IN;
  return { ...settings, limitsMm, drive };
}

/** A light load rings and a heavy one cannot be braked. Vertically a cylinder manages a third as much. */
function checkLoad({ boreMm, supplyBar, angleDeg, massKg, workpieceKg }: AxisEntry, place: Place): void {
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

function checkLimits(draft: Draft<AxisEntry>["limitsMm"], stroke: Span, place: Place): Span {
  const [lowerMm, upperMm] = draft ?? [];
  if (lowerMm === undefined || upperMm === undefined) return stroke;
  checkOnStroke(lowerMm, stroke, place.at(0));
  checkOnStroke(upperMm, stroke, place.at(1));
  if (lowerMm < upperMm) return [lowerMm, upperMm];
  place.error(`the lower limit, ${lowerMm}, must be less than the upper, ${upperMm}. Write [lower, upper].`);
  return stroke;
}

function checkDrive(
  draft: Draft<AxisEntry>["drive"],
  stroke: Span,
  limits: Span,
  place: Place,
): DriveSettings {
  const entry = driveSchema.safeParse(draft).data;
  if (entry && entry.type !== "simulated") return entry;
  const startMm = draft?.type === "simulated" ? draft.startMm : undefined;
  if (startMm !== undefined) checkOnStroke(startMm, stroke, place.at("startMm"));
  return { ...entry, type: "simulated", startMm: startMm ?? tidy((limits[0] + limits[1]) / 2) };
}

function checkOnStroke(mm: number, [lowerMm, upperMm]: Span, place: Place): void {
  if (mm < lowerMm || mm > upperMm)
    place.error(
      `${mm} is off the stroke, which runs from ${lowerMm} to ${upperMm} mm. It counts from the project zero: check it, zeroMm and strokeMm.`,
    );
}

/** Drops binary rounding noise and -0, so that a limit at the very end of the stroke is on it. */
function tidy(mm: number): number {
  return Number(mm.toFixed(6)) + 0;
}
