// A project as the controller uses it: checked, complete, and plain data that can cross threads.
import type { Diagnostic } from "../../spc200/diagnostic.ts";
import type { Reach } from "../../spc200/iso/dry-run.ts";
import type { AxisName } from "../../spc200/names.ts";
import type { AxisSettings, DeviceSettings } from "../../spc200/settings.ts";
import type { DriveSettings } from "./schema/drive.ts";
import type { MetricsSettings } from "./schema/metrics.ts";
import type { PanelSettings } from "./schema/panel.ts";
import type { PortSettings } from "./schema/port.ts";

export type { DriveSettings, PortSettings };

/** The defaults of `stallMs`. */
export const REAL_STALL_MS = 200;
export const SIMULATED_STALL_MS = 5000;

export interface ProjectAxis extends AxisSettings {
  /** As written. `valveLpm` is its flow. */
  readonly valveType?: string;
  readonly fittingOffsetMm?: number;
  /** Its `sensorVolts` are those at the end stops: the fitting offset is worked in. */
  readonly drive: DriveSettings;
  /** Under `run --simulate`: the real drive that `drive` stands in for. Its valve is held at 5 V. */
  readonly replacedDrive?: DriveSettings;
}

export interface Project extends DeviceSettings {
  /** Absolute. */
  readonly file: string;
  /** Absolute; it need not exist yet. */
  readonly stateDir: string;
  /** Absolute. */
  readonly backupDir?: string;
  readonly priority: number;
  readonly stallMs: number;
  readonly warnings: readonly Diagnostic[];
  /** By the number of each ISO program: how far it could be checked before it runs. */
  readonly dryRuns: ReadonlyMap<number, Reach>;
  readonly axes: Readonly<Partial<Record<AxisName, ProjectAxis>>>;
  readonly io: readonly PortSettings[];
  /** Its `passwordFile` is absolute. */
  readonly panel?: PanelSettings;
  readonly metrics?: MetricsSettings;
}

/** A project as its file has it, with nothing standing in for its hardware. */
export interface LoadedProject {
  readonly project: Project;
  readonly text: string;
}

export function hasRealDrive({ axes }: Pick<Project, "axes">): boolean {
  return Object.values(axes).some(({ drive }) => drive.type !== "simulated");
}
