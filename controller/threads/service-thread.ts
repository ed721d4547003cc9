// The service thread: everything that may be slow. That is saving, the log, the diagnostics and the panel.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { DeviceEvent, TimedEvent } from "../../spc200/events.ts";
import type { WarningName } from "../../spc200/faults/warnings.ts";
import { ProcessImage, STATUS } from "../../spc200/process-image.ts";
import { Diagnostics } from "../diagnostics/diagnostics.ts";
import type { Ending } from "../diagnostics/events/run-record.ts";
import type { MetricsServer } from "../diagnostics/metrics/metrics-server.ts";
import { keepRun } from "../identification/keep-run.ts";
import { Terminal, type TerminalSettings } from "../log/terminal.ts";
import type { PanelLink } from "../panel/link.ts";
import type { Panel } from "../panel/panel.ts";
import type { LoadedProject, Project } from "../project/project.ts";
import { Saver } from "../retained/saver.ts";
import type { Retention } from "../retained/start-up.ts";
import { Store } from "../retained/store.ts";
import { CommandSender } from "./panel-commands.ts";
import { ProgramUpload } from "./program-upload.ts";
import type { RestartOrder, RestartOutcome } from "./restart.ts";
import { CONTROL, Shared, type SharedHandle } from "./shared-memory/shared.ts";
import { Stdout } from "./stdout.ts";

export interface ServiceThreadData {
  readonly project: Project;
  readonly terminal: TerminalSettings;
  readonly retention?: Retention;
  readonly sandbox: boolean;
  readonly loaded?: LoadedProject;
  readonly isRestart: boolean;
  readonly logins: RestartOrder["logins"];
  readonly commands: MessagePort;
  readonly runs: MessagePort;
  readonly shared: SharedHandle;
}

export type ServiceMessage =
  | TimedEvent
  | { readonly kind: "warning"; readonly name: WarningName; readonly detail?: string }
  | { readonly kind: "restarted"; readonly outcome: RestartOutcome }
  | { readonly kind: "end"; readonly ending: Ending };

export type ServiceReport =
  | { readonly kind: "problem"; readonly message: string }
  | { readonly kind: "panel-open"; readonly port: number }
  | { readonly kind: "restart" }
  /** Only once the scan has ended: taking in a project with long programs would hold the I/O thread up. */
  | { readonly kind: "handover"; readonly order: RestartOrder };

const PERIOD_MS = 25;
const MOST_BEFORE_PANEL = 200;

const {
  project,
  terminal: terminalSettings,
  retention,
  sandbox,
  loaded,
  isRestart,
  logins: earlierLogins,
  commands,
  runs,
  shared: handle,
} = workerData as ServiceThreadData;
const shared = new Shared(handle);
const stdout = new Stdout();
const terminal = new Terminal(project, terminalSettings, (text) => stdout.write(text));
const image = new ProcessImage();
/** From the I/O thread and from this one. */
let pending: TimedEvent[] = [];
let droppedCount = 0;
const saver = retention && !retention.damage ? new Saver(new Store(retention.folder), retention) : undefined;
const nowMs = (): number => shared.nowMs();
const diagnostics = new Diagnostics({
  project,
  retention,
  settingsText: loaded?.text,
  nowMs,
  report: reportEvent,
});
let metrics: MetricsServer | undefined;
let isEnding = false;

let panel: Panel | undefined;
/** What the start has to say, such as that an identification was dropped, comes before the panel is loaded. */
const beforePanel: TimedEvent[] = [];
const logins = new Map(earlierLogins);
let restartOrder: RestartOrder | undefined;
let settleRestart: (outcome?: RestartOutcome) => void = () => {};
const restarted = isRestart
  ? new Promise<RestartOutcome | undefined>((resolve) => {
      settleRestart = resolve;
    })
  : undefined;

function report(message: ServiceReport): void {
  parentPort?.postMessage(message);
}

function reportEvent(event: DeviceEvent): void {
  pending.push({ timeMs: shared.nowMs(), ...event });
  if (event.kind === "fault") saver?.addFault(event.fault, Date.now());
}

function note(...[level, message, entry]: Parameters<PanelLink["log"]>): void {
  reportEvent({ kind: "note", level, message, entry });
}

/** Loaded only when the project has one. */
async function openPanel(): Promise<void> {
  const { Panel } = await import("../panel/panel.ts");
  // No page sees a project that is only on trial.
  const outcome = await restarted;
  if (isRestart && !outcome) return;
  const sender = new CommandSender(commands, shared);
  const upload = new ProgramUpload(project.programs, (command) => sender.send(command));
  const panelImage = new ProcessImage();
  panel = new Panel({
    project,
    sandbox,
    retention,
    loaded,
    diagnostics,
    restarted: outcome,
    logins,
    restart: (order) => {
      restartOrder = order;
      report({ kind: "restart" });
    },
    read: () => shared.image.read(panelImage),
    command: (command) => sender.send(command),
    replacePrograms: (programs) => upload.replace(programs),
    nowMs,
    log: note,
  });
  await panel.open().then(
    (line) => {
      note("info", line);
      report({ kind: "panel-open", port: Number(/:(\d+)\/$/.exec(line)?.[1]) });
    },
    ({ message }: Error) => report({ kind: "problem", message }),
  );
}

/** Likewise. Nothing that only watches the machine may keep it from running. */
async function openMetrics(settings: NonNullable<Project["metrics"]>): Promise<void> {
  const { MetricsServer } = await import("../diagnostics/metrics/metrics-server.ts");
  metrics = new MetricsServer({ project, diagnostics, image, nowMs });
  await metrics.open(settings).then(
    (url) => note("info", `Metrics on ${url}`),
    ({ message }: Error) => note("warning", message),
  );
}

const opened = Promise.all([project.panel && openPanel(), project.metrics && openMetrics(project.metrics)]);

function collectChanges(): void {
  shared.image.read(image);
  // Until the first scan the image is all zeros, which are nobody's data.
  if (image.status[STATUS.scanCount] > 0) saver?.observe(image);
  for (const item of shared.toRetain.takeAll()) {
    if (item.kind === "fault") saver?.addFault(item.fault, Date.now() - (shared.nowMs() - item.timeMs));
    else saver?.setIdentification(item.axis, item.values);
  }
}

function keepRuns(): void {
  for (let got = receiveMessageOnPort(runs); got; got = receiveMessageOnPort(runs)) {
    if (retention) note(...keepRun(retention.folder, got.message));
    panel?.showRun(got.message);
  }
}

function takeEvents(): TimedEvent[] {
  const events = [...shared.events.takeAll(), ...pending].sort((a, b) => a.timeMs - b.timeMs);
  pending = [];
  return events;
}

function passEventsOn(): void {
  diagnostics.warnings.set("save-failed", saver?.problem);
  const [events, rows] = [takeEvents(), shared.rows.takeAll()];
  const observed = diagnostics.tick(events, rows, image);
  shared.serviceImage.publish(diagnostics.image);
  Atomics.store(shared.control, CONTROL.warnings, diagnostics.warnings.bits());
  metrics?.count(events);
  if (panel) panel.tick([...beforePanel.splice(0), ...events], rows, observed);
  else if (project.panel && beforePanel.length < MOST_BEFORE_PANEL) beforePanel.push(...events);
  showLog(events);
}

function showLog(events: TimedEvent[]): void {
  droppedCount += shared.events.takeDroppedCount();
  stdout.flush();
  if (stdout.isFull) {
    droppedCount += events.length;
    return;
  }
  if (droppedCount > 0) {
    const message = `The log fell behind; ${droppedCount} lines are missing.`;
    events.push({ kind: "note", level: "warning", message, timeMs: shared.nowMs() });
    droppedCount = 0;
  }
  terminal.show(events, image, Date.now() - shared.nowMs());
}

const timer = setInterval(() => {
  collectChanges();
  saver?.saveIfDue(shared.nowMs());
  keepRuns();
  passEventsOn();
  const { control } = shared;
  if (Atomics.load(control, CONTROL.ioHung) === 0 || Atomics.load(control, CONTROL.scanEnded) === 0) return;
  const message = `The I/O thread stood still for over ${project.stallMs} ms. The controller is killed, and a second process writes the safe state.`;
  note("warning", message, "none");
  void end({ kind: "shutdown", message });
}, PERIOD_MS);

async function end(ending: Ending): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  clearInterval(timer);
  collectChanges();
  if (saver?.finish() === false)
    note("warning", `The latest changes of the retained data could not be saved in ${retention?.folder}.`);
  keepRuns();
  passEventsOn();
  diagnostics.finish(ending, image);
  Atomics.store(shared.control, CONTROL.saved, 1);
  Atomics.notify(shared.control, CONTROL.saved);
  settleRestart();
  await opened;
  await Promise.all([stdout.drain(), panel?.close(), metrics?.close(), diagnostics.close()]);
  showLog(takeEvents());
  // The next run's clock starts at 0.
  for (const [session, endMs] of logins) logins.set(session, endMs - shared.nowMs());
  if (restartOrder) report({ kind: "handover", order: { ...restartOrder, logins } });
  commands.close();
  runs.close();
  parentPort?.close();
}

parentPort?.on("message", (message: ServiceMessage) => {
  if (message.kind === "end") void end(message.ending);
  else if (message.kind === "restarted") settleRestart(message.outcome);
  else if (message.kind === "warning") diagnostics.warnings.set(message.name, message.detail);
  else pending.push(message);
});
