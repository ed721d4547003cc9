// Connects the supervisor chart to its signals, the hardware checks, the fault log and the tasks.
import type { DeviceEvent, Reporter } from "../../spc200/events.ts";
import type { FaultLog } from "../../spc200/faults/fault-log.ts";
import { describeFault, type Fault, type FaultCause } from "../../spc200/faults/faults.ts";
import type { HardwareWatch } from "../../spc200/faults/hardware-watch.ts";
import type { InputFilter } from "../../spc200/input-filter.ts";
import type { AxisName } from "../../spc200/names.ts";
import { ENABLE, RESET_START, STOP } from "../../spc200/signals.ts";
import { CachedChart, plainEvents } from "../../statecharts/cached-chart.ts";
import {
  type PanelEvent,
  type SupervisorOutputs,
  supervisorMachine,
  supervisorOutputs,
} from "../../statecharts/supervisor.ts";
import { TransitionTable } from "../../statecharts/transition-table.ts";
import type { Identifier } from "./identifier.ts";
import type { PanelInputs } from "./panel-inputs.ts";
import type { Task, TaskSurroundings } from "./task.ts";

const TABLE = new TransitionTable(supervisorMachine, supervisorOutputs, [
  "selfTestPasses",
  "atRest",
  "causeIsGone",
]);
const EVENT = plainEvents("ENABLE_LOW", "ENABLE_HIGH", "STOP_LOW", "STOP_HIGH", "START_RISE", "RESET_RISE");

export interface Supervised extends TaskSurroundings {
  readonly tasks: readonly Task[];
  readonly filter: InputFilter;
  readonly hardware: HardwareWatch;
  readonly faults: FaultLog;
  readonly identifier: Identifier;
  readonly reporter: Reporter;
  readonly panelInputs: PanelInputs;
  readonly wiringCheck: { endTrial(): void };
  readonly atRest: boolean;
}

export class Supervisor {
  private readonly device: Supervised;
  readonly chart: CachedChart<typeof supervisorMachine, SupervisorOutputs>;
  private panelRefusal: string | undefined = undefined;

  constructor(device: Supervised) {
    this.device = device;
    const { hardware, faults, filter, settings } = device;
    this.chart = new CachedChart(TABLE, device.clock, {
      delays: { selfTestTime: settings.selfTestMs },
      guards: {
        selfTestPasses: () => !hardware.selfTestFault(),
        atRest: () => device.atRest,
        causeIsGone: () => faults.allShown && !hardware.presentFault(),
      },
      actions: {
        endSelfTest: () => {
          filter.denyEdges(0, 0xffff);
          this.note("Self-test passed.");
        },
        reportSelfTestFault: () => {
          const cause = hardware.selfTestFault();
          if (cause) this.log(cause);
        },
        haltTasks: () => this.cut("HALT"),
        faultTasks: () => this.cut("FAULT"),
        resetTasks: () => {
          this.cut("RESET");
          device.mover.reset();
          for (const { servo, settings } of device.axes) servo.setWorkpiece(settings.workpieceKg);
          this.note("Reset.");
        },
        startTasks: () => {
          const continuing = device.tasks.some((task) => task.halted);
          const cause = device.tasks[0].startFault?.(continuing) ?? device.tasks[1].startFault?.(continuing);
          if (cause) this.raise(cause);
          else for (const task of device.tasks) task.onStart?.(continuing);
        },
        refuseStart: () => this.note("START ignored: READY = 0.", "warning"),
        refusePanel: (_, { reason }) => {
          this.panelRefusal = reason;
        },
        beginIdentification: ({ event }) => {
          const axis = device.axes.find(({ name }) => "axis" in event && name === event.axis);
          if (axis) device.identifier.begin(axis);
        },
        refuseIdentification: () => device.identifier.refuse(),
        endIdentification: () => device.identifier.end(),
        endTrial: () => device.wiringCheck.endTrial(),
        raiseInputs: () => device.panelInputs.raise(),
        letInputsGo: () => device.panelInputs.letGo(),
        clearFault: () => {
          const message = `Fault ${faults.current?.code} acknowledged.`;
          device.reporter.report({ kind: "note", level: "info", message, entry: "acknowledged" });
          faults.show(undefined);
          for (const axis of device.axes) axis.acknowledge();
        },
        showRemainingCause: () => {
          const cause = hardware.presentFault();
          faults.showNext(cause && describeFault(cause));
          this.note(`Not acknowledged: ${faults.current?.message}.`, "warning");
        },
      },
    });
  }

  get outputs(): SupervisorOutputs {
    return this.chart.outputs;
  }

  /** STOP goes before the edge, so that falling with it makes a reset. A rising ENABLE comes too late for it. */
  onInputs(levels: number, changed: number, rising: number): void {
    const edge = this.device.settings.mode === "start-stop" ? EVENT.START_RISE : EVENT.RESET_RISE;
    if (changed & ~levels & ENABLE) this.chart.send(EVENT.ENABLE_LOW);
    if (changed & STOP) this.chart.send(levels & STOP ? EVENT.STOP_HIGH : EVENT.STOP_LOW);
    if (rising & RESET_START) this.chart.send(edge);
    if (changed & levels & ENABLE) this.chart.send(EVENT.ENABLE_HIGH);
  }

  raise(cause: FaultCause): void {
    const { stage } = this.log(cause);
    for (const axis of this.device.axes) axis.onFault(cause);
    if (stage === "B" || stage === "C") this.chart.send({ type: "FAULT", stage });
  }

  acknowledge(): void {
    this.chart.send({ type: "ACKNOWLEDGE" });
  }

  /** READY is 0 for as long as the run lasts. */
  identify(axis: AxisName): void {
    if (this.device.settings.axes[axis]) this.chart.send({ type: "IDENTIFY", axis });
    else this.device.identifier.refuse();
  }

  /** Returns why the chart refused it, if it did. */
  fromPanel(event: PanelEvent): string | undefined {
    this.panelRefusal = undefined;
    this.chart.send(event);
    return this.panelRefusal;
  }

  endIdentification(): void {
    this.chart.send({ type: "END_IDENTIFICATION" });
  }

  endTrial(): void {
    this.chart.send({ type: "END_TRIAL" });
  }

  yieldInputsToHost(): void {
    this.note("A host has begun to write the inputs, so the panel no longer drives ENABLE and STOP.");
    this.chart.send({ type: "HOST_WRITES" });
  }

  endLettingGo(): void {
    this.chart.send({ type: "INPUTS_LET_GO" });
  }

  /** READY falls and the axes brake. Nothing undoes it. */
  shutDown(): void {
    this.chart.send({ type: "SHUT_DOWN" });
  }

  private log(cause: FaultCause): Fault {
    const fault = describeFault(cause);
    this.device.faults.add(fault);
    this.device.reporter.report({ kind: "fault", fault });
    return fault;
  }

  private cut(event: "HALT" | "FAULT" | "RESET"): void {
    this.device.mover.cut();
    for (const task of this.device.tasks) task.onSupervisor(event);
  }

  private note(message: string, level: Extract<DeviceEvent, { kind: "note" }>["level"] = "info"): void {
    this.device.reporter.report({ kind: "note", level, message });
  }
}
