// The assembled device, and the one scan that both the real clock and the simulation call.
import type { Drive } from "../../io/drive.ts";
import type { DeviceEvent, Refilled, Reporter } from "../../spc200/events.ts";
import { FaultLog } from "../../spc200/faults/fault-log.ts";
import type { FaultCause } from "../../spc200/faults/faults.ts";
import { HardwareWatch } from "../../spc200/faults/hardware-watch.ts";
import { HOST_WORD, HostChoices } from "../../spc200/host-words.ts";
import { InputFilter } from "../../spc200/input-filter.ts";
import type { Segment } from "../../spc200/iso/action.ts";
import type { Program } from "../../spc200/language/instruction.ts";
import { positionSlot } from "../../spc200/memory.ts";
import { Axis } from "../../spc200/motion/axis/axis.ts";
import { Mover } from "../../spc200/motion/axis/mover.ts";
import { AXIS_STATES, MOVE_OUTCOMES } from "../../spc200/motion/axis/state.ts";
import { SUM_COUNT } from "../../spc200/motion/condition/sums.ts";
import { LEARNT_NAMES } from "../../spc200/motion/estimation/learnt.ts";
import { AXIS_NAMES, type AxisName, MODES, TASK_NAMES } from "../../spc200/names.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH, ProcessImage, STATUS } from "../../spc200/process-image.ts";
import type { DeviceSettings } from "../../spc200/settings.ts";
import {
  CONTROL_OUTPUTS,
  type Direction,
  MODULE_COUNT,
  READY,
  readBit,
  writeBit,
} from "../../spc200/signals.ts";
import { StatusFlags } from "../../spc200/status-flags.ts";
import { SteppedClock } from "../../statecharts/clock.ts";
import { Commissioner } from "./commissioner.ts";
import { HostReturn } from "./host-return.ts";
import { Identifier } from "./identifier.ts";
import { PanelInputs, type PortInputs } from "./panel-inputs.ts";
import { RecordSelectTask } from "./record-select-task.ts";
import { applyToMemory, LOSS, type QueuedRequest, REQUEST, type RequestQueue } from "./request-queue.ts";
import { StartStopTask } from "./start-stop-task.ts";
import { type Supervised, Supervisor } from "./supervisor.ts";
import type { Task } from "./task.ts";
import { WiringCheck } from "./wiring-check.ts";

export interface DeviceConnections {
  readonly requests: RequestQueue;
  /** For the message when one is lost. */
  readonly portNames: readonly string[];
  /** In the same order. Left out: no port has an input. */
  readonly portInputs?: readonly PortInputs[];
  driveOf(axis: AxisName): Drive;
  /** The event is only lent; `timed` makes a copy to keep. */
  report(event: DeviceEvent, image: ProcessImage): void;
}

export class Device implements Supervised, Reporter {
  readonly settings: DeviceSettings;
  /** Those of `settings`. The panel may replace them. */
  readonly programs: Map<number, Program>;
  readonly image = new ProcessImage();
  readonly clock = new SteppedClock();
  readonly faults: FaultLog;
  readonly reporter: Reporter = this;
  readonly axes: readonly Axis[];
  readonly mover: Mover;
  readonly statusFlags: StatusFlags;
  readonly filter: InputFilter;
  readonly hostChoices = new HostChoices(this.image.hostWords);
  readonly hardware: HardwareWatch;
  readonly identifier: Identifier = new Identifier(this);
  readonly tasks: readonly Task[];
  readonly supervisor: Supervisor;
  readonly commissioner: Commissioner;
  readonly panelInputs: PanelInputs;
  readonly wiringCheck: WiringCheck;
  /** The time of the next `cycle`. */
  nowMs = 0;
  onSegment: ((segment: Segment) => void) | undefined = undefined;

  private readonly connections: DeviceConnections;
  private readonly drives: readonly Drive[];
  private readonly hostReturn: HostReturn;
  private readonly serverInputs = new Uint16Array(MODULE_COUNT);
  private readonly reportedOutputs = new Uint16Array(MODULE_COUNT);
  private readonly signals: Refilled<"signals"> = {
    kind: "signals",
    direction: "input",
    module: 0,
    changed: 0,
    levels: 0,
  };
  private readonly inputStep = {
    levels: 0,
    changed: 0,
    rising: 0,
    lost: 0,
    ready: false,
    faulted: false,
    stopped: false,
  };

  constructor(settings: DeviceSettings, connections: DeviceConnections) {
    const { image } = this;
    this.programs = new Map(settings.programs);
    // Not a spread, whose results V8 lays out differently from one time to the next.
    this.settings = Object.assign({}, settings, { programs: this.programs });
    this.connections = connections;
    this.faults = new FaultLog(image, settings.inputFilterMs);
    for (const masks of settings.serverInputs ?? [])
      for (const [module, mask] of masks.entries()) this.serverInputs[module] |= mask;
    this.hostReturn = new HostReturn(this.faults);
    this.axes = AXIS_NAMES.flatMap((name) => {
      const axis = settings.axes[name];
      return axis ? [new Axis(name, axis, settings.scanMs, this.reporter)] : [];
    });
    this.drives = this.axes.map(({ name }) => connections.driveOf(name));
    this.mover = new Mover(this.axes, settings, this.reporter);
    this.statusFlags = new StatusFlags(this.axes, (task) => this.tasks[task].running === true);
    this.filter = new InputFilter(image.rawInputs, image.inputs, settings.inputFilterMs);
    // A lost host says nothing of the valves' supply, and must not turn off a vertical axis's regulator.
    this.hardware = new HardwareWatch(
      this.axes,
      this.filter.lastKnown,
      settings.valveSupplyPin,
      this.reporter,
    );
    const ModeTask = settings.mode === "start-stop" ? StartStopTask : RecordSelectTask;
    this.tasks = TASK_NAMES.map((name) => new ModeTask(name, this));
    this.panelInputs = new PanelInputs(this, connections.portInputs ?? []);
    this.wiringCheck = new WiringCheck(this);
    this.supervisor = new Supervisor(this);
    this.commissioner = new Commissioner(this);
    this.showFactors();

    image.status[STATUS.mode] = MODES.indexOf(settings.mode);
    image.status[STATUS.axisMask] = this.axes.reduce((mask, axis) => mask | (1 << axis.index), 0);
    for (const { index } of this.axes)
      image.axisStatus[index * AXIS_STATUS_LENGTH + AXIS_STATUS.obstacleMm] = Number.NaN;
    for (const { axis, register, hundredths } of settings.positions) {
      if (hundredths !== undefined) image.positions[positionSlot(axis, register)] = hundredths;
    }
  }

  /** No program, identification or nudge runs, and every axis holds still or is off. */
  get atRest(): boolean {
    if (this.identifier.running || this.wiringCheck.isNudging) return false;
    return this.mover.atRest && !this.tasks.some(({ running }) => running);
  }

  /** At shutdown: an axis still needs its regulator. */
  get stopping(): boolean {
    return this.axes.some(({ stopping }) => stopping);
  }

  /** `nowMs` counts from power-on. */
  scan(nowMs: number): void {
    this.nowMs = nowMs;
    this.cycle();
  }

  /** The same, at `this.nowMs`: V8 allocates for a fraction that passes through a call. */
  cycle(): void {
    const { nowMs } = this;
    const { status } = this.image;
    const stepS = status[STATUS.scanCount] === 0 ? 0 : (nowMs - status[STATUS.timeMs]) / 1000;
    status[STATUS.timeMs] = nowMs;
    status[STATUS.scanCount]++;
    this.wiringCheck.liftForce();
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i];
      axis.channel.stepS = stepS;
      this.drives[i].sense(axis.channel);
      axis.sense();
    }

    this.takeRequests();
    while (this.filter.dueMs <= nowMs) this.passInputs();
    this.clock.nowMs = Math.max(this.clock.nowMs, nowMs);
    this.clock.fire();
    if (this.supervisor.outputs.operating) this.hardware.watch();
    if (this.hostReturn.mayClear) this.clearHostLost();
    this.readClamps();
    this.commissioner.update();
    if (this.panelInputs.update()) this.supervisor.endLettingGo();
    this.mover.update(this.supervisor.outputs.permit);
    for (let i = 0; i < this.tasks.length; i++) this.tasks[i].run();

    this.regulate();
    if (this.identifier.finished) this.supervisor.endIdentification();
    this.setOutputs();
  }

  report(event: DeviceEvent): void {
    this.connections.report(event, this.image);
  }

  raise(cause: FaultCause): void {
    this.supervisor.raise(cause);
  }

  acknowledgeFault(): void {
    this.supervisor.acknowledge();
  }

  /** Before the filter. */
  setInputs(module: number, mask: number, levels: number, atMs: number): void {
    if (module === 0) this.hostChoices.latch(mask & levels & ~this.image.rawInputs[0]);
    this.filter.set(module, mask, levels, atMs);
  }

  showFactors(): void {
    for (const { index, servo } of this.axes) {
      const { gain, damping, filter } = servo.factors;
      this.image.factors.set([gain, damping, filter], 3 * index);
    }
  }

  /** In the order they came, with the input changes that fell due between them. */
  private takeRequests(): void {
    const { requests } = this.connections;
    const { status } = this.image;
    const written = requests.written;
    while (requests.taken !== written) {
      const request = requests.take();
      request.atMs = Math.min(request.atMs, status[STATUS.timeMs]);
      while (this.filter.dueMs <= request.atMs) this.passInputs();
      this.apply(request);
    }
    status[STATUS.requestsApplied] = written;
  }

  private apply(request: QueuedRequest): void {
    if (applyToMemory(this.image, request)) return;
    const { kind, index, mask, value, atMs } = request;
    switch (kind) {
      case REQUEST.inputs:
      case REQUEST.firstInputs:
        this.setInputs(index, mask, value, atMs);
        if (kind === REQUEST.firstInputs) this.filter.denyEdges(index, mask);
        break;
      case REQUEST.dropInputs:
        this.filter.drop(index, mask, atMs);
        break;
      case REQUEST.hostLost: {
        const detail = `the host on ${this.connections.portNames[index]} was lost`;
        if (value & LOSS.lastsUntilBack) this.hardware.deadPorts.set(index, { name: "host-lost", detail });
        if (value & LOSS.clearsOnReturn) this.hostReturn.lost(index);
        this.panelInputs.onPort(index, false);
        this.raise({ name: "host-lost", detail });
        break;
      }
      case REQUEST.portBack:
        this.hardware.deadPorts.delete(index);
        this.hostReturn.back(index);
        if (this.panelInputs.onPort(index, true)) this.supervisor.yieldInputsToHost();
        break;
      case REQUEST.identify:
        if (value === 0) this.supervisor.endIdentification();
        else this.supervisor.identify(AXIS_NAMES[value - 1]);
        break;
    }
  }

  /** Not before the host's first inputs are through the filter: READY must not rise on an ENABLE that it has dropped. */
  private clearHostLost(): void {
    if (!this.supervisor.outputs.operating || !this.atRest || !this.inputsSettled) return;
    this.hostReturn.spend();
    this.supervisor.acknowledge();
  }

  /** Whatever a host has written to a server is through the filter. */
  private get inputsSettled(): boolean {
    const { rawInputs, inputs } = this.image;
    for (let module = 0; module < MODULE_COUNT; module++)
      if ((rawInputs[module] ^ inputs[module]) & this.serverInputs[module]) return false;
    return true;
  }

  /** One step of the filter, at the time it fell due. */
  private passInputs(): void {
    const { filter, supervisor, image } = this;
    this.clock.nowMs = Math.max(this.clock.nowMs, filter.dueMs);
    this.clock.fire();
    filter.step();
    for (let module = 0; module < MODULE_COUNT; module++) {
      this.reportSignals("input", module, filter.changed[module], image.inputs[module]);
    }
    const levels = image.inputs[0];
    const changed = filter.changed[0];
    const rising = supervisor.outputs.selfTest ? 0 : filter.rising[0];
    if (changed === 0) return;
    const before = supervisor.outputs;
    supervisor.onInputs(levels, changed, rising);
    const step = this.inputStep;
    step.levels = levels;
    step.changed = changed;
    step.rising = rising;
    step.lost = filter.lost[0];
    step.stopped = supervisor.outputs.stopped;
    step.faulted = before.faulted;
    const ready = before.ready && supervisor.outputs.ready;
    for (let i = 0; i < this.tasks.length; i++) {
      // The other task may have raised a fault on the same edge; this edge must neither pass it nor clear it.
      step.ready = ready && supervisor.outputs.ready;
      this.tasks[i].onInputs(step);
    }
  }

  /** A lost host says nothing of a clamp, so its last word counts. */
  private readClamps(): void {
    for (let i = 0; i < this.axes.length; i++) {
      const { clamp } = this.axes[i];
      const pin = clamp?.settings.inputPin;
      if (clamp && pin !== undefined) clamp.releasedByHost = readBit(this.filter.lastKnown, pin);
    }
  }

  private regulate(): void {
    const { image } = this;
    image.status[STATUS.valveLost] = 0;
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i];
      const { servo, channel, index } = axis;
      axis.regulate();
      this.identifier.step(axis);
      this.wiringCheck.step(i);
      this.drives[i].actuate(channel);
      image.measuredMm[index] = servo.positionMm;
      image.commandedMm[index] = servo.commandedMm;
      image.referenceMm[index] = servo.referenceMm;
      image.valveVolts[index] = channel.valveVolts;
      this.showAxis(axis);
      this.showCondition(axis);
      if (channel.valveLost) image.status[STATUS.valveLost] = 1;
      const clampPin = axis.clamp?.settings.outputPin;
      if (clampPin !== undefined) writeBit(image.outputs, clampPin, channel.clampReleased === true);
    }
  }

  private showAxis({ index, state, sensorInDoubt, lastMove }: Axis): void {
    const { axisStatus } = this.image;
    const at = index * AXIS_STATUS_LENGTH;
    axisStatus[at + AXIS_STATUS.state] = AXIS_STATES.indexOf(state);
    axisStatus[at + AXIS_STATUS.sensorInDoubt] = sensorInDoubt ? 1 : 0;
    axisStatus[at + AXIS_STATUS.moveOutcome] = MOVE_OUTCOMES.indexOf(lastMove.outcome);
    axisStatus[at + AXIS_STATUS.moveTargetMm] = lastMove.targetMm;
    axisStatus[at + AXIS_STATUS.moveMs] = lastMove.durationMs;
  }

  private showCondition({ index, meter, servo: { estimate } }: Axis): void {
    const { conditionSums, learnt } = this.image;
    for (let at = 0; at < SUM_COUNT; at++) conditionSums[index * SUM_COUNT + at] = meter.sums[at];
    const first = index * LEARNT_NAMES.length;
    learnt[first] = estimate.frictionFactor;
    learnt[first + 1] = estimate.preslidingMm;
    learnt[first + 2] = estimate.centreVolts;
    learnt[first + 3] = estimate.overlapShare;
  }

  private setOutputs(): void {
    const { outputs, status, chartStates } = this.image;
    const { selfTest, operating, ready, panelIsMaster, wiringCheck } = this.supervisor.outputs;
    const control = operating ? (ready ? READY : 0) | this.tasks[0].outputs | this.tasks[1].outputs : 0;
    outputs[0] = (outputs[0] & ~CONTROL_OUTPUTS) | control;
    status[STATUS.selfTest] = selfTest ? 1 : 0;
    status[STATUS.panelIsMaster] = panelIsMaster ? 1 : 0;
    status[STATUS.panelAtRest] = panelIsMaster && this.atRest ? 1 : 0;
    status[STATUS.wiringCheck] = wiringCheck ? 1 : 0;
    this.wiringCheck.layForce();
    if (this.inputsSettled) status[STATUS.sequenceSeen] = this.image.hostWords[HOST_WORD.sequence];
    this.statusFlags.show(this.image.statusFlagWords);
    chartStates[0] = this.supervisor.chart.activeMask;
    for (let i = 0; i < this.tasks.length; i++) chartStates[1 + i] = this.tasks[i].chart.activeMask;
    for (let module = 0; module < MODULE_COUNT; module++) {
      this.reportSignals("output", module, outputs[module] ^ this.reportedOutputs[module], outputs[module]);
      this.reportedOutputs[module] = outputs[module];
    }
  }

  private reportSignals(direction: Direction, module: number, changed: number, levels: number): void {
    if (changed === 0) return;
    const { signals } = this;
    signals.direction = direction;
    signals.module = module;
    signals.changed = changed;
    signals.levels = levels;
    this.report(signals);
  }
}
