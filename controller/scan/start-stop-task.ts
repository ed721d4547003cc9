// Connects a Start/Stop chart to its signals and to the runner of its program.
import type { FaultCause } from "../../spc200/faults/faults.ts";
import { ProgramRunner } from "../../spc200/language/program-runner.ts";
import { TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { NO_PROGRAM } from "../../spc200/process-image.ts";
import { ACK_SYNC_OUT, CLK_SYNC_IN, ENABLE, RC_MC } from "../../spc200/signals.ts";
import { CachedChart, plainEvents } from "../../statecharts/cached-chart.ts";
import {
  type StartStopOutputs,
  startStopOutputs,
  startStopTaskMachine,
} from "../../statecharts/start-stop-task.ts";
import { TransitionTable } from "../../statecharts/transition-table.ts";
import type { InputStep, Task, TaskSurroundings } from "./task.ts";

const TABLE = new TransitionTable(startStopTaskMachine, startStopOutputs);
const EVENT = plainEvents(
  "HALT",
  "FAULT",
  "RESET",
  "PROGRAM_END",
  "MOVE_ORDERED",
  "MOVES_DONE",
  "M00",
  "STEP",
  "RECORD_DONE",
  "SYNC_RISE",
);
const SYNC_DROPPED = { type: "SYNC_FALL", byHost: true } as const;
const SYNC_LOST = { type: "SYNC_FALL", byHost: false } as const;

export class StartStopTask implements Task {
  private readonly name: TaskName;
  private readonly index: number;
  private readonly device: TaskSurroundings;
  /** Made at once, since the host may choose a program for a task that has none. */
  private readonly runner: ProgramRunner | undefined;
  private hasProgram: boolean;
  readonly chart: CachedChart<typeof startStopTaskMachine, StartStopOutputs>;

  constructor(name: TaskName, device: TaskSurroundings) {
    this.name = name;
    this.index = TASK_NAMES.indexOf(name);
    this.device = device;
    const main = device.settings.programs.get(device.settings.tasks[name] ?? -1);
    const [first] = device.settings.programs.values();
    const runner = first && new ProgramRunner(name, main ?? first, device);
    this.hasProgram = main !== undefined;
    this.runner = runner;
    this.chart = new CachedChart(TABLE, device.clock, {
      actions: {
        rewind: () => this.rewind(),
        halt: () => runner?.halt(),
        resume: () => {
          device.mover.resume(name);
          runner?.resume();
        },
        passM00: () => runner?.passM00(),
      },
    });
  }

  get outputs(): number {
    const { syncOut, mc } = this.chart.outputs;
    return (syncOut ? ACK_SYNC_OUT[this.name] : 0) | (mc ? RC_MC[this.name] : 0);
  }

  get running(): boolean {
    return this.chart.outputs.running;
  }

  get halted(): boolean {
    return this.chart.outputs.halted;
  }

  startFault(continuesAnother: boolean): FaultCause | undefined {
    const { running, halted, ended } = this.chart.outputs;
    const program = this.chosen;
    const beginsAnew = !running && !halted && !(ended && continuesAnother);
    if (!beginsAnew || program === undefined || this.device.settings.programs.has(program)) return undefined;
    const detail = `the host chose program ${program}, which does not exist`;
    return { name: "missing-program", detail, place: { task: this.name } };
  }

  onStart(continuesAnother: boolean): void {
    if (this.halted || this.chosenExists) this.chart.send({ type: "START", continuesAnother });
  }

  step(): boolean {
    const canStep = this.halted || this.chosenExists;
    if (canStep) this.chart.send(EVENT.STEP);
    return canStep;
  }

  onInputs({ levels, changed, rising, lost }: InputStep): void {
    const sync = CLK_SYNC_IN[this.name];
    if (rising & sync) this.chart.send(EVENT.SYNC_RISE);
    if (changed & ~levels & sync) {
      this.chart.send(!(lost & sync) && levels & ENABLE ? SYNC_DROPPED : SYNC_LOST);
    }
  }

  onSupervisor(type: "HALT" | "FAULT" | "RESET"): void {
    this.chart.send(EVENT[type]);
  }

  run(): void {
    const { runner, chart, device } = this;
    if (!runner || !this.hasProgram) return;
    if (chart.outputs.step === "record") this.advanceOne(runner);
    else if (this.running && !chart.outputs.step && !chart.outputs.atM00) this.advance(runner);

    const unfinished = device.mover.isBusy(this.name);
    if (unfinished && chart.outputs.mc) chart.send(EVENT.MOVE_ORDERED);
    else if (!unfinished && (chart.outputs.step === "moves" || (!chart.outputs.mc && !this.halted)))
      chart.send(EVENT.MOVES_DONE);
    device.image.programs[this.index] = runner.pointer.program.number;
    device.image.records[this.index] = runner.pointer.shown.number;
    device.image.lines[this.index] = runner.line;
  }

  private get chosen(): number | undefined {
    return this.device.hostChoices.program(this.index) ?? this.device.settings.tasks[this.name];
  }

  private get chosenExists(): boolean {
    return this.device.settings.programs.has(this.chosen ?? NO_PROGRAM);
  }

  private rewind(): void {
    this.hasProgram = this.chosenExists;
    this.runner?.rewind(this.chosen ?? NO_PROGRAM);
    if (this.hasProgram) return;
    const { programs, records, lines } = this.device.image;
    programs[this.index] = NO_PROGRAM;
    records[this.index] = 0;
    lines[this.index] = 0;
  }

  private advance(runner: ProgramRunner): void {
    const step = runner.run(this.device.settings.recordsPerScan);
    if (step === "ended") this.chart.send(EVENT.PROGRAM_END);
    else if (step === "synchronise") this.chart.send(EVENT.M00);
  }

  /** The host is not asked at an M00. */
  private advanceOne(runner: ProgramRunner): void {
    const step = runner.run(1);
    if (step === "synchronise") runner.passM00();
    if (step !== "waiting") this.chart.send(step === "ended" ? EVENT.PROGRAM_END : EVENT.RECORD_DONE);
  }
}
