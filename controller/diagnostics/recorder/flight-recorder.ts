// Freezes the seconds around each fault, and decides when they are written.

import type { PortLink } from "../../../io/port.ts";
import type { TimedEvent } from "../../../spc200/events.ts";
import { FAULT_HISTORY_LENGTH } from "../../../spc200/faults/fault-log.ts";
import type { History } from "./history.ts";
import type { RecordedFault, Recording } from "./recording.ts";
import { RecordingFolder, recordingId } from "./recording-folder.ts";

const BEFORE_MS = 5000;
const AFTER_MS = 2000;
/** Further faults prolong a recording, up to this long after the first. */
const LONGEST_AFTER_MS = 10_000;
/** To spare an SD card: this many writes at once, and then one in each interval. */
const WRITE_BURST = 5;
const WRITE_INTERVAL_MS = 10 * 60_000;
const KEPT_IN_MEMORY = 5;

interface Frozen {
  readonly recording: Recording;
  readonly rows: Float64Array;
  /** One try each, and one more at shutdown. */
  tried: boolean;
}

export class FlightRecorder {
  private readonly history: History;
  private readonly folder: RecordingFolder | undefined;
  private readonly log: PortLink["log"];
  private readonly newFaults: Extract<TimedEvent, { kind: "fault" }>[] = [];
  private underWay: { readonly recording: Recording; readonly endMs: number } | undefined;
  /** Not on disk, oldest first. */
  private inMemory: Frozen[] = [];
  private lastNumber: number;
  private nowMs = 0;
  private writesAllowed = WRITE_BURST;
  private diskWork: Promise<void> | undefined;
  private changed = false;

  /** Without a folder, recordings stay in memory. */
  constructor(history: History, folder: string | undefined, log: PortLink["log"]) {
    this.history = history;
    this.log = log;
    this.folder =
      folder === undefined ? undefined : new RecordingFolder(folder, (message) => log("warning", message));
    this.lastNumber = this.folder?.lastNumber ?? 0;
    if (this.folder) this.track(this.folder.load());
  }

  /** Other events than faults are ignored. It counts from the next `tick`. */
  onFault(event: TimedEvent): void {
    if (event.kind === "fault") this.newFaults.push(event);
  }

  /** Call it after the history has had its rows. True if the list has changed. */
  tick(nowMs: number): boolean {
    this.writesAllowed = Math.min(WRITE_BURST, this.writesAllowed + (nowMs - this.nowMs) / WRITE_INTERVAL_MS);
    this.nowMs = nowMs;
    this.takeNewFaults();
    if (this.underWay && nowMs >= this.underWay.endMs) this.freeze();
    const next = this.inMemory.find(({ tried }) => !tried);
    if (next && this.folder && !this.diskWork && this.writesAllowed >= 1) {
      this.writesAllowed--;
      this.track(this.save(next));
    }
    const { changed } = this;
    this.changed = false;
    return changed;
  }

  /** Oldest first. */
  list(): Recording[] {
    const all = [...(this.folder?.recordings ?? []), ...this.inMemory.map(({ recording }) => recording)];
    return [...new Set(all)].sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
  }

  async read(id: string): Promise<Float64Array | undefined> {
    const frozen = this.inMemory.find(({ recording }) => recording.id === id);
    if (frozen) return frozen.rows;
    const countBefore = this.list().length;
    const rows = await this.folder?.read(id);
    this.changed ||= this.list().length !== countBefore;
    return rows;
  }

  /** Resolves when the read or write in progress has ended. */
  async settled(): Promise<void> {
    await this.diskWork;
  }

  /** Ends a recording under way, and writes all that is still in memory. */
  async close(): Promise<void> {
    this.takeNewFaults();
    this.freeze();
    this.writesAllowed = Number.NEGATIVE_INFINITY;
    await this.settled();
    for (const frozen of this.inMemory) await this.save(frozen);
  }

  private takeNewFaults(): void {
    for (const { timeMs, fault } of this.newFaults.splice(0)) {
      // Reckoned as the fault history does, since the time is what ties the two together.
      const time = new Date(Date.now() - (this.nowMs - timeMs)).toISOString();
      this.add({ time, faultName: fault.name, faultCode: fault.code, faultMs: timeMs });
    }
  }

  private add(fault: RecordedFault): void {
    const endMs = fault.faultMs + AFTER_MS;
    if (this.underWay && fault.faultMs > this.underWay.endMs) this.freeze();
    if (!this.underWay) {
      this.underWay = { recording: { id: recordingId(++this.lastNumber), ...fault }, endMs };
      return;
    }
    const { recording } = this.underWay;
    const laterFaults = [...(recording.laterFaults ?? []), fault].slice(-FAULT_HISTORY_LENGTH);
    this.underWay = {
      recording: { ...recording, laterFaults },
      endMs: Math.min(Math.max(this.underWay.endMs, endMs), recording.faultMs + LONGEST_AFTER_MS),
    };
  }

  private freeze(): void {
    if (!this.underWay) return;
    const { recording, endMs } = this.underWay;
    this.underWay = undefined;
    const rows = this.history.rows(recording.faultMs - BEFORE_MS, endMs);
    if (rows.length === 0) return;
    this.inMemory.push({ recording, rows, tried: false });
    this.changed = true;
    if (this.inMemory.length <= KEPT_IN_MEMORY) return;
    const [dropped] = this.inMemory.splice(0, 1);
    if (this.folder && !dropped.tried)
      this.log(
        "info",
        `Flight recording ${dropped.recording.id} is dropped: faults come too often to save each.`,
      );
  }

  private async save(frozen: Frozen): Promise<void> {
    frozen.tried = true;
    if (await this.folder?.save(frozen.recording, frozen.rows))
      this.inMemory = this.inMemory.filter((other) => other !== frozen);
  }

  private track(work: Promise<void>): void {
    this.diskWork = work.then(() => {
      this.diskWork = undefined;
      this.changed = true;
    });
  }
}
