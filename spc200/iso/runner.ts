// Runs an ISO program in a task: reads a whole path ahead, checks it, travels it, then does what ended it.
import type { FaultName, TaskPlace } from "../faults/faults.ts";
import { RecordFault } from "../language/operands.ts";
import type { RecordOutcome, RunnerSurroundings } from "../language/runner-surroundings.ts";
import type { Axis } from "../motion/axis/axis.ts";
import { interpolatedLeg } from "../motion/axis/leg.ts";
import type { MoveRequest } from "../motion/axis/mover.ts";
import { AXIS_NAMES, axisIndex } from "../names.ts";
import { writeBit } from "../signals.ts";
import { type Action, type Idle, IsoError, LostOriginError, type Segment } from "./action.ts";
import { interpret } from "./interpret.ts";
import { Follower } from "./path/follower.ts";
import { BeyondLimitsError, checkWithinLimits, pathLimits } from "./path/limits.ts";
import { Planner } from "./path/planner.ts";
import type { IsoProgram } from "./program.ts";

export const MOST_SEGMENTS = 200_000;
/** Working back through a segment takes a small part of the time that reading it does. */
const BRAKED_PER_BLOCK = 32;

type PathEnd = Exclude<Action, Segment | Idle> | { readonly kind: "end" };

function faultNameFor(error: IsoError): FaultName {
  if (error instanceof BeyondLimitsError) return "target-beyond-limits";
  return error instanceof LostOriginError ? "relative-after-cut" : "iso-program";
}

export class IsoRunner {
  /** The block that is being carried out. */
  line = 1;
  /** It has moved or waited, and not only computed. */
  hasWorked = false;

  private readonly device: RunnerSurroundings;
  private readonly place: TaskPlace & { program: number; line: number };
  private readonly planner: Planner;
  private readonly follower: Follower;
  /** By axis index. */
  private readonly axes: (Axis | undefined)[];
  private actions: Iterator<Action, void> | undefined = undefined;
  private pathEnd: PathEnd | undefined = undefined;
  private request: MoveRequest | undefined = undefined;
  private following = false;
  private readAtMs = -1;
  private blocksLeft = 0;
  private waitEndsMs: number | undefined = undefined;
  /** A program that has failed cannot go on: its state was left in the middle of a block. */
  private failure: IsoError | undefined = undefined;

  constructor(task: TaskPlace["task"], device: RunnerSurroundings) {
    this.device = device;
    this.place = { task, program: 0, record: 0, line: 1 };
    this.axes = AXIS_NAMES.map((name) => device.axes.find((axis) => axis.name === name));
    this.planner = new Planner(pathLimits(device.axes, device.settings.iso));
    this.follower = new Follower(this.planner);
  }

  get active(): boolean {
    return this.actions !== undefined;
  }

  /** Every run starts afresh: modes, frames and variables. */
  begin(number: number, program: IsoProgram): void {
    const { settings, image, axes } = this.device;
    this.end();
    this.place.program = number;
    this.actions = interpret(program, {
      settings: settings.iso,
      axes: axes.map(({ name }) => name),
      memory: image,
      commandedMm: (name) => this.axes[axisIndex(name)]?.servo.commandedMm ?? 0,
      movedByHand: (name) => this.axes[axisIndex(name)]?.wasLeft === "by hand",
    });
    this.line = 1;
    this.hasWorked = false;
  }

  end(): void {
    this.actions = undefined;
    this.pathEnd = undefined;
    this.request = undefined;
    this.following = false;
    this.waitEndsMs = undefined;
    this.failure = undefined;
    this.planner.clear();
    this.follower.rewind();
  }

  halt(): void {
    if (this.following) this.follower.interrupt();
    this.following = false;
    this.request = undefined;
  }

  resume(haltedMs: number): void {
    if (this.waitEndsMs !== undefined) this.waitEndsMs += haltedMs;
  }

  passM00(): void {
    this.pathEnd = undefined;
  }

  /** "next": a path and what ended it are done. */
  run(): RecordOutcome {
    const pathEnd = this.pathEnd ?? this.readAhead();
    if (!pathEnd || !this.travel()) return "waiting";
    if (pathEnd.kind === "end") return "ended";
    this.line = pathEnd.line;
    if (pathEnd.kind === "synchronise") return "synchronise";
    if (pathEnd.kind === "outputs") {
      for (const { pin, level } of pathEnd.changes) writeBit(this.device.image.outputs, pin, level);
    } else if (pathEnd.kind === "dwell") {
      const { nowMs } = this.device.clock;
      this.waitEndsMs ??= nowMs + pathEnd.durationMs;
      if (nowMs < this.waitEndsMs - 1e-3) return "waiting";
      this.waitEndsMs = undefined;
      this.hasWorked = true;
    }
    this.pathEnd = undefined;
    return "next";
  }

  private readAhead(): PathEnd | undefined {
    try {
      if (this.failure) throw this.failure;
      const { clock, settings } = this.device;
      // Short paths can end several times in one scan, and share its blocks.
      if (clock.nowMs !== this.readAtMs) this.blocksLeft = settings.recordsPerScan;
      this.readAtMs = clock.nowMs;
      for (; this.blocksLeft > 0 && !this.pathEnd; this.blocksLeft--) {
        const action = this.actions?.next().value ?? { kind: "end" };
        if (action.kind === "segment") this.add(action);
        else if (action.kind !== "idle") this.pathEnd = action;
      }
      return this.pathEnd;
    } catch (error) {
      if (!(error instanceof IsoError)) throw error;
      this.failure = error;
      this.line = error.line;
      throw new RecordFault(faultNameFor(error), error.message.replace(/\.$/, ""));
    }
  }

  private add(segment: Segment): void {
    const { planner, device } = this;
    checkWithinLimits(segment, device.settings.axes);
    // An identification or an M37 may have changed them.
    if (planner.table.count === 0) planner.limits = pathLimits(device.axes, device.settings.iso);
    if (planner.table.count === MOST_SEGMENTS) {
      const remedy = "End the loop, or break the path with a dwell.";
      throw new IsoError(`The path has more than ${MOST_SEGMENTS} segments. ${remedy}`, segment.line);
    }
    planner.add(segment);
    device.onSegment?.(segment);
  }

  /** True once the whole path is behind the axes. */
  private travel(): boolean {
    const { planner, follower, device } = this;
    if (planner.table.count === 0) return true;
    if (!planner.brakeInTime(BRAKED_PER_BLOCK * device.settings.recordsPerScan)) return false;
    if (this.request && !this.follow(this.request)) return false;
    if (follower.index < planner.table.count) {
      this.claimAxes();
      return false;
    }
    planner.clear();
    follower.rewind();
    return true;
  }

  private claimAxes(): void {
    const { planner, follower, device } = this;
    // A flat contour never moves the axis that holds its height, but that one may have sunk or been jogged.
    for (const { index, lastTask, servo, settings } of device.axes) {
      const offMm = Math.abs(servo.commandedMm - planner.table.startMm(index));
      if (lastTask === this.place.task && offMm > settings.toleranceMm) planner.axisMask |= 1 << index;
    }
    const legs = device.axes
      .filter(({ index }) => planner.axisMask & (1 << index))
      .map((axis) => interpolatedLeg(axis, follower.setpoints[axis.index], this.place));
    const request = { task: this.place.task, legs, moves: undefined };
    this.request = request;
    device.mover.request(request);
    this.follow(request);
  }

  private beginStretch(): void {
    const from = this.axes.map((axis) => axis?.servo.commandedMm ?? 0);
    const creeping = this.device.axes.filter(
      ({ move, travel }) => travel.stage === "creeping" && move?.place === this.place,
    );
    this.follower.begin(
      from,
      creeping.reduce((mask, { index }) => mask | (1 << index), 0),
    );
  }

  /** True once the axes have arrived at the stretch's end. */
  private follow({ moves }: MoveRequest): boolean {
    const { follower } = this;
    if (!moves) return false;
    if (this.following) {
      follower.stepS = moves[0].axis.channel.stepS;
      for (let i = 0; i < moves.length; i++)
        if (moves[i].axis.travel.stage !== "creeping") follower.endCreep(moves[i].axis.index);
      follower.advance();
    } else this.beginStretch();
    this.following = true;
    this.line = follower.line;
    this.place.line = this.line;
    for (let i = 0; i < moves.length; i++) if (!moves[i].released) return false;
    follower.pass();
    this.following = false;
    this.request = undefined;
    this.hasWorked = true;
    return true;
  }
}
