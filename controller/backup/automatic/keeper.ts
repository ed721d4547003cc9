// Keeps the backup folder up to date with a machine's files. It blocks on the stick, so it has a process to itself.
import { INVALID_POSITION } from "../../../spc200/memory.ts";
import { printable } from "../../../spc200/text/printable.ts";
import type { Snapshot } from "../../retained/format.ts";
import { readUnlocked } from "../../retained/read-unlocked.ts";
import { Store } from "../../retained/store.ts";
import { UserError } from "../../user-error.ts";
import { pack, readArchive } from "../archive.ts";
import { LOG_FILES } from "../backup.ts";
import { assemble } from "../collect.ts";
import { BackupFolder, type StoredBackup } from "./backup-folder.ts";
import type { BackupJob } from "./protocol.ts";
import { fingerprintsOf, Schedule } from "./schedule.ts";
import { WatchedProject } from "./watched-project.ts";

const RETRY_MS = 30_000;

export class BackupKeeper {
  /** Why the folder is not being kept up to date, as of the last look. */
  problem: string | undefined;
  private readonly stateDir: string;
  private readonly project: WatchedProject;
  private readonly folder: BackupFolder;
  private readonly schedule = new Schedule();
  /** The backup that the machine is compared with. */
  private latest: { readonly path: string; readonly isTaught: boolean } | undefined;
  private retryAtMs = 0;

  constructor({ file, stateDir, backupDir }: BackupJob) {
    this.stateDir = stateDir;
    this.project = new WatchedProject(file);
    this.folder = new BackupFolder(backupDir, stateDir);
  }

  /** `nowMs` is monotonic. */
  async look(nowMs: number): Promise<void> {
    try {
      if (await this.backUpIfDue(nowMs)) this.problem = undefined;
    } catch (error) {
      const reason = error instanceof UserError ? error.message : `internal error: ${String(error)}`;
      this.problem = printable(reason.replace(/\.$/, ""), 600);
    }
  }

  /** False if this look has shown nothing new. */
  private async backUpIfDue(nowMs: number): Promise<boolean> {
    const { retryAtMs } = this;
    // A stick that has been away gets a new try at once.
    this.retryAtMs = 0;
    const stored = this.folder.list();
    this.retryAtMs = retryAtMs;
    const latest = stored.find(({ isOwn }) => isOwn) ?? stored.at(0);
    if (latest?.path !== this.latest?.path) await this.compareWith(latest, nowMs);

    const collected = await this.project.look();
    if (!collected) return false;
    const retained = await readUnlocked(new Store(this.stateDir));
    // Else the highest number, which is the one that people restore, would be an empty machine's.
    if (this.latest?.isTaught && !isTaught(retained) && !(retained && latest?.isOwn))
      throw new UserError(
        `${this.latest.path} holds positions or an identification, and this computer has none. Restore that backup, or move the old backups out of the folder`,
      );
    const fingerprints = fingerprintsOf({ ...collected, retained });
    if (!this.schedule.isDue(fingerprints, nowMs)) return true;
    if (nowMs < retryAtMs) return false;

    this.retryAtMs = nowMs + RETRY_MS;
    const { backup } = await assemble(collected, this.stateDir, retained, LOG_FILES);
    this.latest = { path: this.folder.add(pack(backup)), isTaught: isTaught(retained) };
    this.schedule.written(fingerprints, nowMs);
    this.retryAtMs = 0;
    return true;
  }

  /** At the start, and when the stick has been changed. */
  private async compareWith(stored: StoredBackup | undefined, nowMs: number): Promise<void> {
    const backup = stored && (await readArchive(stored.path).catch(() => undefined));
    this.latest = stored && { path: stored.path, isTaught: isTaught(backup?.retained) };
    if (!backup || !stored?.isOwn) return this.schedule.beginFrom(undefined, nowMs);
    // A clock that has gone back costs one backup too many.
    this.schedule.beginFrom(fingerprintsOf(backup), nowMs - Math.abs(Date.now() - Date.parse(backup.time)));
  }
}

function isTaught(retained: Snapshot | undefined): boolean {
  if (!retained) return false;
  const { positions, identification } = retained.data;
  return positions.some((value) => value !== INVALID_POSITION) || Object.keys(identification).length > 0;
}
