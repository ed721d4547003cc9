// When the next automatic backup is due: soon after a change that took work, seldom for what changes by itself.
import { createHash } from "node:crypto";
import { Allowance } from "../../limits/allowance.ts";
import { emptyData } from "../../retained/data.ts";
import type { Backup } from "../backup.ts";

/** Edits have an allowance of their own, so that a host that keeps writing positions does not hold them up. */
const BURST = 10;
const REFILL_S = 600;
const COUNTERS_EVERY_MS = 3_600_000;
/** For the logs, which never stand still. */
const ANYWAY_EVERY_MS = 24 * 3_600_000;
/** Positions that never settle go out after this long. */
const SETTLE_LIMIT_MS = 30_000;

export interface Fingerprints {
  readonly files: string;
  /** Positions and identification. */
  readonly taught: string;
  /** Registers, flags and faults. */
  readonly counters: string;
}

const fileDigests = new WeakMap<Buffer, string>();

export function fingerprintsOf({
  projectFile,
  programs,
  retained,
}: Pick<Backup, "projectFile" | "programs" | "retained">): Fingerprints {
  const { positions, identification, registers, flagWords, faults } = retained?.data ?? emptyData();
  const numbered = [...programs]
    .sort(([a], [b]) => a - b)
    .map(([number, { bytes }]) => [number, digestOf(bytes)]);
  return {
    files: JSON.stringify([digestOf(projectFile.bytes), numbered]),
    taught: JSON.stringify([positions.join(), identification]),
    counters: JSON.stringify([registers.join(), flagWords.join(), faults]),
  };
}

/** Times are monotonic. */
export class Schedule {
  private readonly allowances = {
    files: new Allowance(BURST, 1 / REFILL_S),
    taught: new Allowance(BURST, 1 / REFILL_S),
  };
  private newest: Fingerprints | undefined;
  private newestAtMs = 0;
  private taughtAtLastLook = "";
  private taughtDiffersSinceMs: number | undefined;

  /** What the folder holds: undefined for nothing usable. */
  beginFrom(newest: Fingerprints | undefined, madeAtMs: number): void {
    this.newest = newest;
    this.newestAtMs = madeAtMs;
    this.taughtDiffersSinceMs = undefined;
  }

  isDue(now: Fingerprints, nowMs: number): boolean {
    const hasSettled = now.taught === this.taughtAtLastLook;
    this.taughtAtLastLook = now.taught;
    const may = (kind: "files" | "taught"): boolean => this.allowances[kind].waitMs(nowMs) === 0;
    if (now.files !== this.newest?.files && may("files")) return true;
    if (!this.newest) return false;
    if (now.taught === this.newest.taught) this.taughtDiffersSinceMs = undefined;
    else {
      this.taughtDiffersSinceMs ??= nowMs;
      if ((hasSettled || nowMs - this.taughtDiffersSinceMs >= SETTLE_LIMIT_MS) && may("taught")) return true;
    }
    const everyMs = now.counters === this.newest.counters ? ANYWAY_EVERY_MS : COUNTERS_EVERY_MS;
    return nowMs - this.newestAtMs >= everyMs;
  }

  written(now: Fingerprints, nowMs: number): void {
    for (const kind of ["files", "taught"] as const)
      if (now[kind] !== this.newest?.[kind]) this.allowances[kind].take(nowMs);
    this.beginFrom(now, nowMs);
  }
}

/** Once for each reading of a file, which may have megabytes. */
function digestOf(bytes: Buffer): string {
  const digest = fileDigests.get(bytes) ?? createHash("sha256").update(bytes).digest("hex");
  fileDigests.set(bytes, digest);
  return digest;
}
