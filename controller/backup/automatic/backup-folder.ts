// The folder of automatic backups. They are numbered, since a Pi's clock may be wrong.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { foreseeProblem, problemOf, realDisk } from "../../retained/disk.ts";
import { replaceFile } from "../../retained/replace-file.ts";
import { UserError } from "../../user-error.ts";
import { awaitsStick, declaredMountPoints, isMountPoint, mountPointOf } from "./mounts.ts";
import { keepSeries, readSeries, type Series } from "./series.ts";

const NAME = /^spc200-(\d{6,12})-([\da-f]{6})\.tgz$/;
/** Of every backup, of every tenth and of every hundredth, the newest ten stay. */
const KEPT_STEPS = [1, 10, 100];
const KEPT_OF_EACH = 10;

export interface StoredBackup {
  readonly path: string;
  readonly number: number;
  /** This computer has written it. */
  readonly isOwn: boolean;
}

export class BackupFolder {
  private readonly path: string;
  private readonly stateDir: string;
  private series: Series;

  constructor(path: string, stateDir: string) {
    this.path = path;
    this.stateDir = stateDir;
    this.series = readSeries(stateDir);
  }

  /** Newest first. Throws if no backup could be written now. */
  list(): StoredBackup[] {
    return this.explaining(() => {
      this.expectStick();
      const problem = foreseeProblem(this.path);
      if (problem) throw new Error(problem);
      return this.stored();
    });
  }

  /** Older ones go only once the new one is safe. Returns its path. */
  add(packed: Buffer): string {
    return this.explaining(() => {
      this.expectStick();
      realDisk.makeFolder(this.path);
      // Each try would fill the stick anew.
      const problem = foreseeProblem(this.path, packed.length);
      if (problem) throw new Error(problem);
      const mountPoint = mountPointOf(this.path);
      this.series = { ...this.series, stick: mountPoint ? { folder: this.path, mountPoint } : undefined };
      keepSeries(this.stateDir, this.series);
      const number = (this.stored().at(0)?.number ?? 0) + 1;
      const path = join(this.path, `spc200-${String(number).padStart(6, "0")}-${this.series.tag}.tgz`);
      replaceFile(realDisk, path, packed);
      this.thinOut();
      return path;
    });
  }

  private expectStick(): void {
    const { stick } = this.series;
    const expected = [
      ...declaredMountPoints(this.path),
      ...(stick?.folder === this.path ? [stick.mountPoint] : []),
    ];
    const unmounted = expected.find((path) => !isMountPoint(path));
    if (unmounted) throw new Error(`no disk is mounted at ${unmounted}`);
    if (!existsSync(this.path) && awaitsStick(this.path))
      throw new Error("the folder does not exist, and no stick is mounted there");
  }

  private stored(): StoredBackup[] {
    return (existsSync(this.path) ? readdirSync(this.path, { withFileTypes: true }) : [])
      .flatMap((entry) => {
        const [, number, tag] = NAME.exec(entry.name) ?? [];
        if (!number || !entry.isFile()) return [];
        return { path: join(this.path, entry.name), number: Number(number), isOwn: tag === this.series.tag };
      })
      .sort((a, b) => b.number - a.number);
  }

  private thinOut(): void {
    const own = this.stored().filter(({ isOwn }) => isOwn);
    const kept = KEPT_STEPS.flatMap((step) =>
      own.filter(({ number }) => (number - 1) % step === 0).slice(0, KEPT_OF_EACH),
    );
    for (const backup of own) if (!kept.includes(backup)) rmSync(backup.path, { force: true });
  }

  private explaining<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof UserError) throw error;
      throw new UserError(`nothing can be written to ${this.path}: ${problemOf(error)}`);
    }
  }
}
