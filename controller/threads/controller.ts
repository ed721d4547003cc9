// The controller in real time: starts the threads and the ports, and holds the one way of ending them.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { MessageChannel, type ResourceLimits, Worker } from "node:worker_threads";
import type { DigitalPort, PortLink } from "../../io/port.ts";
import type { WarningName } from "../../spc200/faults/warnings.ts";
import { BLIND_LIMIT_MS } from "../../spc200/motion/channel.ts";
import { readLearnt } from "../diagnostics/condition/condition-file.ts";
import { enterShutdown } from "../diagnostics/events/afterwards.ts";
import type { Ending } from "../diagnostics/events/run-record.ts";
import { type Hardware, hardwareOf, linkedPart } from "../hardware/hardware.ts";
import { createMailboxes, type Mailboxes, preloadLinks, ThreadIo } from "../hardware/thread-io.ts";
import type { TerminalSettings } from "../log/terminal.ts";
import { hasRealDrive, type LoadedProject, type Project } from "../project/project.ts";
import type { Retention } from "../retained/start-up.ts";
import { HeartbeatMonitor } from "../safety/heartbeat-monitor.ts";
import { closeValvesForScan, preloadForScan } from "../safety/safe-state.ts";
import {
  LAST_SAVE_LIMIT_MS,
  PORTS_LIMIT_MS,
  stoppingLimitMs,
  THREAD_END_LIMIT_MS,
  WAITING_FOR_DISK,
} from "../safety/shutdown-limits.ts";
import { REQUEST } from "../scan/request-queue.ts";
import { UserError } from "../user-error.ts";
import { LinkKeeper } from "./link-keeper.ts";
import type { LinkThreadData } from "./link-thread.ts";
import { PortLinks } from "./port-links.ts";
import { engineFlags, keepHeapSmall } from "./real-time/engine.ts";
import { lockProgramFiles, returnFreeMemory } from "./real-time/memory.ts";
import { preferProcess } from "./real-time/real-time.ts";
import type { RestartOrder, RestartOutcome } from "./restart.ts";
import type { ScanStart, ScanThreadData } from "./scan-thread.ts";
import type { ServiceMessage, ServiceReport, ServiceThreadData } from "./service-thread.ts";
import { CONTROL, REAL_VALVES, Shared } from "./shared-memory/shared.ts";

const TICK_MS = 5;
/** Of the self-test. One that is nearly over by the time that the ports are open leaves no room. */
const TRIM_AT_SHARE = 0.96;
const SHORTEST_TRIM_WAIT_MS = 3000;
/** A small young generation keeps each collection short, and the memory low. */
const SMALL_HEAP: ResourceLimits = { maxYoungGenerationSizeMb: 3 };

export interface ControllerOptions {
  readonly terminal: TerminalSettings;
  /** Without it, nothing is restored or saved. */
  readonly retention?: Retention;
  /** The panel may play the PLC, and inject faults. */
  readonly sandbox?: boolean;
  /** What the project was made from, for the panel to edit. */
  readonly loaded?: LoadedProject;
  /** After a restart from the panel. The panel then opens only on `reportRestart`. */
  readonly heldByPanel?: ScanThreadData["heldByPanel"];
  readonly logins?: RestartOrder["logins"];
}

export class Controller {
  /** Settles when all is shut down; rejects with the first error, if one was the cause. */
  readonly ended: Promise<void>;
  /** From the start of a shutdown that the panel has asked for. */
  isRestarting = false;
  /** By the end of that shutdown. */
  handover: RestartOrder | undefined;
  /** Once the panel listens. */
  panelPort: number | undefined;

  private readonly project: Project;
  private readonly stateFolder: string | undefined;
  private readonly shared = new Shared();
  private readonly hardware: Hardware;
  private readonly io: ThreadIo;
  private readonly links: PortLinks;
  private readonly scan: Worker;
  private readonly service: Worker;
  private readonly link: LinkKeeper | undefined;
  private readonly ending = new AbortController();
  private readonly scanHung = new AbortController();
  private readonly scanHeartbeat = new HeartbeatMonitor();
  private readonly ticker = setInterval(() => this.watchThreads(), TICK_MS);
  private tickedAtMs = 0;
  private started: Promise<unknown> = Promise.resolve();

  constructor(
    project: Project,
    { terminal, retention, sandbox = false, loaded, heldByPanel, logins }: ControllerOptions,
  ) {
    this.project = project;
    this.stateFolder = retention?.folder;
    this.hardware = hardwareOf(project);
    this.io = new ThreadIo(this.hardware);
    this.links = new PortLinks(project, this.shared, this.shared.requests, this.log);
    for (const flag of engineFlags(project)) setFlagsFromString(flag);
    if (sandbox && project.valveSupplyPin !== undefined) this.presetInput(project.valveSupplyPin);
    const common = { project, retention, shared: this.shared.handle };
    const mailboxes = createMailboxes(this.hardware);
    this.link = this.startLink(mailboxes);
    const { port1, port2 } = new MessageChannel();
    const runs = new MessageChannel();
    this.scan = this.spawn("./scan-thread.js", {
      ...common,
      mailboxes,
      learnt: retention && readLearnt(project, retention),
      heldByPanel,
      commands: port1,
      runs: runs.port1,
    });
    this.service = this.spawn("./service-thread.js", {
      ...common,
      terminal,
      sandbox,
      loaded,
      logins,
      isRestart: heldByPanel !== undefined,
      commands: port2,
      runs: runs.port2,
    });
    this.service.on("message", (report: ServiceReport) => this.hear(report));
    this.ended = this.shutDownWhenAsked();
  }

  /** Those on this thread, once `start` has resolved. */
  get ports(): readonly DigitalPort[] {
    return this.io.ports;
  }

  /** Simulated axes stand in for real ones whose valves are not all confirmed at 5 V. */
  get valvesInDoubt(): boolean {
    return this.links.valvesInDoubt;
  }

  /** Aborted as soon as the shutdown begins. */
  get signal(): AbortSignal {
    return this.ending.signal;
  }

  /** Goes up with each scan. */
  get scanBeat(): number {
    return Atomics.load(this.shared.control, CONTROL.scanBeat);
  }

  /** From a thread's hanging until the axes are braked and the scan has ended. */
  get reactionLimitMs(): number {
    return this.project.stallMs + stoppingLimitMs(this.project) + THREAD_END_LIMIT_MS;
  }

  /** Resolves when the ports are open, or the shutdown has begun. */
  async start(): Promise<void> {
    this.started = this.openIo().catch((error) => this.shutDown(error));
    await this.started;
  }

  /** The first call decides the cause. */
  shutDown(error?: unknown): void {
    Atomics.store(this.shared.control, CONTROL.shutDown, 1);
    this.ending.abort({ error });
  }

  readonly log: PortLink["log"] = (level, message) => {
    const timeMs = this.shared.nowMs();
    this.service.postMessage({ kind: "note", level, message, timeMs } satisfies ServiceMessage);
  };

  /** Raises a standing warning, or with no `detail` ends it. Saying the same again does nothing. */
  setWarning(name: WarningName, detail?: string): void {
    this.service.postMessage({ kind: "warning", name, detail } satisfies ServiceMessage);
  }

  reportRestart(outcome: RestartOutcome): void {
    this.log(outcome.level, outcome.message);
    this.service.postMessage({ kind: "restarted", outcome } satisfies ServiceMessage);
  }

  private hear(report: ServiceReport): void {
    if (report.kind === "problem") this.shutDown(new UserError(report.message));
    else if (report.kind === "panel-open") this.panelPort = report.port;
    else if (report.kind === "handover") this.handover = report.order;
    else if (!this.signal.aborted) {
      this.isRestarting = true;
      this.shutDown();
    }
  }

  /** To 1, before the first scan. */
  private presetInput(pin: number): void {
    const mask = 1 << (pin & 15);
    this.shared.requests.push(
      [{ kind: REQUEST.firstInputs, index: pin >> 4, mask, value: mask, atMs: 0 }],
      0,
    );
  }

  private startLink(linkMailboxes: Mailboxes): LinkKeeper | undefined {
    const linked = linkedPart(this.hardware);
    if (linked.drives.length === 0) return undefined;
    const { mode, axes, io, priority } = this.project;
    const data = { wired: { mode, axes, io }, priority, linkMailboxes, shared: this.shared.handle };
    return new LinkKeeper(this.spawn("./link-thread.js", data), linked, this);
  }

  private async openIo(): Promise<void> {
    const [[{ problem }]] = await Promise.all([
      once(this.scan, "message", { signal: this.signal }) as Promise<ScanStart[]>,
      // For the day that this thread has to close the link's valves.
      preloadLinks(this.hardware),
      this.link?.opened,
    ]);
    if (problem) throw new UserError(problem);
    preloadForScan(this.hardware);
    await this.io.open((index) => this.links.linkFor(index), this.log).catch(UserError.rethrow);
    if (this.project.priority > 0 && hasRealDrive(this.project)) {
      preferProcess();
      lockProgramFiles();
    }
    // After the rehearsal, and while nothing moves yet: it takes the allocator's locks.
    const trimInMs = TRIM_AT_SHARE * this.project.selfTestMs - this.shared.nowMs();
    if (this.project.priority > 0 && trimInMs > SHORTEST_TRIM_WAIT_MS)
      setTimeout(returnFreeMemory, trimInMs).unref();
    // Only now: loading a native package and waiting for udev may block for long.
    Atomics.store(this.shared.control, CONTROL.ioBeat, 1);
  }

  private spawn(file: string, workerData: ScanThreadData | ServiceThreadData | LinkThreadData): Worker {
    const worker = new Worker(new URL(file, import.meta.url), {
      workerData,
      transferList: "commands" in workerData ? [workerData.commands, workerData.runs] : [],
      resourceLimits: SMALL_HEAP,
    });
    return worker.once("online", keepHeapSmall).on("error", (error) => this.shutDown(error));
  }

  private watchThreads(): void {
    const { control } = this.shared;
    const { stallMs } = this.project;
    const nowMs = this.shared.nowMs();
    const stepMs = nowMs - this.tickedAtMs;
    this.tickedAtMs = nowMs;
    if (Atomics.load(control, CONTROL.ioBeat) === 0) return;
    Atomics.add(control, CONTROL.ioBeat, 2);
    this.link?.watch(Atomics.load(control, CONTROL.linkBeat), stepMs, stallMs);
    if (Atomics.load(control, CONTROL.scanEnded) === 1 || this.scanHung.signal.aborted) return;
    this.scanHeartbeat.tick(this.scanBeat, stepMs);
    // The link thread does the same for its own valves.
    if (this.scanHeartbeat.hasJustPassed(BLIND_LIMIT_MS)) closeValvesForScan(this.hardware);
    if (this.scanHeartbeat.silentMs <= stallMs) return;
    this.shutDown(new UserError(`The scan stood still for over ${stallMs} ms. Run spc200 doctor.`));
    this.scanHung.abort();
  }

  private async shutDownWhenAsked(): Promise<void> {
    const { control } = this.shared;
    const [scanEnded, serviceEnded] = [this.scan, this.service].map(
      (worker) => new Promise<true>((resolve) => worker.once("exit", () => resolve(true))),
    );
    const hung = once(this.scanHung.signal, "abort");
    await once(this.signal, "abort");
    await Promise.race([scanEnded, hung]);
    Atomics.store(control, CONTROL.outputsOff, 1);
    void this.scan.terminate();
    const scanGone = await within(THREAD_END_LIMIT_MS, scanEnded);
    // A scan that was cut off, or ran out of memory, has not closed its valves.
    if (Atomics.load(control, CONTROL.scanEnded) === 0) closeValvesForScan(this.hardware);
    const unconfirmed = await this.closeIo();
    const linkGone = !this.link || (await within(THREAD_END_LIMIT_MS, this.link.cutOff()));
    const error = this.signal.reason.error ?? unconfirmed;
    const serviceGone = await this.endService(serviceEnded, this.endingOf(error));
    clearInterval(this.ticker);
    if (serviceGone && this.stateFolder && error && Atomics.load(control, CONTROL.saved) === 0)
      enterShutdown(this.stateFolder, this.endingOf(error).message);
    if (!scanGone || !linkGone || !serviceGone) {
      // A thread that is stuck in the kernel would keep the process from ever exiting.
      const saved = Atomics.load(control, CONTROL.saved) === 1;
      console.error(error?.message ?? (saved ? "A thread did not end." : "The last save may be lost."));
      process.kill(process.pid, "SIGKILL");
    }
    if (error) throw error;
  }

  /** Resolves to the error to end with, if the safe state is not confirmed. */
  private async closeIo(): Promise<UserError | undefined> {
    const { control } = this.shared;
    await within(PORTS_LIMIT_MS, this.started);
    const closed = await within(PORTS_LIMIT_MS, Promise.all([this.link?.closed ?? [], this.io.close()]));
    const problems = closed?.flat() ?? ["The ports did not close in time."];
    for (const problem of problems) this.log("warning", problem);
    if (problems.length + Atomics.load(control, CONTROL.valveUnconfirmed) === 0) {
      this.log("info", "Shut down: valves at 5 V, READY = 0.");
      return undefined;
    }
    this.log("warning", "Shut down, but the safe state may not have reached every output.");
    // A trial without its hardware has opened no valve and raised no output.
    if (this.valvesInDoubt && Atomics.load(control, CONTROL.realValves) === REAL_VALVES.neverConfirmed)
      return undefined;
    return new UserError(["The safe state is not confirmed. Shut off the air.", ...problems].join("\n"));
  }

  private endingOf(error: unknown): Ending {
    if (error instanceof UserError) return { kind: "shutdown", message: error.message.replaceAll("\n", " ") };
    if (error) return { kind: "shutdown", message: `An internal error: ${String(error)}` };
    return {
      kind: "stop",
      message: this.isRestarting ? "Stopped for a restart from the panel." : "Stopped as asked.",
    };
  }

  /** False if the thread did not end. */
  private async endService(ended: Promise<true>, ending: Ending): Promise<boolean> {
    this.service.postMessage({ kind: "end", ending } satisfies ServiceMessage);
    if (await within(THREAD_END_LIMIT_MS, ended)) return true;
    const saved = Atomics.load(this.shared.control, CONTROL.saved) === 1;
    // Not through the log: the thread that writes it is the one that waits for the disk.
    if (!saved) console.error(WAITING_FOR_DISK);
    return (await within(saved ? PORTS_LIMIT_MS : LAST_SAVE_LIMIT_MS, ended)) === true;
  }
}

function within<Result>(limitMs: number, work: Promise<Result>): Promise<Result | undefined> {
  return Promise.race([work, sleep(limitMs, undefined, { ref: false })]);
}
