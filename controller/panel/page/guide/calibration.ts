// Holds what the guide has found of a sensor and a valve against the project file.
import type { SettingChange } from "../../editor/settings-protocol.ts";
import type { Live } from "../../protocol.ts";
import type { GuidedAxis } from "./step.ts";

/** A second teaching differs by this much, and is not worth losing an identification for. */
const SAME_VOLTS = 0.005;
export const LEAST_SPAN_VOLTS = 1;

/** A simulated drive has no such keys: its sensor spans 0 to 10 V. */
export function calibrationOf({ axis }: GuidedAxis): NonNullable<GuidedAxis["axis"]["setUp"]["calibration"]> {
  return axis.setUp.calibration ?? { sensorVolts: [0, 10], invertValve: false };
}

/** Takes over the ends and the direction that the controller holds. It forgets them when it restarts. */
export function noteCalibration(guided: GuidedAxis, live: Live): void {
  const {
    endVolts: [lower, upper],
    nudge,
  } = guided.of(live).wiring;
  // What a restart did not keep may have been set right by hand since.
  if (lower === null && upper === null && calibrationChanges(guided).length > 0)
    guided.note({ endVolts: undefined, invertValve: undefined });
  if (lower === null || upper === null) return;
  const before = guided.notes.endVolts ?? [lower, upper];
  if (upper > lower !== before[1] > before[0]) guided.note({ invertValve: undefined });
  // An input may read a little below 0 V, which the project file does not take.
  guided.note({ endVolts: [Math.max(lower, 0), Math.max(upper, 0)] });
  if (nudge === "follows" || nudge === "reversed")
    guided.note({ invertValve: calibrationOf(guided).invertValve !== (nudge === "reversed") });
}

/** The ends as taught, if they can be end stops. */
export function taughtVolts({ notes: { endVolts } }: GuidedAxis): readonly [number, number] | undefined {
  return endVolts && Math.abs(endVolts[1] - endVolts[0]) >= LEAST_SPAN_VOLTS ? endVolts : undefined;
}

/** From 0, the lower end stop, to 1; by the taught ends where there are any. */
export function shareOfStroke(guided: GuidedAxis, live: Live): number | undefined {
  const [lower, upper] = taughtVolts(guided) ?? calibrationOf(guided).sensorVolts;
  const { sensorVolts } = guided.of(live).wiring;
  return sensorVolts === null || !live.wiringCheck ? undefined : (sensorVolts - lower) / (upper - lower);
}

export function endsDiffer(guided: GuidedAxis): boolean {
  const { calibration } = guided.axis.setUp;
  const differs = (volts: number, end: number): boolean =>
    Math.abs(volts - (calibration?.sensorVolts[end] ?? volts)) > SAME_VOLTS;
  return taughtVolts(guided)?.some(differs) ?? false;
}

/** What has been found, and is not in the project file yet. */
export function calibrationChanges(guided: GuidedAxis): SettingChange[] {
  const { name, setUp } = guided.axis;
  const { invertValve } = guided.notes;
  const changes: SettingChange[] = [];
  if (endsDiffer(guided)) {
    const value = (taughtVolts(guided) ?? []).map((volts) => String(Number(volts.toFixed(3))));
    changes.push({ path: ["axes", name, "drive", "sensorVolts"], value });
    // Voltages that were measured at the end stops hold the offset already.
    if (setUp.hasFittingOffset) changes.push({ path: ["axes", name, "fittingOffsetMm"], value: null });
  }
  if (setUp.calibration && invertValve === !setUp.calibration.invertValve)
    changes.push({ path: ["axes", name, "drive", "invertValve"], value: String(invertValve) });
  return changes;
}
