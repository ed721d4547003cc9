// The controller in real time: starts the threads and the ports, and holds the one way of ending them.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { MessageChannel, type ResourceLimits, Worker } from "node:worker_threads";
import type { DigitalPort, PortLink } from "../../io/port.ts";
import { MainIo } from "../hardware/main-io.ts";
import type { TerminalSettings } from "../log/terminal.ts";
import type { Project } from "../project/project.ts";
import type { Retention } from "../retained/start-up.ts";
import { HeartbeatMonitor } from "../safety/heartbeat-monitor.ts";
import { UserError } from "../user-error.ts";
import { PortLinks } from "./port-links.ts";
import type { ScanStart, ScanThreadData } from "./scan-thread.ts";
import type { ServiceMessage, ServiceThreadData } from "./service-thread.ts";
import { CONTROL, Shared } from "./shared-memory/shared.ts";

const TICK_MS = 10;
/** A scan that is only late will open the valves again by itself. */
const BLIND_LIMIT_MS = 30;
const END_LIMIT_MS = 5000;
/** A small young generation keeps each collection short, and the memory low. */
const SMALL_HEAP: ResourceLimits = { maxYoungGenerationSizeMb: 3 };
/**
 * A collection that is shared out makes the scan wait for helper threads of ordinary priority, and one that
 * only tidies up is not worth its pause. The flags on marking cannot be changed in a running process.
 */
const COLLECT_ALONE = ["--no-parallel-scavenge", "--no-memory-reducer"];

export interface ControllerOptions {
  readonly terminal: TerminalSettings;
  /** Without it, nothing is restored or saved. */
  readonly retention?: Retention;
  /** The panel may play the PLC, and inject faults. */
  readonly sandbox?: boolean;
}

export class Controller {
  /** Settles when all is shut down; rejects with the first error, if one was the cause. */
  readonly ended: Promise<void>;

  private readonly project: Project;
  private readonly shared = new Shared();
  private readonly io: MainIo;
  private readonly links: PortLinks;
  private readonly scan: Worker;
  private readonly service: Worker;
  private readonly ending = new AbortController();
  private readonly scanHung = new AbortController();
  private readonly scanHeartbeat = new HeartbeatMonitor(TICK_MS);
  private readonly ticker = setInterval(() => this.watchScan(), TICK_MS);
  private started: Promise<unknown> = Promise.resolve();

  constructor(project: Project, { terminal, retention, sandbox = false }: ControllerOptions) {
    this.project = project;
    this.io = new MainIo(project);
    this.links = new PortLinks(this.shared, this.log);
    for (const flag of COLLECT_ALONE) setFlagsFromString(flag);
    const common = { project, retention, shared: this.shared.handle };
    const { mailboxes } = this.io;
    const { port1, port2 } = new MessageChannel();
    this.scan = this.spawn("./scan-thread.js", {
      ...common,
      mailboxes,
      commands: port1,
    });
    this.service = this.spawn("./service-thread.js", {
      ...common,
      terminal,
      sandbox,
      commands: port2,
    });
    this.service.on("message", (problem: string) => this.shutDown(new UserError(problem)));
    this.ended = this.shutDownWhenAsked();
  }

  get ports(): readonly DigitalPort[] {
    return this.io.ports;
  }

  /** Aborted as soon as the shutdown begins. */
  get signal(): AbortSignal {
    return this.ending.signal;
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

  private async openIo(): Promise<void> {
    const [{ problem }] = (await once(this.scan, "message", { signal: this.signal })) as ScanStart[];
    if (problem) throw new UserError(problem);
    const linkFor = (index: number): PortLink => this.links.linkFor(index, this.project.io[index].inputMasks);
    await this.io.open(linkFor, this.log).catch(UserError.rethrow);
    // Only now: loading a native package and waiting for udev may block for long.
    Atomics.store(this.shared.control, CONTROL.mainBeat, 1);
  }

  private spawn(file: string, workerData: ScanThreadData | ServiceThreadData): Worker {
    const worker = new Worker(new URL(file, import.meta.url), {
      workerData,
      transferList: [workerData.commands],
      resourceLimits: SMALL_HEAP,
    });
    return worker.on("error", (error) => this.shutDown(error));
  }

  private watchScan(): void {
    const { control } = this.shared;
    if (Atomics.load(control, CONTROL.mainBeat) === 0) return;
    Atomics.add(control, CONTROL.mainBeat, 2);
    if (Atomics.load(control, CONTROL.scanEnded) === 1 || this.scanHung.signal.aborted) return;
    this.scanHeartbeat.tick(Atomics.load(control, CONTROL.scanBeat));
    if (this.scanHeartbeat.silentMs === BLIND_LIMIT_MS) this.io.closeSpiValves();
    if (this.scanHeartbeat.silentMs <= this.project.stallMs) return;
    this.shutDown(
      new UserError(`The scan stood still for over ${this.project.stallMs} ms. Run spc200 doctor.`),
    );
    this.scanHung.abort();
  }

  private async shutDownWhenAsked(): Promise<void> {
    const [scanEnded, serviceEnded] = [this.scan, this.service].map(
      (worker) => new Promise<true>((resolve) => worker.once("exit", () => resolve(true))),
    );
    const hung = once(this.scanHung.signal, "abort");
    await once(this.signal, "abort");
    await Promise.race([scanEnded, hung]);
    this.links.zeroOutputs();
    this.io.closeValves();
    void this.scan.terminate();
    const scanGone = await within(END_LIMIT_MS / 5, scanEnded);
    // A scan that was cut off, or ran out of memory, has not closed its valves.
    if (Atomics.load(this.shared.control, CONTROL.scanEnded) === 0) this.io.closeSpiValves();
    await within(END_LIMIT_MS, this.started);

    const problems = (await within(END_LIMIT_MS, this.io.close())) ?? ["The ports did not close in time."];
    for (const problem of problems) this.log("warning", problem);
    if (problems.length + Atomics.load(this.shared.control, CONTROL.valveUnconfirmed) === 0)
      this.log("info", "Shut down: valves at 5 V, READY = 0.");
    else this.log("warning", "Shut down, but the safe state may not have reached every output.");
    this.service.postMessage({ kind: "end" } satisfies ServiceMessage);
    const serviceGone = await within(END_LIMIT_MS, serviceEnded);
    clearInterval(this.ticker);
    const { error } = this.signal.reason;
    if (!scanGone || !serviceGone) {
      // A thread that is stuck in the kernel would keep the process from ever exiting.
      console.error(error?.message ?? "A thread did not end.");
      process.kill(process.pid, "SIGKILL");
    }
    if (error) throw error;
  }
}

function within<Result>(limitMs: number, work: Promise<Result>): Promise<Result | undefined> {
  return Promise.race([work, sleep(limitMs, undefined, { ref: false })]);
}
