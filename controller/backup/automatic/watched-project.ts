// The project's files as they are on the disk, read again when one of them has changed.
import { statSync } from "node:fs";
import { firstInOneLine, ProjectError } from "../../project/project-error.ts";
import { UserError } from "../../user-error.ts";
import { type CollectedProject, collectProject } from "../collect.ts";

export class WatchedProject {
  private readonly file: string;
  /** Of each file, from just before it was read. */
  private readonly stamps = new Map<string, string>();
  private reading: Promise<CollectedProject> | undefined;

  constructor(file: string) {
    this.file = file;
  }

  /** Undefined while they are changing: they have to be the same at two looks. Rejects if they fail their check. */
  async look(): Promise<CollectedProject | undefined> {
    if (this.reading && [...this.stamps].every(([path, stamp]) => stampOf(path) === stamp))
      return this.reading;
    this.stamps.clear();
    this.reading = collectProject(this.file, (path) => this.stamps.set(path, stampOf(path))).catch(inOneLine);
    await this.reading.catch(() => undefined);
    return undefined;
  }
}

/** Polled: an editor or a link would slip past a watch on the file. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return "";
  }
}

function inOneLine(error: unknown): never {
  if (!(error instanceof ProjectError)) throw error;
  throw new UserError(`the project on disk fails its check: ${firstInOneLine(error)}`);
}
