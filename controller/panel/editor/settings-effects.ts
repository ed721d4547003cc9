// What it takes to go from one project to another, and what is lost on the way.
import { isDeepStrictEqual } from "node:util";
import { AXIS_NAMES, type AxisName } from "../../../spc200/names.ts";
import type { Project, ProjectAxis } from "../../project/project.ts";
import { keysThatDrop } from "../../retained/identification.ts";

export const FACTORS = ["gain", "damping", "filter"] as const;

/** Only the tuning factors can change under a running scan. */
export function needsRestart(before: Project, after: Project): boolean {
  return !isDeepStrictEqual(fixedPartOf(before), fixedPartOf(after));
}

function fixedPartOf({ axes, programs: _p, dryRuns: _d, warnings: _w, ...settings }: Project): object {
  const fixedAxes = Object.entries(axes).map(([name, { gain: _g, damping: _d, filter: _f, ...axis }]) => [
    name,
    axis,
  ]);
  return { ...settings, axes: Object.fromEntries(fixedAxes) };
}

/** Their regulators must not come on by themselves: a sensor or a valve may now be the wrong way round. */
export function axesWithNewDrives(before: Project, after: Project): AxisName[] {
  return AXIS_NAMES.filter((name) => {
    const drive = after.axes[name]?.drive;
    return drive && drive.type !== "simulated" && !isDeepStrictEqual(drive, before.axes[name]?.drive);
  });
}

/** Reversing both the sensor and the valve turns nothing round. */
export function axesWithTurnedLoops(before: Project, after: Project): AxisName[] {
  const senseOf = (axis: ProjectAxis | undefined): string | undefined => {
    const drive = axis?.drive;
    if (!drive || drive.type === "simulated") return drive?.type;
    return `${drive.type} ${drive.sensorVolts[1] < drive.sensorVolts[0] !== drive.invertValve}`;
  };
  return AXIS_NAMES.filter((name) => senseOf(before.axes[name]) !== senseOf(after.axes[name]));
}

/** In sentences: the changed starting values that a retained one will win over. `retained`: in hundredths. */
export function overruledPositions(
  before: Project,
  after: Project,
  retained: (axis: AxisName, register: number) => number | undefined,
): string[] {
  return after.positions.flatMap(({ axis, register, hundredths }) => {
    const was = before.positions.find((one) => one.axis === axis && one.register === register);
    const kept = retained(axis, register);
    return hundredths === undefined || hundredths === was?.hundredths || (kept ?? hundredths) === hundredths
      ? []
      : `${axis}@${register} stays at its retained ${((kept as number) / 100).toFixed(2)} mm: the file only gives a starting value. Write the new one in the Commission view.`;
  });
}

/** In sentences. */
export function lossesOf(
  before: Project,
  after: Project,
  mayBeIdentified: (axis: AxisName) => boolean,
): string[] {
  return AXIS_NAMES.flatMap((name) => {
    const [was, now] = [before.axes[name], after.axes[name]];
    if (!was || !now) return [];
    const dropping = mayBeIdentified(name) ? keysThatDrop([was, before.scanMs], [now, after.scanMs]) : [];
    const shifting = keysThatShift(was, now);
    return [
      dropping.length > 0 &&
        `Any identification of ${name} is dropped, because of ${dropping.join(", ")}. Identify the axis again.`,
      shifting.length > 0 &&
        `Taught positions and the programs' targets of ${name} will mean another place, because of ${shifting.join(", ")}. Check them before the axis moves.`,
    ].filter((loss) => loss !== false);
  });
}

function keysThatShift(was: ProjectAxis, now: ProjectAxis): string[] {
  const [voltsBefore, voltsAfter] = [was, now].map(({ drive }) =>
    drive.type === "simulated" ? undefined : drive.sensorVolts,
  );
  const offsetDiffers = (was.fittingOffsetMm ?? 0) !== (now.fittingOffsetMm ?? 0);
  const strokeDiffers = was.strokeMm !== now.strokeMm && voltsAfter !== undefined;
  return [
    was.zeroMm !== now.zeroMm && "zeroMm",
    offsetDiffers && "fittingOffsetMm",
    strokeDiffers && "strokeMm",
    // The offset is worked into these.
    !offsetDiffers &&
      voltsBefore &&
      voltsAfter &&
      !isDeepStrictEqual(voltsBefore, voltsAfter) &&
      "sensorVolts",
  ].filter((key) => typeof key === "string");
}
