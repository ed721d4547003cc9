// The retained condition of the axes, and their daily sums. docs/reference/file-formats.md has the format.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { z } from "zod";
import { FIGURE_NAMES, type Figures, mapFigures } from "../../../spc200/motion/condition/figures.ts";
import { SUM_COUNT } from "../../../spc200/motion/condition/sums.ts";
import { JUDGED_PERIODS, WEAR_NAMES, type WearState } from "../../../spc200/motion/condition/wear-watch.ts";
import { LEARNT_NAMES, type Learnt } from "../../../spc200/motion/estimation/learnt.ts";
import type { Measurements } from "../../../spc200/motion/measurements.ts";
import { AXIS_NAMES, type AxisName, axisIndex } from "../../../spc200/names.ts";
import type { Project, ProjectAxis } from "../../project/project.ts";
import type { Disk } from "../../retained/disk.ts";
import { toRetained } from "../../retained/identification.ts";
import type { Retention } from "../../retained/start-up.ts";
import { SECTOR_COUNT, SECTORS_PER_PAGE, SectorFile } from "../sector-file.ts";
import type { Work } from "./condition-view.ts";

export const CONDITION_FILE = "condition.log";
const FORMAT = { format: "spc200-condition", version: 1 };
/** The second page has two sectors for each axis, and the days follow. */
const FIRST_AXIS_SECTOR = SECTORS_PER_PAGE;
const FIRST_DAY_SECTOR = 2 * SECTORS_PER_PAGE;
export const DAY_LIMIT = SECTOR_COUNT - FIRST_DAY_SECTOR;

const amount = z.number().min(0);
const sumsSchema = z.array(amount).length(SUM_COUNT);
const figuresSchema = z.array(amount.nullable()).length(FIGURE_NAMES.length);
const lifeSchema = z.object({
  basis: z.string(),
  work: z.object({ moves: amount, distanceMm: amount, regulatedS: amount }),
  learnt: z.record(z.enum(LEARNT_NAMES), z.number()).optional(),
  reference: figuresSchema.optional(),
  sums: sumsSchema,
});
const watchSchema = z.object({
  basis: z.string(),
  periods: z.array(figuresSchema).max(JUDGED_PERIODS),
  standing: z.array(z.enum(WEAR_NAMES)),
});
const daySchema = z.object({ date: z.iso.date(), sums: z.partialRecord(z.enum(AXIS_NAMES), sumsSchema) });

export type Day = z.output<typeof daySchema>;

export interface AxisRecord {
  readonly work: Work;
  /** These two hold only for the identification that they began with. */
  readonly learnt?: Learnt;
  readonly wear?: WearState;
}

/** Another with each identification, and with each change of the axis's data that would drop one. */
export function basisOf(axis: ProjectAxis, scanMs: number, measurements: Measurements | undefined): string {
  const values = toRetained(measurements ?? ({} as Measurements), axis, scanMs);
  return createHash("sha256")
    .update(JSON.stringify(values, Object.keys(values).sort()))
    .digest("hex")
    .slice(0, 8);
}

/** For the scan to start from. */
export function readLearnt(
  project: Project,
  { folder, measurements }: Retention,
): Partial<Record<AxisName, Learnt>> {
  const file = new ConditionFile(folder);
  return Object.fromEntries(
    AXIS_NAMES.map((name) => {
      const axis = project.axes[name];
      return [name, axis && file.axis(name, basisOf(axis, project.scanMs, measurements[name])).learnt];
    }),
  );
}

export class ConditionFile {
  readonly sectors: SectorFile;
  private daySectors: Map<string, number> | undefined;

  /** Only reads. Without a folder, all stays in memory. */
  constructor(folder: string | undefined, disk?: Disk) {
    this.sectors = new SectorFile(folder && join(folder, CONDITION_FILE), FORMAT, disk);
  }

  axis(name: AxisName, basis: string): AxisRecord {
    const sector = FIRST_AXIS_SECTOR + 2 * axisIndex(name);
    const [life, watch] = [this.sectors.get(sector, lifeSchema), this.sectors.get(sector + 1, watchSchema)];
    const work = life?.work ?? { moves: 0, distanceMm: 0, regulatedS: 0 };
    if (life?.basis !== basis) return { work };
    const { periods, standing } = watch?.basis === basis ? watch : { periods: [], standing: [] };
    const reference = life.reference && figuresFrom(life.reference);
    return {
      work,
      learnt: life.learnt,
      wear: { sums: life.sums, reference, periods: periods.map(figuresFrom), standing },
    };
  }

  setAxis(
    name: AxisName,
    basis: string,
    { work, learnt, wear }: AxisRecord & { readonly wear: WearState },
  ): void {
    const sector = FIRST_AXIS_SECTOR + 2 * axisIndex(name);
    const { sums, reference, periods, standing } = wear;
    this.sectors.set(sector, {
      basis,
      work,
      learnt,
      reference: reference && listOf(reference),
      sums: sums.map(rounded),
    });
    this.sectors.set(sector + 1, { basis, periods: periods.map(listOf), standing });
  }

  /** Oldest first. */
  days(): Day[] {
    return [...this.sectorsByDate().keys()].sort().map((date) => this.day(date));
  }

  day(date: string): Day {
    const sector = this.sectorsByDate().get(date);
    return (sector === undefined ? undefined : this.sectors.get(sector, daySchema)) ?? { date, sums: {} };
  }

  setDay({ date, sums }: Day): void {
    const byDate = this.sectorsByDate();
    const sector = byDate.get(date) ?? this.makeRoom(byDate);
    byDate.set(date, sector);
    const lists = Object.entries(sums).map(([axis, list]) => [axis, list.map(rounded)]);
    this.sectors.set(sector, { date, sums: Object.fromEntries(lists) });
  }

  private sectorsByDate(): Map<string, number> {
    if (this.daySectors) return this.daySectors;
    this.daySectors = new Map();
    for (let sector = FIRST_DAY_SECTOR; sector < SECTOR_COUNT; sector++) {
      const day = this.sectors.get(sector, daySchema);
      if (day) this.daySectors.set(day.date, sector);
    }
    return this.daySectors;
  }

  private makeRoom(byDate: Map<string, number>): number {
    const used = new Set(byDate.values());
    for (let sector = FIRST_DAY_SECTOR; sector < SECTOR_COUNT; sector++) if (!used.has(sector)) return sector;
    const [[oldest, sector]] = [...byDate].sort(([a], [b]) => a.localeCompare(b));
    byDate.delete(oldest);
    return sector;
  }
}

function listOf(figures: Figures): (number | null)[] {
  return FIGURE_NAMES.map((name) => figures[name] && Number(Number(figures[name].toFixed(4)).toPrecision(5)));
}

function figuresFrom(list: readonly (number | null)[]): Figures {
  return mapFigures((name) => list[FIGURE_NAMES.indexOf(name)]);
}

/** So that four axes fit a sector. */
function rounded(sum: number): number {
  return Number(Number(sum.toFixed(5)).toPrecision(7));
}
