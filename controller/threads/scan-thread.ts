// The scan thread: calls the scan at absolute deadlines, and leaves the valves closed however it ends.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { Learnt } from "../../spc200/motion/estimation/learnt.ts";
import type { AxisName } from "../../spc200/names.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { hardwareOf } from "../hardware/hardware.ts";
import { portKind } from "../hardware/kinds.ts";
import { ScanDrives } from "../hardware/scan-drives.ts";
import type { Mailboxes } from "../hardware/thread-io.ts";
import type { Project } from "../project/project.ts";
import { type Retention, restore } from "../retained/start-up.ts";
import { HeartbeatMonitor } from "../safety/heartbeat-monitor.ts";
import { abandonProcess } from "../safety/last-resort.ts";
import { stoppingLimitMs } from "../safety/shutdown-limits.ts";
import type { Command, CommandRefusal } from "../scan/commands.ts";
import { Device } from "../scan/device.ts";
import { SimulatedCommands } from "../simulation/simulated-commands.ts";
import { serveCommand } from "./panel-commands.ts";
import { passOn } from "./pass-on.ts";
import { keepProcessorsAwake, RealTime } from "./real-time/real-time.ts";
import { Rehearsal } from "./real-time/rehearsal.ts";
import { ScanHealth } from "./real-time/scan-health.ts";
import { MergedRequests } from "./shared-memory/merged-requests.ts";
import { CONTROL, REAL_VALVES, Shared, type SharedHandle } from "./shared-memory/shared.ts";

export interface ScanThreadData {
  readonly project: Project;
  readonly mailboxes: Mailboxes;
  readonly commands: MessagePort;
  /** Takes each identification run to the service thread. */
  readonly runs: MessagePort;
  readonly retention?: Retention;
  readonly learnt?: Partial<Record<AxisName, Learnt>>;
  /** After a restart from the panel, which keeps control: the host must not get READY unasked. */
  readonly heldByPanel?: { readonly wiringCheck: boolean; readonly reversedAxes: readonly AxisName[] };
  readonly shared: SharedHandle;
}

/** Posted once: after the first scan, or in place of it. */
export interface ScanStart {
  readonly problem?: string;
}

const {
  project,
  mailboxes,
  commands,
  runs,
  retention,
  learnt,
  heldByPanel,
  shared: handle,
} = workerData as ScanThreadData;
const shared = new Shared(handle);
const { control } = shared;

function note(level: "info" | "warning", message: string): void {
  shared.events.push({ kind: "note", level, message, timeMs: shared.nowMs() });
}

class ScanLoop {
  private readonly drives: ScanDrives;
  private readonly device: Device;
  private readonly simulated: SimulatedCommands;
  private readonly realTime: RealTime;
  private readonly health: ScanHealth;
  private readonly requests = new MergedRequests(shared.requests, shared.linkRequests);
  private readonly ioHeartbeat = new HeartbeatMonitor();
  private readonly rehearsal: Rehearsal;

  constructor(drives: ScanDrives) {
    this.drives = drives;
    // The self-test has to outlast the first scan, which comes before any link is open.
    const selfTestMs = Math.max(project.selfTestMs, project.scanMs);
    this.device = new Device(
      { ...project, selfTestMs },
      {
        requests: this.requests,
        portNames: project.io.map(({ type }) => type),
        portInputs: project.io.map(({ type, inputMasks }) => ({
          inputMasks,
          isServer: portKind(type).servesMap === true,
        })),
        driveOf: (axis) => drives.of(axis),
        report: passOn(project, shared, retention !== undefined),
      },
    );
    this.simulated = new SimulatedCommands(this.device, drives.cylinders);
    if (retention) restore(this.device, retention);
    for (const { name, servo } of this.device.axes) if (learnt?.[name]) servo.resume(learnt[name]);
    this.device.identifier.onRun = (run) => runs.postMessage(run, [run.cells.buffer]);
    if (heldByPanel) {
      this.apply({ kind: "take" });
      if (heldByPanel.wiringCheck) this.apply({ kind: "regulators", on: false });
      for (const axis of heldByPanel.reversedAxes)
        if (project.axes[axis]) this.device.wiringCheck.of(axis).loopIsReversed = true;
    }
    this.rehearsal = new Rehearsal(project, this.device);
    this.realTime = new RealTime(project.priority, shared.powerOnMs);
    this.health = new ScanHealth(this.device, this.realTime.granted ? project.priority : 0);
    if (this.realTime.granted) keepProcessorsAwake();
    if (this.realTime.problem) {
      const message = `The scan runs at normal priority. ${this.realTime.problem}`;
      note(drives.areReal ? "warning" : "info", message);
    }
  }

  run(): void {
    const { device } = this;
    try {
      this.realTime.deadlineMs = shared.nowMs();
      this.scanAtNextDeadline();
      parentPort?.postMessage({} satisfies ScanStart);
      // The self-test must not fail a drive whose link is still being opened.
      while (Atomics.load(control, CONTROL.shutDown) === 0)
        if (Atomics.wait(control, CONTROL.ioBeat, 0, 5) === "not-equal") break;
      this.realTime.deadlineMs = shared.nowMs();
      while (Atomics.load(control, CONTROL.shutDown) === 0) this.scanAtNextDeadline();
      device.supervisor.shutDown();
      const giveUpMs = shared.nowMs() + stoppingLimitMs(project);
      do this.scanAtNextDeadline();
      while (device.stopping && shared.nowMs() < giveUpMs);
    } finally {
      device.image.outputs.fill(0);
      device.image.valveVolts.fill(SAFE_VALVE_VOLTS);
      shared.image.publish(device.image);
    }
  }

  private readonly apply = (command: Command): CommandRefusal =>
    command.kind === "inject" || command.kind === "push"
      ? this.simulated.apply(command)
      : this.device.commissioner.apply(command);

  private holdRealValves(): void {
    if (this.drives.held.hold(this.device.nowMs))
      Atomics.store(control, CONTROL.realValves, REAL_VALVES.held);
    else Atomics.compareExchange(control, CONTROL.realValves, REAL_VALVES.held, REAL_VALVES.lost);
  }

  private scanAtNextDeadline(): void {
    const { device, health, ioHeartbeat, realTime } = this;
    realTime.sleep();
    const { nowMs } = realTime;
    this.simulated.update();
    if (this.drives.advancePlants(realTime)) realTime.readClock();
    const workFromMs = realTime.nowMs;
    const isFirst = device.image.status[STATUS.scanCount] === 0;
    this.requests.gather();
    // However long this thread took to start, its first scan is the one at power-on.
    device.nowMs = isFirst ? 0 : nowMs;
    device.cycle();
    device.image.status[STATUS.requestsApplied] = shared.requests.taken;
    device.image.status[STATUS.warnings] = Atomics.load(control, CONTROL.warnings);
    if (!isFirst && this.drives.held.count > 0) this.holdRealValves();
    shared.image.publish(device.image);
    shared.rows.push(device.image);
    serveCommand(commands, shared, this.apply);
    Atomics.add(control, CONTROL.scanBeat, 1);
    ioHeartbeat.tick(Atomics.load(control, CONTROL.ioBeat), project.scanMs);
    if (ioHeartbeat.silentMs > project.stallMs) {
      Atomics.store(control, CONTROL.ioHung, 1);
      Atomics.store(control, CONTROL.shutDown, 1);
    }

    realTime.readClock();
    health.lateMs = nowMs - realTime.deadlineMs;
    health.workMs = realTime.nowMs - workFromMs;
    // Scans that were missed are not made up for: a burst of them would tell the regulator nothing new.
    health.missedScans = Math.max(Math.floor(health.lateMs / project.scanMs), 0);
    health.count();
    this.rehearsal.proceed();
    realTime.deadlineMs += project.scanMs * (1 + health.missedScans);
  }
}

function openDrives(): boolean {
  try {
    drives.open(project, mailboxes);
    return true;
  } catch (error) {
    parentPort?.postMessage({ problem: (error as Error).message } satisfies ScanStart);
    return false;
  }
}

const drives = new ScanDrives(note);
const opened = openDrives();
try {
  if (opened) new ScanLoop(drives).run();
} finally {
  const problems = await drives.close();
  for (const problem of problems) note("warning", problem);
  // A converter that could not be opened may still give its power-on 0 V.
  const confirmed = problems.length === 0 && opened && drives.held.allOpened;
  Atomics.store(control, CONTROL.valveUnconfirmed, confirmed ? 0 : 1);
  Atomics.store(control, CONTROL.scanEnded, 1);
  if (Atomics.load(control, CONTROL.ioHung) === 1)
    await abandonProcess(hardwareOf(project), project.stateDir, control);
}
