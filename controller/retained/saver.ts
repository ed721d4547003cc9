// Notices changes of the retained data and saves them: soon enough for a power cut, seldom enough for an SD card.
import { addToFaultHistory } from "../../spc200/faults/fault-log.ts";
import type { Fault } from "../../spc200/faults/faults.ts";
import type { Memory } from "../../spc200/memory.ts";
import type { AxisName } from "../../spc200/names.ts";
import { Allowance } from "../limits/allowance.ts";
import {
  FAULT_MESSAGE_LIMIT,
  type RetainedData,
  type RetainedFault,
  type RetainedIdentification,
} from "./data.ts";
import { problemOf } from "./disk.ts";
import type { Retention } from "./start-up.ts";
import type { Store } from "./store.ts";

/** From the start of one save to the next. The rest of the promised second is the disk's. */
export const SAVE_INTERVAL_MS = 750;

/** While nothing changes, a folder that has gone would be noticed only by the next start. */
const LOOK_INTERVAL_MS = 1000;

/** A new fault costs the whole file twice. So this many saves at once may have one, and then one in each interval. */
const FAULT_SAVE_BURST = 20;
const FAULT_SAVE_INTERVAL_S = 300;

export class Saver {
  /** Why the disk lacks what the machine is running on. */
  problem: string | undefined;
  private readonly store: Store;
  private readonly data: RetainedData;
  /** The device's positions at the last look, the project file's among them. */
  private readonly seenPositions: Int32Array;
  private unsaved: boolean;
  /** Ahead of those in `data`. */
  private readonly faults: RetainedFault[];
  private hasNewFaults = false;
  private readonly faultSaves = new Allowance(FAULT_SAVE_BURST, 1 / FAULT_SAVE_INTERVAL_S);
  private nextSaveMs = 0;
  private nextLookMs = 0;

  constructor(store: Store, retention: Retention) {
    this.store = store;
    this.data = structuredClone(retention.data);
    this.seenPositions = retention.startingPositions.slice();
    this.unsaved = retention.unsaved;
    this.faults = [...retention.data.faults];
    if (retention.diskProblem) this.fail(retention.diskProblem);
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
    addToFaultHistory(this.faults, { time, code, name, message: message.slice(0, FAULT_MESSAGE_LIMIT) });
    this.hasNewFaults = true;
  }

  /** Undefined forgets the axis's results. */
  setIdentification(axis: AxisName, values: RetainedIdentification | undefined): void {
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
    if (nowMs < this.nextSaveMs) return;
    if (this.hasNewFaults && this.faultSaves.take(nowMs)) this.takeFaults();
    if (!this.unsaved) return;
    this.nextSaveMs = nowMs + SAVE_INTERVAL_MS;
    this.save();
  }

  /** At shutdown. False if the latest changes are lost. */
  finish(): boolean {
    if (this.hasNewFaults) this.takeFaults();
    if (this.unsaved) this.save();
    return !this.unsaved;
  }

  private takeFaults(): void {
    this.data.faults.splice(0, Number.POSITIVE_INFINITY, ...this.faults);
    this.hasNewFaults = false;
    this.unsaved = true;
  }

  private save(): void {
    try {
      this.store.save({ data: this.data, savedAtMs: Date.now() });
    } catch (error) {
      this.fail(problemOf(error));
      return;
    }
    this.problem = undefined;
    this.unsaved = false;
  }

  private fail(problem: string): void {
    this.problem = `nothing can be saved in ${this.store.folder}: ${problem}`;
    this.unsaved = true;
  }
}
