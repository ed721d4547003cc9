// Notices changes of the retained data and saves them: soon enough for a power cut, seldom enough for an SD card.
import type { DeviceEvent } from "../../spc200/events.ts";
import { FAULT_HISTORY_LENGTH } from "../../spc200/fault-log.ts";
import { describeFault, type Fault } from "../../spc200/faults.ts";
import type { Memory } from "../../spc200/memory.ts";
import type { AxisName } from "../../spc200/names.ts";
import { FAULT_MESSAGE_LIMIT, type Identification, type RetainedData } from "./data.ts";
import { problemOf } from "./disk.ts";
import type { Retention } from "./start-up.ts";
import type { Store } from "./store.ts";

/** From the start of one save to the next. The rest of the promised second is the disk's. */
export const SAVE_INTERVAL_MS = 750;

/** While nothing changes, a folder that has gone would be noticed only by the next start. */
const LOOK_INTERVAL_MS = 1000;

export class Saver {
  private readonly store: Store;
  private readonly report: (event: DeviceEvent) => void;
  private readonly data: RetainedData;
  /** The device's positions at the last look, the project file's among them. */
  private readonly seenPositions: Int32Array;
  private unsaved: boolean;
  private failed = false;
  private nextSaveMs = 0;
  private nextLookMs = 0;

  constructor(store: Store, retention: Retention, report: (event: DeviceEvent) => void) {
    this.store = store;
    this.report = report;
    this.data = structuredClone(retention.data);
    this.seenPositions = retention.startingPositions.slice();
    this.unsaved = retention.unsaved;
    if (retention.diskProblem) this.fail(retention.diskProblem);
  }

  /** The disk lacks what the machine is running on. */
  get failing(): boolean {
    return this.failed;
  }

  observe(memory: Memory): void {
    for (let slot = 0; slot < memory.positions.length; slot++) {
      if (memory.positions[slot] === this.seenPositions[slot]) continue;
      this.seenPositions[slot] = memory.positions[slot];
      this.data.positions[slot] = memory.positions[slot];
      this.unsaved = true;
    }
    for (const area of ["registers", "flagWords"] as const) {
      if (memory[area].every((value, index) => value === this.data[area][index])) continue;
      this.data[area].set(memory[area]);
      this.unsaved = true;
    }
  }

  addFault({ code, name, message }: Fault, wallClockMs: number): void {
    const time = new Date(wallClockMs).toISOString();
    this.data.faults.push({ time, code, name, message: message.slice(0, FAULT_MESSAGE_LIMIT) });
    if (this.data.faults.length > FAULT_HISTORY_LENGTH) this.data.faults.shift();
    this.unsaved = true;
  }

  /** Undefined forgets the axis's results. */
  setIdentification(axis: AxisName, values: Identification | undefined): void {
    if (JSON.stringify(values) === JSON.stringify(this.data.identification[axis])) return;
    if (values) this.data.identification[axis] = values;
    else delete this.data.identification[axis];
    this.unsaved = true;
  }

  /** `nowMs` is monotonic. */
  saveIfDue(nowMs: number): void {
    if (!this.unsaved && nowMs >= this.nextLookMs) {
      this.nextLookMs = nowMs + LOOK_INTERVAL_MS;
      this.unsaved = this.store.hasVanished();
    }
    if (!this.unsaved || nowMs < this.nextSaveMs) return;
    this.nextSaveMs = nowMs + SAVE_INTERVAL_MS;
    this.save();
  }

  /** At shutdown. */
  finish(): void {
    if (this.unsaved) this.save();
    if (!this.unsaved) return;
    const message = `The latest changes of the retained data could not be saved in ${this.store.folder}.`;
    this.report({ kind: "note", level: "warning", message });
  }

  private save(): void {
    try {
      this.store.save({ data: this.data, savedAtMs: Date.now() });
    } catch (error) {
      this.fail(problemOf(error));
      return;
    }
    if (this.failed) this.report({ kind: "note", level: "info", message: "Saving works again." });
    this.failed = false;
    this.unsaved = false;
  }

  private fail(problem: string): void {
    if (this.failed) return;
    this.failed = true;
    const detail = `nothing can be saved in ${this.store.folder}: ${problem}`;
    const fault = describeFault({ name: "save-failed", detail });
    this.addFault(fault, Date.now());
    this.report({ kind: "fault", fault });
  }
}
