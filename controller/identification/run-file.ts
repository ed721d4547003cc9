// The file in which an axis's last identification run is kept: CSV, with the axis data above the table.
import { join } from "node:path";
import { PARTS } from "../../spc200/motion/identify/log.ts";
import { NAMEPLATE_NAMES } from "../../spc200/motion/identify/nameplate.ts";
import { CELL, type RawRun, RUN_ROW_LENGTH } from "../../spc200/motion/identify/raw-run.ts";
import type { AxisName } from "../../spc200/names.ts";

export const VERSION_KEY = "spc200RunVersion";
export const RUN_VERSION = 1;
/** Well above the longest run at the shortest scan. */
export const RUN_LIMIT_MIB = 32;

export const HEADINGS: Readonly<Record<keyof typeof CELL, string>> = {
  timeS: "time_s",
  sensorVolts: "sensor_V",
  valveVolts: "valve_V",
  new: "new_sample",
  part: "part",
  linkCycleS: "link_cycle_s",
  linkDelayS: "link_delay_s",
};

/** Plain data: it crosses threads. */
export interface KeptRun extends RawRun {
  readonly axis: AxisName;
  /** "measured", or why not. */
  readonly ended: string;
}

export function runFileIn(stateFolder: string, axis: AxisName): string {
  return join(stateFolder, `identification-${axis}.csv`);
}

/** Microseconds and microvolts are finer than any clock or converter here. */
export function formatRun({ axis, ended, nameplate, scans, cells }: KeptRun): string {
  const lines = [
    `${VERSION_KEY},${RUN_VERSION}`,
    `axis,${axis}`,
    `ended,"${ended.replaceAll('"', '""')}"`,
    ...NAMEPLATE_NAMES.map((name) => `${name},${nameplate[name]}`),
    `scans,${scans}`,
    "",
    Object.values(HEADINGS).join(),
  ];
  const format = (value: number, cell: number): string | number => {
    if (cell === CELL.part) return PARTS[value];
    return Number.isFinite(value) ? Math.round(1e6 * value) / 1e6 : "";
  };
  for (let row = 0; row < scans * RUN_ROW_LENGTH; row += RUN_ROW_LENGTH)
    lines.push(Array.from(cells.subarray(row, row + RUN_ROW_LENGTH), format).join());
  return `${lines.join("\n")}\n`;
}
