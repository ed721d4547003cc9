// Connects a Record Select chart to its signals, its program and the axes.
import type { Refilled } from "../../spc200/events.ts";
import type { Program, ProgramRecord } from "../../spc200/language/instruction.ts";
import { type MotionInstruction, MotionRecords } from "../../spc200/language/motion-records.ts";
import { RecordFault } from "../../spc200/language/operands.ts";
import { recordLabel, TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { arriveTogether } from "../../spc200/settings.ts";
import { ACK_SYNC_OUT, CLK_SYNC_IN, RC_MC, RECORD_BITS, RESET_START } from "../../spc200/signals.ts";
import { RECORD_SETTLE_MS } from "../../spc200/timing.ts";
import { CachedChart, plainEvents } from "../../statecharts/cached-chart.ts";
import {
  type RecordSelectOutputs,
  recordSelectOutputs,
  recordSelectTaskMachine,
} from "../../statecharts/record-select-task.ts";
import { TransitionTable } from "../../statecharts/transition-table.ts";
import type { InputStep, Task, TaskSurroundings } from "./task.ts";

const TABLE = new TransitionTable(recordSelectTaskMachine, recordSelectOutputs);
const EVENT = plainEvents("CLK_FALL", "RECORD_DONE", "HALT", "FAULT", "RESET");

export class RecordSelectTask implements Task {
  private readonly name: TaskName;
  private readonly device: TaskSurroundings;
  private readonly motion: MotionRecords;
  readonly chart: CachedChart<typeof recordSelectTaskMachine, RecordSelectOutputs>;
  private readonly order: Refilled<"order">;
  private readonly edge = {
    type: "CLK_RISE" as const,
    record: 0,
    recordExists: false,
    faulted: false,
    ready: false,
    stopped: false,
    resetHigh: false,
  };
  /** At the last edge. Unlike RECBIT it stays out of the chart's event, whose table would grow with each value. */
  private recordWord = 0;
  private recordBitsChangedMs = Number.NEGATIVE_INFINITY;
  private acceptedMs = Number.NEGATIVE_INFINITY;

  constructor(name: TaskName, device: TaskSurroundings) {
    this.name = name;
    this.device = device;
    this.motion = new MotionRecords(name, device.axes, device.image);
    this.order = { kind: "order", task: name, record: 0, source: "" };
    this.chart = new CachedChart(TABLE, device.clock, {
      actions: {
        acknowledgeFault: () => {
          this.warn(`CLK_${name} rose while a fault stood. That acknowledges the fault and is no order.`);
          device.acknowledgeFault();
        },
        refuse: (_, { reason }) => this.warn(`CLK_${name} ignored: ${reason}.`),
        raiseMissingRecord: () => this.raiseMissingRecord(),
        executeRecord: () => this.execute(this.askedRecord),
      },
    });
    if (this.program) device.image.programs[TASK_NAMES.indexOf(name)] = this.program.number;
    this.showRecord(this.program?.records[0]?.number ?? 0);
  }

  private get program(): Program | undefined {
    const { programs, tasks } = this.device.settings;
    return programs.get(tasks[this.name] ?? -1);
  }

  private get askedRecord(): number {
    return this.recordWord || this.edge.record;
  }

  private get isAskedForTwo(): boolean {
    return this.edge.record !== 0 && this.edge.record !== this.askedRecord;
  }

  get outputs(): number {
    const { ack, rc } = this.chart.outputs;
    return (ack ? ACK_SYNC_OUT[this.name] : 0) | (rc ? RC_MC[this.name] : 0);
  }

  onInputs({ levels, changed, rising, ready, faulted, stopped }: InputStep): void {
    const clk = CLK_SYNC_IN[this.name];
    if (changed & RECORD_BITS) this.onRecordBits((rising & clk) !== 0);
    if (rising & clk) {
      const { edge } = this;
      edge.record = levels & RECORD_BITS;
      this.recordWord = this.device.hostChoices.record(TASK_NAMES.indexOf(this.name));
      edge.recordExists = !this.isAskedForTwo && this.find(this.askedRecord) !== undefined;
      edge.faulted = faulted;
      edge.ready = ready;
      edge.stopped = stopped;
      edge.resetHigh = (levels & RESET_START) !== 0;
      this.chart.send(edge);
    } else if (changed & levels & clk) {
      this.warn(`CLK_${this.name} ignored: it was already 1 when the host or the controller came up.`);
    } else if (changed & clk) {
      this.chart.send(EVENT.CLK_FALL);
    }
  }

  onSupervisor(type: "HALT" | "FAULT" | "RESET"): void {
    this.chart.send(EVENT[type]);
    if (type === "RESET") this.showRecord(this.program?.records[0]?.number ?? 0);
  }

  run(): void {
    if (this.chart.outputs.executing && !this.device.mover.isBusy(this.name)) {
      this.chart.send(EVENT.RECORD_DONE);
    }
  }

  /** Bits that come in one write with CLK need no time to settle, but those of a later write are too late. */
  private onRecordBits(withEdge: boolean): void {
    const { clock, settings } = this.device;
    const areWritten = arriveTogether(settings, RECORD_BITS | CLK_SYNC_IN[this.name]);
    this.recordBitsChangedMs = areWritten && withEdge ? Number.NEGATIVE_INFINITY : clock.nowMs;
    if (areWritten && clock.nowMs - this.acceptedMs < settings.inputFilterMs) {
      const taken = recordLabel(this.order.record);
      this.warn(`The record number was written after CLK_${this.name}; ${taken} was taken. Write it first.`);
      this.acceptedMs = Number.NEGATIVE_INFINITY;
    }
  }

  private find(record: number): ProgramRecord | undefined {
    const records = this.program?.records;
    for (let i = 0; records && i < records.length; i++) if (records[i].number === record) return records[i];
    return undefined;
  }

  private execute(record: number): void {
    const found = this.find(record);
    if (!this.program || !found) return;
    const { reporter, mover, clock } = this.device;
    const settledMs = clock.nowMs - this.recordBitsChangedMs;
    if (settledMs < RECORD_SETTLE_MS - 0.01) {
      const when = `${settledMs.toFixed(1)} ms before CLK_${this.name}`;
      this.warn(
        `The record number changed only ${when}; ${recordLabel(record)} was taken. Wait ${RECORD_SETTLE_MS} ms.`,
      );
    }
    this.acceptedMs = clock.nowMs;
    this.showRecord(record);
    this.order.record = record;
    this.order.source = found.source;
    reporter.report(this.order);
    const program = this.program.number;
    try {
      // The reader lets no other kind into a Record Select program.
      const request = this.motion.run(found.instruction as MotionInstruction, program, record);
      if (request) mover.request(request);
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      reporter.raise({ ...error.fault, place: { task: this.name, program, record } });
    }
  }

  private raiseMissingRecord(): void {
    const place = { task: this.name, program: this.program?.number, record: this.askedRecord };
    const detail = this.isAskedForTwo
      ? `the host ordered ${this.recordWord} in the record word, but ${this.edge.record} on RECBIT; one of them must be 0`
      : "the host ordered a record that does not exist";
    this.device.reporter.raise(
      this.program
        ? { name: "missing-record", detail, place }
        : { name: "no-program", detail: "the host gave an order, but this task has no program", place },
    );
  }

  private showRecord(record: number): void {
    const index = TASK_NAMES.indexOf(this.name);
    this.device.image.records[index] = record;
    this.device.image.lines[index] = this.find(record)?.line ?? 0;
  }

  private warn(message: string): void {
    this.device.reporter.report({ kind: "note", level: "warning", message });
  }
}
