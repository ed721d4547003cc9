// What a run starts from: the retained data laid over the project file's positions.
import { join } from "node:path";
import type { DeviceEvent } from "../../spc200/events.ts";
import type { FaultCause } from "../../spc200/faults/faults.ts";
import { INVALID_POSITION, POSITION_REGISTER_COUNT, positionSlot } from "../../spc200/memory.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { AXIS_NAMES, type AxisName } from "../../spc200/names.ts";
import { hasRealDrive, type Project } from "../project/project.ts";
import type { Device } from "../scan/device.ts";
import { emptyData, type RetainedData } from "./data.ts";
import { foreseeProblem } from "./disk.ts";
import { fromRetained } from "./identification.ts";
import { Store } from "./store.ts";

type Note = Extract<DeviceEvent, { kind: "note" }>;

/** Plain data: it crosses threads. */
export interface Retention {
  readonly folder: string;
  readonly data: RetainedData;
  readonly startingPositions: Int32Array;
  readonly measurements: Partial<Record<AxisName, Measurements>>;
  /** `data` already differs from the disk. */
  readonly unsaved: boolean;
  /** With this, the self-test fails and nothing is saved. */
  readonly damage?: FaultCause;
  readonly diskProblem?: string;
  readonly notes: readonly Note[];
}

/** Only reads. `loadPositions`: the project file's positions win over the retained ones. */
export function readRetention(project: Project, folder: string, loadPositions: boolean): Retention {
  const store = new Store(folder);
  const loaded = store.load();
  const data = loaded.kind === "good" ? loaded.snapshot.data : emptyData();
  const startingPositions = data.positions.slice();
  const notes: Note[] = [];
  let unsaved = false;
  for (const { axis, register, hundredths } of project.positions) {
    if (hundredths === undefined) continue;
    const slot = positionSlot(axis, register);
    const retained = data.positions[slot];
    if (retained === INVALID_POSITION || loadPositions) startingPositions[slot] = hundredths;
    if (retained === INVALID_POSITION || retained === hundredths) continue;
    const [kept, inFile] = [retained, hundredths].map((value) => `${(value / 100).toFixed(2)} mm`);
    const message = loadPositions
      ? `${axis}@${register} takes the project file's ${inFile} in place of the retained ${kept}.`
      : `${axis}@${register} keeps its retained ${kept}; the project file says ${inFile}. run --load-positions takes the file's.`;
    notes.push({ kind: "note", level: loadPositions ? "info" : "warning", message });
    if (!loadPositions) continue;
    data.positions[slot] = INVALID_POSITION;
    unsaved = true;
  }
  const measurements: Retention["measurements"] = {};
  for (const name of AXIS_NAMES) {
    const [axis, values] = [project.axes[name], data.identification[name]];
    const found = axis && values && fromRetained(values, axis, project.scanMs);
    if (typeof found === "object") measurements[name] = found;
    else if (found) {
      const message = `The identification of ${name} is dropped: ${found}. It moves on its nameplate data until you run spc200 identify ${name}, or identify it in the panel.`;
      notes.push({ kind: "note", level: "warning", message });
    }
  }
  for (const message of warningsOfAbsentAxes(project, data))
    notes.push({ kind: "note", level: "warning", message });
  const retention = { folder, data, startingPositions, measurements, unsaved, notes };
  if (loaded.kind !== "damaged") return { ...retention, diskProblem: foreseeProblem(folder) };

  const detail = `${store.file} ${loaded.reason}`;
  // Said at once: the fault itself comes only at the end of the self-test.
  notes.push({ kind: "note", level: "warning", message: `${detail}. Nothing will be saved in this run.` });
  return { ...retention, damage: { name: "retained-damaged", detail } };
}

/** Such data may be another machine's, or the axis may have been renamed. */
export function warningsOfAbsentAxes({ axes }: Pick<Project, "axes">, data: RetainedData): string[] {
  return AXIS_NAMES.filter((name) => !axes[name]).flatMap((name) => {
    const first = positionSlot(name, 0);
    const { length } = data.positions
      .subarray(first, first + POSITION_REGISTER_COUNT)
      .filter((value) => value !== INVALID_POSITION);
    const held = [
      length > 0 && `${length} position${length === 1 ? "" : "s"}`,
      data.identification[name] && "an identification",
    ].filter(Boolean);
    return held.length === 0
      ? []
      : `The retained data hold ${held.join(" and ")} of axis ${name}, which the project lacks. They are kept, but move nothing. Are these the data of this machine?`;
  });
}

/** Before the first scan. */
export function restore(device: Device, { data, startingPositions, measurements, damage }: Retention): void {
  device.image.positions.set(startingPositions);
  device.image.registers.set(data.registers);
  device.image.flagWords.set(data.flagWords);
  for (const { code } of data.faults) device.faults.list(code);
  device.hardware.startUpFault = damage;
  for (const axis of device.axes) {
    const found = measurements[axis.name];
    if (found) device.identifier.adopt(axis, found);
  }
}

/** With `simulate`, a project that has a real drive gets a folder of its own: a trial must not change the machine's data. */
export function stateFolder(project: Project, simulate = false): string {
  return simulate && hasRealDrive(project) ? trialFolder(project) : project.stateDir;
}

export function trialFolder({ stateDir }: Project): string {
  return join(stateDir, "simulated");
}
