// Follows each axis's sums from scan to scan and from run to run: totals, daily figures, and the watch for wear.
import { figuresOf } from "../../../spc200/motion/condition/figures.ts";
import { SUM, SUM_COUNT } from "../../../spc200/motion/condition/sums.ts";
import { WEAR_NAMES, WearWatch } from "../../../spc200/motion/condition/wear-watch.ts";
import { LEARNT_NAMES, type Learnt } from "../../../spc200/motion/estimation/learnt.ts";
import type { Measurements } from "../../../spc200/motion/measurements.ts";
import { AXIS_NAMES, type AxisName, axisIndex } from "../../../spc200/names.ts";
import type { ProcessImage } from "../../../spc200/process-image.ts";
import type { Project, ProjectAxis } from "../../project/project.ts";
import type { Retention } from "../../retained/start-up.ts";
import type { StandingWarnings } from "../standing-warnings.ts";
import { basisOf, type ConditionFile, type Day } from "./condition-file.ts";
import type { AxisCondition, ConditionReport, Work } from "./condition-view.ts";

/** A run starts only half way to what was learnt, so one that has hardly moved knows less than the file. */
const RELEARNING_S = 10;

interface Followed {
  readonly name: AxisName;
  readonly settings: ProjectAxis;
  /** Of the runs before this one. */
  readonly earlier: Work;
  /** The device's, at the last look. */
  readonly sums: Float64Array;
  basis: string;
  watch: WearWatch;
  learnt: Learnt | undefined;
  hasResumed: boolean;
}

export class ConditionMonitor {
  private readonly scanMs: number;
  private readonly file: ConditionFile;
  private readonly warnings: StandingWarnings;
  private readonly followed: readonly Followed[];
  private today: Day | undefined;
  private hasNews = false;

  constructor(
    project: Project,
    measurements: Retention["measurements"],
    file: ConditionFile,
    warnings: StandingWarnings,
  ) {
    this.scanMs = project.scanMs;
    this.file = file;
    this.warnings = warnings;
    this.followed = AXIS_NAMES.flatMap((name) => {
      const settings = project.axes[name];
      if (!settings) return [];
      const basis = basisOf(settings, project.scanMs, measurements[name]);
      const { work, learnt, wear } = file.axis(name, basis);
      const watch = new WearWatch(settings, wear);
      return {
        name,
        settings,
        earlier: work,
        sums: new Float64Array(SUM_COUNT),
        basis,
        watch,
        learnt,
        hasResumed: Boolean(learnt),
      };
    });
    for (const axis of this.followed) this.showWarnings(axis);
  }

  get axes(): AxisCondition[] {
    return this.followed.map((axis) => {
      const { figures, limits, state } = axis.watch;
      return {
        axis: axis.name,
        ...totalOf(axis),
        figures,
        reference: state.reference ?? null,
        limits,
        warnings: state.standing,
      };
    });
  }

  report(): ConditionReport {
    const { today } = this;
    const days = [...this.file.days().filter(({ date }) => date !== today?.date), ...(today ? [today] : [])];
    days.sort((a, b) => a.date.localeCompare(b.date));
    return {
      axes: this.axes.map((condition) => ({
        ...condition,
        days: days.flatMap(({ date, sums: { [condition.axis]: sums } }) =>
          sums ? { date, ...workOf(sums), ...figuresOf(sums) } : [],
        ),
      })),
    };
  }

  /** About once a second. */
  observe(image: ProcessImage, date: string): void {
    for (const axis of this.followed) {
      const index = axisIndex(axis.name);
      const sums = image.conditionSums.subarray(index * SUM_COUNT, (index + 1) * SUM_COUNT);
      const growth = sums.map((sum, at) => sum - axis.sums[at]);
      if (!(growth[SUM.regulatedS] > 0 && growth.every(Number.isFinite))) continue;
      axis.sums.set(sums);
      const learnt = LEARNT_NAMES.map((name, at) => [name, image.learnt[index * LEARNT_NAMES.length + at]]);
      if (!axis.hasResumed || sums[SUM.slidingS] >= RELEARNING_S) axis.learnt = Object.fromEntries(learnt);
      this.addToDay(date, axis.name, growth);
      this.hasNews = true;
      if (axis.watch.add(growth) && this.showWarnings(axis)) this.store();
    }
  }

  /** Its figures from now on are the new reference. */
  onIdentified(name: AxisName, measurements: Measurements): void {
    const axis = this.followed.find((one) => one.name === name);
    if (!axis) return;
    axis.basis = basisOf(axis.settings, this.scanMs, measurements);
    axis.watch = new WearWatch(axis.settings);
    axis.learnt = undefined;
    axis.hasResumed = false;
    this.hasNews = true;
    this.showWarnings(axis);
  }

  /** Into the file, for its owner to save. */
  store(): void {
    if (!this.hasNews) return;
    this.hasNews = false;
    if (this.today) this.file.setDay(this.today);
    for (const axis of this.followed)
      this.file.setAxis(axis.name, axis.basis, {
        work: totalOf(axis),
        learnt: axis.learnt,
        wear: axis.watch.state,
      });
  }

  private addToDay(date: string, name: AxisName, growth: Float64Array): void {
    if (this.today?.date !== date) {
      this.store();
      this.today = this.file.day(date);
    }
    const sums = this.today.sums[name];
    this.today.sums[name] = Array.from(growth, (grown, at) => grown + (sums?.[at] ?? 0));
  }

  /** True if one has come or gone. */
  private showWarnings({ name: axis, watch: { findings } }: Followed): boolean {
    const changes = WEAR_NAMES.map((name) =>
      this.warnings.set(name, findings.find((one) => one.name === name)?.detail, axis),
    );
    return changes.includes(true);
  }
}

export function workOf(sums: ArrayLike<number>): Work {
  return { moves: sums[SUM.moves], distanceMm: sums[SUM.distanceMm], regulatedS: sums[SUM.regulatedS] };
}

function totalOf({ earlier, sums }: Followed): Work {
  const { moves, distanceMm, regulatedS } = workOf(sums);
  return {
    moves: earlier.moves + moves,
    distanceMm: earlier.distanceMm + distanceMm,
    regulatedS: earlier.regulatedS + regulatedS,
  };
}
