// Starts and watches the process that makes the automatic backups. A dead stick can hold that one up, and no other.
import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { builtFile } from "../built-file.ts";
import type { BackupJob, BackupReport } from "./protocol.ts";

const WATCH_EVERY_S = 1;
const SILENCE_LIMIT_S = 60;
const NODE_FLAGS = ["--single-threaded", "--max-semi-space-size=1"];

export class BackupProcess {
  /** Why no backups are being made. */
  problem: string | undefined;
  private readonly onChange: () => void;
  private job: BackupJob | undefined;
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;
  private silentS = 0;
  private ending: string | undefined;

  constructor(onChange: () => void) {
    this.onChange = onChange;
  }

  /** Only while no scan runs: a fork stalls every thread. A process that does this job already, and lives, stays. */
  keepTo(job: BackupJob | undefined): void {
    if (isDeepStrictEqual(job, this.job) && !this.ending && this.silentS < SILENCE_LIMIT_S) return;
    this.stop();
    this.job = job;
    this.problem = this.ending = undefined;
    this.silentS = 0;
    if (!job) return;
    this.timer = setInterval(() => this.watch(job), 1000 * WATCH_EVERY_S).unref();
    try {
      this.start(job);
    } catch (error) {
      this.ending = (error as Error).message;
    }
  }

  /** It does not wait. A backup that is cut short leaves a .tmp file, which the next one replaces. */
  stop(): void {
    clearInterval(this.timer);
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private start(job: BackupJob): void {
    const child = fork(builtFile("automatic/main.js"), [JSON.stringify(job)], {
      execArgv: NODE_FLAGS,
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.child = child;
    const ended = (cause: string): void => {
      if (this.child === child) this.ending ??= cause;
    };
    child.on("error", ({ message }) => ended(message));
    child.on("exit", (status, signal) => ended(signal ?? `status ${status}`));
    child.on("message", ({ problem }: BackupReport) => {
      if (this.child !== child) return;
      this.silentS = 0;
      this.report(problem);
    });
    child.unref();
    child.channel?.unref();
    if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  }

  /** Its end is told only here: the signal that ends both processes may reach it first. */
  private watch({ backupDir }: BackupJob): void {
    this.silentS += WATCH_EVERY_S;
    if (this.ending)
      this.report(`the backup process has ended (${this.ending}). Restart the controller to start it again`);
    else if (this.silentS >= SILENCE_LIMIT_S)
      this.report(
        `the backup process has not answered for ${SILENCE_LIMIT_S} s. The disk of ${backupDir} may be failing`,
      );
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.onChange();
  }
}
