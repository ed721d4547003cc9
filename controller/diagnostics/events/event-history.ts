// The event history in its file: stamps each entry, counts repeats, and makes room. docs/reference/file-formats.md has the format.
import { join } from "node:path";
import { z } from "zod";
import { crowdedIndex } from "../../../spc200/faults/crowding.ts";
import { HISTORY_KINDS, type HistoryKind } from "../../../spc200/faults/history-kinds.ts";
import type { Disk } from "../../retained/disk.ts";
import { RECORD_BYTES, SECTOR_COUNT, SECTORS_PER_PAGE, SectorFile } from "../sector-file.ts";
import { type Computer, thisComputer } from "./computer.ts";
import { type DatedEntry, dated, type Happening, type HistoryEntry, type Stamp } from "./entry.ts";

export const EVENTS_FILE = "events.log";
const FORMAT = { format: "spc200-events", version: 1 };
/** The first page holds these, and the entries follow. */
export const SECTOR = { boot: 1, run: 2, programs: 3 } as const;
export const ENTRY_LIMIT = SECTOR_COUNT - SECTORS_PER_PAGE;

/** This many in quick succession each get an entry. Further ones are counted in the last, for an hour. */
const REPEATS_IN_FULL = 5;
const REPEAT_WITHIN_S = 600;
const LONGEST_COUNT_S = 3600;
/** Their messages differ in nothing but measured values. */
const WITH_VALUES: readonly HistoryKind[] = ["start", "shutdown", "unclean-stop", "warning"];
/** What counting may add to an entry. */
const COUNTING_BYTES = 40;

export const stampSchema = z.object({
  time: z.iso.datetime(),
  boot: z.int().min(1),
  uptimeS: z.number().min(0).max(1e10),
});
const entrySchema = z.object({
  number: z.int().min(1),
  ...stampSchema.shape,
  kind: z.enum(HISTORY_KINDS),
  code: z
    .string()
    .regex(/^[\dA-F]{8}$/)
    .optional(),
  message: z.string(),
  count: z.int().min(1),
  lastUptimeS: stampSchema.shape.uptimeS.optional(),
});
const bootSchema = z.object({ id: z.string(), number: z.int().min(1) });

interface Kept {
  entry: HistoryEntry;
  readonly sector: number;
  /** Its repeats have the same. */
  readonly topic: string;
}

export class EventHistory {
  readonly file: SectorFile;
  readonly computer: Computer;
  readonly boot: number;
  /** Goes up with each change of the entries. */
  revision = 0;
  /** Oldest first. */
  private readonly kept: Kept[] = [];
  private readonly freeSectors: number[] = [];
  private readonly recounted = new Set<Kept>();

  /** Only reads: saving `file` is for the owner. Without a folder, the history stays in memory. */
  constructor(folder: string | undefined, computer: Computer = thisComputer(), disk?: Disk) {
    this.file = new SectorFile(folder && join(folder, EVENTS_FILE), FORMAT, disk);
    this.computer = computer;
    for (let sector = SECTORS_PER_PAGE; sector < SECTOR_COUNT; sector++) {
      const entry = this.file.get(sector, entrySchema);
      if (entry) this.kept.push({ entry, sector, topic: topicOf(entry) });
      else this.freeSectors.push(sector);
    }
    this.kept.sort((a, b) => a.entry.number - b.entry.number);
    const newest = this.kept.at(-1)?.entry;
    const known = this.file.get(SECTOR.boot, bootSchema);
    // Where boots have no id, only a fall of the uptime shows one.
    const isSameBoot = known?.id === computer.bootId && computer.uptimeS() + 1 >= (newest?.uptimeS ?? 0);
    this.boot = Math.max(known?.number ?? 0, newest?.boot ?? 0) + (isSameBoot ? 0 : 1);
    this.file.set(SECTOR.boot, { id: computer.bootId, number: this.boot });
  }

  /** Oldest first. */
  get entries(): DatedEntry[] {
    return dated(this.kept.map(({ entry }) => entry));
  }

  stamp(ageMs = 0): Stamp {
    const { computer, boot } = this;
    const uptimeS = Math.max(Math.round(1000 * computer.uptimeS() - ageMs) / 1000, 0);
    return { time: new Date(computer.wallMs() - ageMs).toISOString(), boot, uptimeS };
  }

  add({ kind, code, message }: Happening, stamp: Stamp = this.stamp()): void {
    this.revision++;
    const number = (this.kept.at(-1)?.entry.number ?? 0) + 1;
    const entry = fitted(
      { number, ...stamp, kind, ...(code && { code }), message, count: 1 },
      COUNTING_BYTES,
    );
    const topic = topicOf(entry);
    const counting = kind === "clock-set" ? undefined : this.countingEntry(topic, stamp);
    if (counting) {
      counting.entry = { ...counting.entry, count: counting.entry.count + 1, lastUptimeS: stamp.uptimeS };
      this.recounted.add(counting);
      return;
    }
    const sector = this.freeSectors.shift() ?? this.makeRoom();
    this.kept.push({ entry, sector, topic });
    this.file.set(sector, entry);
  }

  /** Until then, a repeat changes nothing in the file. */
  storeCounts(): void {
    for (const { sector, entry } of this.recounted) this.file.set(sector, entry);
    this.recounted.clear();
  }

  private countingEntry(topic: string, { boot, uptimeS }: Stamp): Kept | undefined {
    const recent = this.kept.filter(
      (one) =>
        one.topic === topic &&
        one.entry.boot === boot &&
        uptimeS - (one.entry.lastUptimeS ?? one.entry.uptimeS) < REPEAT_WITHIN_S,
    );
    const last = recent.at(-1);
    const repeats = recent.reduce((sum, { entry }) => sum + entry.count, 0);
    return last && repeats >= REPEATS_IN_FULL && uptimeS - last.entry.uptimeS < LONGEST_COUNT_S
      ? last
      : undefined;
  }

  private makeRoom(): number {
    const [dropped] = this.kept.splice(
      crowdedIndex(this.kept, ({ entry }) => `${entry.kind} ${entry.code}`),
      1,
    );
    this.recounted.delete(dropped);
    return dropped.sector;
  }
}

function topicOf({ kind, code, message }: Happening): string {
  return `${kind} ${code ?? (WITH_VALUES.includes(kind) ? message.replace(/\d+/g, "") : message)}`;
}

/** With as much of its message as a sector holds. The middle goes: a cause often follows a long path. */
export function fitted<Record extends { readonly message: string }>(record: Record, spareBytes = 0): Record {
  const characters = [...record.message];
  for (let length = Math.min(characters.length, RECORD_BYTES); ; length -= 4) {
    const half = Math.max(length >> 1, 1);
    const shortened = [...characters.slice(0, half), "…", ...characters.slice(-half)];
    const candidate = length === characters.length ? record : { ...record, message: shortened.join("") };
    if (Buffer.byteLength(JSON.stringify(candidate)) <= RECORD_BYTES - spareBytes) return candidate;
  }
}
