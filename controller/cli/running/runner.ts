// Runs one controller after another: a restart from the panel ends one, and a signal, an error or `--for` ends all.
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { BackupProcess } from "../../backup/automatic/backup-process.ts";
import type { BackupJob } from "../../backup/automatic/protocol.ts";
import { HalfRestored, Installation } from "../../backup/restore/install.ts";
import { replacesHistory } from "../../backup/restore/plan.ts";
import { enterDataChange } from "../../diagnostics/events/afterwards.ts";
import { type Hardware, hardwareOf, withOutputs } from "../../hardware/hardware.ts";
import { EditedFile } from "../../project/edit/edited-file.ts";
import type { LoadedProject, Project } from "../../project/project.ts";
import { problemOf } from "../../retained/disk.ts";
import type { Retention } from "../../retained/start-up.ts";
import { ServiceManager } from "../../safety/service-manager.ts";
import { RESTART_LIMIT_MS } from "../../safety/shutdown-limits.ts";
import { Controller } from "../../threads/controller.ts";
import { collectGarbage } from "../../threads/real-time/engine.ts";
import { keepNoFreeMemory, returnFreeMemory } from "../../threads/real-time/memory.ts";
import type { RestartOrder } from "../../threads/restart.ts";
import { UserError } from "../../user-error.ts";
import { type JsonOption, terminalFor } from "../output.ts";
import { ListeningPorts } from "./listening-ports.ts";

export interface RunOptions extends JsonOption {
  readonly for?: number;
  /** No log: the command has output of its own. */
  readonly quiet?: boolean;
}

export interface Surroundings {
  /** Before each start: what is to run for the file's project, and on which data. Without it, nothing is kept. */
  readonly prepare?: (
    project: Project,
    stranded: readonly Hardware[],
  ) => { project: Project; retention: Retention; backupJob?: BackupJob };
  readonly sandbox?: boolean;
  /** A TCP port that is in use is given up for a free one. */
  readonly yieldsPorts?: boolean;
  /** Runs next to each controller, once the ports are open. */
  readonly beside?: (controller: Controller) => Promise<void>;
}

interface Start {
  readonly loaded: LoadedProject;
  /** Undefined for the first. */
  readonly order?: RestartOrder;
  /** What has gone wrong in this restart so far. */
  readonly problems: readonly string[];
}

const END_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export class Runner {
  private readonly options: RunOptions;
  private readonly surroundings: Surroundings;
  private readonly serviceManager = findServiceManager();
  private readonly ports: ListeningPorts;
  private readonly ending = new AbortController();
  private readonly backups = new BackupProcess(() => this.showBackupProblem());
  private controller: Controller | undefined;
  /** Hardware that a restart has left behind without its safe state being confirmed. */
  private readonly stranded: Hardware[] = [];

  constructor(options: RunOptions, surroundings: Surroundings) {
    this.options = options;
    this.surroundings = surroundings;
    this.ports = new ListeningPorts(surroundings.yieldsPorts ?? false);
  }

  async run(loaded: LoadedProject): Promise<void> {
    for (const signal of END_SIGNALS) process.on(signal, () => this.end());
    process.on("uncaughtException", (error) => this.end(error));
    // Only a panel can ask for a restart.
    if (loaded.project.panel || this.surroundings.sandbox) keepNoFreeMemory();
    let next: Start | undefined = { loaded, problems: [] };
    try {
      while (next) {
        next = await this.runOnce(next);
        if (next) this.letGo();
      }
    } finally {
      this.backups.stop();
    }
    if (this.ending.signal.reason?.error) throw this.ending.signal.reason.error;
    if (this.stranded.length > 0)
      throw new UserError(
        "The safe state of hardware that was given up in a restart is not confirmed. Run spc200 safe-state, or shut off the air.",
      );
  }

  /** The first call decides the cause. */
  private end(error?: unknown): void {
    if (this.ending.signal.aborted) return;
    this.ending.abort({ error });
    this.controller?.shutDown(error);
    this.serviceManager?.reportStopping();
    this.backups.stop();
  }

  private showBackupProblem(): void {
    this.controller?.setWarning("backup-failed", this.backups.problem);
  }

  private strand(before: Project, after: Project): void {
    const [left, next] = [before, after].map((project) => withOutputs(hardwareOf(project)));
    const isCovered = [next, ...this.stranded].some((other) => isDeepStrictEqual(other, left));
    if (!isCovered && !this.surroundings.sandbox) this.stranded.push(left);
  }

  /** Now, while no scan runs that would have to wait for it. */
  private letGo(): void {
    this.controller = undefined;
    collectGarbage();
    returnFreeMemory();
  }

  /** Resolves to what is to run next. */
  private async runOnce(start: Start): Promise<Start | undefined> {
    const { loaded, order, problems } = start;
    const trial = order?.next === loaded ? order : undefined;
    const installation = trial?.restores && new Installation(trial.restores.plan);
    const goBack = (tried: RestartOrder, cause?: Error): Start => {
      this.serviceManager?.allowSilence(RESTART_LIMIT_MS);
      const failure = `${undoneOf(tried)}, and the previous project runs again. ${cause?.message}`;
      return { loaded: tried.previous, order, problems: [...problems, failure] };
    };
    let controller: Controller | undefined;
    try {
      installation?.carryOut();
      // If it is taken back, a warning follows.
      if (trial?.restores)
        enterDataChange(
          loaded.project.stateDir,
          `Put the backup of ${trial.restores.origin} in place.`,
          replacesHistory(trial.restores.plan),
        );
      controller = await this.create(start);
    } catch (error) {
      if (!trial?.restores || error instanceof HalfRestored) throw error;
      installation?.undo();
      return goBack(trial, error as Error);
    }
    if (!controller) {
      installation?.undo();
      return undefined;
    }
    // It is awaited only later, and a failed start must not count as an error that nobody handles.
    const ended = controller.ended.then(
      () => undefined,
      (error: Error) => error,
    );
    const hasStarted = await startAndSave(controller, trial);
    if (!controller.signal.aborted) this.announce(controller, start, installation);
    const error = await ended;
    if (!hasStarted) installation?.undo();

    const goesOn = !this.ending.signal.aborted;
    const { handover } = controller;
    if (goesOn && trial && !hasStarted) return goBack(trial, error);
    if (goesOn && controller.isRestarting && handover) {
      this.ports.remember(controller);
      if (error) this.strand(loaded.project, handover.next.project);
      // A wrong address keeps the safe state from being confirmed, and a restart is the way to mend it.
      return {
        loaded: handover.next,
        order: handover,
        problems: error ? [`At the shutdown: ${error.message}`] : [],
      };
    }
    const dropped = hasStarted ? handover : order;
    if (dropped?.saves || dropped?.restores)
      console.error(`The restart was cut short. ${undoneOf(dropped)}.`);
    if (error) throw error;
    return undefined;
  }

  /** Undefined if the run has been ended meanwhile. */
  private async create({ loaded, order }: Start): Promise<Controller | undefined> {
    const { prepare, sandbox } = this.surroundings;
    const {
      project: prepared,
      retention,
      backupJob,
    } = prepare?.(loaded.project, this.stranded) ?? {
      project: loaded.project,
    };
    const project = await this.ports.assign(prepared);
    if (this.ending.signal.aborted) return undefined;
    this.backups.keepTo(backupJob);
    const terminal = this.options.quiet ? ({ style: "quiet" } as const) : terminalFor(this.options);
    const heldByPanel = order && {
      wiringCheck: order.wiringCheck,
      reversedAxes: order.reversedAxes.filter(
        (axis) => loaded !== order.next || !order.turnedLoops.includes(axis),
      ),
    };
    const controller = new Controller(project, {
      terminal,
      retention,
      sandbox,
      loaded,
      heldByPanel,
      logins: order?.logins,
    });
    this.controller = controller;
    const axes = Object.entries(project.axes).map(([name, { drive }]) => `${name} (${drive.type})`);
    controller.log(
      "info",
      `${project.mode} mode; axes ${axes.join(", ")}. Self-test: ${project.selfTestMs / 1000} s.`,
    );
    for (const { level, message } of retention?.notes ?? []) controller.log(level, message);
    for (const message of this.ports.notes.splice(0)) controller.log("warning", message);
    if (this.backups.problem) this.showBackupProblem();
    return controller;
  }

  private announce(
    controller: Controller,
    { loaded, order, problems }: Start,
    installation?: Installation,
  ): void {
    if (order) {
      const restarted = order.saves
        ? "The settings are saved, and in effect."
        : "The controller has restarted.";
      const done = installation
        ? `Restored the backup of ${order.restores?.origin}. What it replaced is kept as NAME${installation.keptEnding}.`
        : restarted;
      const message = [...(order.next === loaded ? [done] : []), ...problems].join(" ").replaceAll("\n", " ");
      controller.reportRestart({ id: order.id, level: problems.length > 0 ? "warning" : "info", message });
    } else if (this.options.for) setTimeout(() => this.end(), this.options.for).unref();
    this.serviceManager?.reportOn(controller);
    controller.signal.addEventListener("abort", () => {
      if (controller.isRestarting) this.serviceManager?.allowSilence(RESTART_LIMIT_MS);
      else this.end();
    });
    this.surroundings.beside?.(controller).catch((error) => controller.shutDown(error));
  }
}

function undoneOf({ saves, restores }: RestartOrder): string {
  if (restores) return "The backup was not restored";
  return saves ? "The settings were not saved" : "The project on disk cannot start";
}

/** False if it has not started, or its settings could not be saved. It is shutting down then. */
async function startAndSave(controller: Controller, trial: RestartOrder | undefined): Promise<boolean> {
  await controller.start();
  if (controller.signal.aborted) return false;
  if (!trial?.saves) return true;
  const { file } = trial.next.project;
  try {
    await (await EditedFile.read(file, trial.previous.text)).replace(trial.next.text);
    return true;
  } catch (error) {
    controller.shutDown(new UserError(`${basename(file)} cannot be saved: ${problemOf(error)}.`));
    return false;
  }
}

/** A service that cannot report would be killed in mid-move, so it does not start. */
function findServiceManager(): ServiceManager | undefined {
  try {
    return ServiceManager.find();
  } catch (error) {
    return UserError.rethrow(error);
  }
}
