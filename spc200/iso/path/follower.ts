// Turns a planned path into a setpoint for each axis, one stretch between exact stops at a time.
import { InterpolatedSetpoint } from "../../motion/trajectory/reference.ts";
import type { Point } from "../action.ts";
import { AXIS_COUNT } from "./geometry.ts";
import { Planner } from "./planner.ts";
import { FIELD } from "./segment-table.ts";
import { LONGEST_SMOOTHING_TICKS, Smoother } from "./smoother.ts";
import { TICK_S, Traverse } from "./traverse.ts";

/** For the way back onto the path, after a stop or after something else has moved an axis. */
const RETURN_MM_S = 50;
const TRAIL_TICKS = 2 * LONGEST_SMOOTHING_TICKS + 2;

export class Follower {
  /** By axis index, from the project zero. */
  readonly setpoints = Array.from({ length: AXIS_COUNT }, () => new InterpolatedSetpoint());
  /** Set before `advance`. */
  stepS = 0;
  /** Where the next stretch begins. */
  index = 0;

  private share = 0;
  private readonly planner: Planner;
  private readonly along: Traverse;
  private readonly wayBack: Planner;
  private readonly back: Traverse;
  private readonly smoothers = Array.from({ length: AXIS_COUNT }, () => new Smoother());
  /** Where the unsmoothed point has been, as index + share / 2. The axes are that far behind it. */
  private readonly trail = new Float64Array(TRAIL_TICKS);
  private ticks = 0;
  private smoothingTicks = 1;
  private pauseTicks = 0;
  private owedS = 0;

  constructor(planner: Planner) {
    this.planner = planner;
    this.along = new Traverse(planner.table);
    this.wayBack = new Planner(planner.limits);
    this.back = new Traverse(this.wayBack.table);
  }

  /** The segment that the axes are in. */
  get line(): number {
    const { table } = this.planner;
    table.select(Math.floor(this.placeAgo(this.smoothingTicks)));
    return table.page[table.at + FIELD.line] | 0;
  }

  rewind(): void {
    this.index = 0;
    this.share = 0;
    this.trail.fill(0);
  }

  /** The axes stand at `from`. Off the path, they first go straight to it. Those in `creepMask` creep until `endCreep`. */
  begin(from: Point, creepMask = 0): void {
    const { planner, wayBack, along } = this;
    along.creepMask = creepMask;
    this.back.creepMask = creepMask;
    along.begin(this.index, this.share);
    this.smoothingTicks = Math.round(planner.limits.smoothingS / TICK_S);
    this.trail.fill(this.index + this.share / 2);
    this.owedS = 0;
    this.stepS = 0;
    const to = from.map((mm, axis) => (planner.axisMask & (1 << axis) ? along.point[axis] : mm));
    wayBack.clear();
    wayBack.limits = planner.limits;
    wayBack.add({ kind: "segment", line: 0, from, to, speedMmS: RETURN_MM_S, corner: "exact" });
    this.back.stopped = true;
    this.pauseTicks = wayBack.table.count === 0 ? 0 : 2 * this.smoothingTicks;
    if (wayBack.table.count > 0) this.back.begin(0, 0);
    for (const [axis, smoother] of this.smoothers.entries()) {
      smoother.inputMm = from[axis];
      smoother.begin(this.smoothingTicks);
    }
    this.advance();
  }

  endCreep(axis: number): void {
    if (!(this.along.creepMask & (1 << axis))) return;
    this.along.endCreep(1 << axis);
    this.back.endCreep(1 << axis);
  }

  advance(): void {
    const { smoothers, setpoints, along, planner } = this;
    for (this.owedS += this.stepS; this.owedS > TICK_S - 1e-9; this.owedS -= TICK_S) this.tick();
    let finished = along.stopped;
    for (let axis = 0; axis < AXIS_COUNT; axis++) finished &&= smoothers[axis].standing;
    planner.table.select(along.index);
    for (let axis = 0; axis < AXIS_COUNT; axis++) {
      smoothers[axis].sinceS = this.owedS;
      smoothers[axis].sample(setpoints[axis]);
      setpoints[axis].targetMm = planner.table.page[planner.table.at + FIELD.to + axis];
      setpoints[axis].finished = finished;
    }
  }

  /** The stretch was travelled to its end. */
  pass(): void {
    this.index = this.along.index + 1;
    this.share = 0;
  }

  /** The stretch was cut short. It will go on from a little before where the axes were, so as to leave no gap. */
  interrupt(): void {
    const place = this.placeAgo(2 * this.smoothingTicks);
    this.index = Math.floor(place);
    this.share = 2 * (place - this.index);
  }

  private tick(): void {
    const { back, along, smoothers } = this;
    const returning = !back.stopped || this.pauseTicks > 0;
    if (!back.stopped) back.tick();
    else if (returning) this.pauseTicks--;
    else along.tick();
    const { point } = returning ? back : along;
    for (let axis = 0; axis < AXIS_COUNT; axis++) {
      if (this.planner.axisMask & (1 << axis)) smoothers[axis].inputMm = point[axis];
      smoothers[axis].tick();
    }
    this.ticks = (this.ticks + 1) % TRAIL_TICKS;
    this.trail[this.ticks] = along.index + along.share / 2;
  }

  private placeAgo(ticks: number): number {
    return this.trail[(this.ticks + TRAIL_TICKS - ticks) % TRAIL_TICKS];
  }
}
