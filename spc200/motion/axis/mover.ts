// Shares the axes between the two tasks: a record's axes start together, when all of them are free.
import type { Reporter } from "../../events.ts";
import type { FaultCause } from "../../faults/faults.ts";
import { List } from "../../list.ts";
import { TASK_NAMES, type TaskName } from "../../names.ts";
import type { DeviceSettings } from "../../settings.ts";
import type { Axis } from "./axis.ts";
import { type Leg, StartedLegs } from "./leg.ts";
import type { Permit } from "./state.ts";
import type { AxisMove } from "./travel.ts";

export type HandMove = AxisMove & { readonly axis: Axis };

export interface MoveRequest {
  readonly task: TaskName;
  readonly legs: readonly Leg[];
  /** From the moment it starts. A request that a cut or a fault ended before that never gets them. */
  moves: readonly Leg[] | undefined;
}

/** A move to the same target needs exactly the path that is left; rounding must not make that a fault. */
const BRAKING_SLACK_MM = 0.01;

export class Mover {
  private readonly axes: readonly Axis[];
  private readonly settings: Pick<DeviceSettings, "mode" | "g25">;
  private readonly reporter: Reporter;
  /** Oldest first, so that neither task can keep an axis to itself. */
  private readonly waiting = new List<MoveRequest>();
  /** Start/Stop: the moves that were cut short, for the next START. */
  private readonly interrupted: MoveRequest[] = [];
  /** The moves of each task's latest record. */
  private readonly latest: Record<TaskName, readonly Leg[]> = { A: [], B: [] };
  private readonly started: Record<TaskName, StartedLegs>;
  private byHand: readonly HandMove[] = [];

  constructor(axes: readonly Axis[], settings: Pick<DeviceSettings, "mode" | "g25">, reporter: Reporter) {
    this.axes = axes;
    this.settings = settings;
    this.reporter = reporter;
    this.started = { A: new StartedLegs(axes), B: new StartedLegs(axes) };
  }

  /** Its legs must stay as they are until it has started, or was cut. */
  request(request: MoveRequest): void {
    this.waiting.push(request);
    this.startWhatCan();
  }

  /** A jog or a single record. It belongs to no task, so no START ever continues it. */
  requestByHand(moves: readonly HandMove[]): void {
    this.byHand = moves;
    this.startWhatCan();
  }

  get movesByHand(): boolean {
    return this.byHand.length > 0 || this.axes.some(({ move }) => move && !move.place);
  }

  /** Nothing moves, or waits to. */
  get atRest(): boolean {
    return this.waiting.length === 0 && this.byHand.length === 0 && this.axes.every((axis) => axis.atRest);
  }

  /** True while a move of the task is unfinished: waiting for an axis, under way or interrupted. */
  isBusy(task: TaskName): boolean {
    for (let i = 0; i < this.waiting.length; i++) if (this.waiting.at(i).task === task) return true;
    for (let i = 0; i < this.interrupted.length; i++) if (this.interrupted[i].task === task) return true;
    for (let i = 0; i < this.axes.length; i++) if (this.axes[i].move?.place?.task === task) return true;
    return false;
  }

  /** Once a scan. */
  update(permit: Permit): void {
    for (let i = 0; i < this.axes.length; i++) this.axes[i].monitor(permit);
    this.startWhatCan();
  }

  /** Brakes every moving axis, and drops the requests that have not started. */
  cut(): void {
    this.byHand = [];
    this.interrupted.push(...this.waiting.takeAll().filter(({ moves }) => moves));
    if (this.settings.mode === "start-stop") for (const task of TASK_NAMES) this.keep(task);
    for (const axis of this.axes) axis.cut();
  }

  /** The task's interrupted moves go on to the targets that they had. */
  resume(task: TaskName): void {
    const resumed = this.interrupted.filter((request) => request.task === task);
    for (const request of resumed) {
      this.interrupted.splice(this.interrupted.indexOf(request), 1);
      this.waiting.push(request);
    }
  }

  /** In Record Select an axis that was cut short stays so: its next target must still be absolute. */
  reset(): void {
    this.interrupted.length = 0;
    if (this.settings.mode === "start-stop") for (const axis of this.axes) axis.forgetCut();
  }

  /** An axis that has arrived may sink before the record is continued, so it is brought back too. */
  private keep(task: TaskName): void {
    // A path finds its own way back.
    const cut = this.axes.flatMap(({ move }) =>
      move?.place?.task === task && !move.setpoint ? [move as Leg] : [],
    );
    if (cut.length === 0) return;
    const unfinished = this.latest[task].some((move) => cut.includes(move));
    const arrived = this.latest[task].filter(
      ({ axis }) => unfinished && !axis.move && axis.lastTask === task,
    );
    for (const move of arrived) move.released = false;
    const moves = [...cut, ...arrived];
    this.interrupted.push({ task, legs: moves, moves });
  }

  private startWhatCan(): void {
    if (this.byHand.length > 0 && this.byHand.filter(({ axis }) => !axis.prepare()).length === 0) {
      for (const move of this.byHand) move.axis.start(move);
      this.byHand = [];
    }
    for (let i = 0; i < this.waiting.length; i++) {
      if (this.canStart(i)) this.start(this.waiting.takeAt(i--));
    }
  }

  private canStart(position: number): boolean {
    const { task, legs } = this.waiting.at(position);
    let can = true;
    for (let i = 0; i < legs.length; i++) {
      const { axis } = legs[i];
      // After G25 a task takes over its own move in flight, ahead of whoever waits.
      if (axis.move?.place?.task === task && !legs[i].setpoint) continue;
      for (let earlier = 0; earlier < position; earlier++)
        if (wants(this.waiting.at(earlier), axis)) return false;
      // Each is asked, so that their clamps open side by side.
      if (!axis.prepare(legs[i].place)) can = false;
    }
    return can;
  }

  private start(request: MoveRequest): void {
    const { task, legs, moves: resumed } = request;
    const started = this.started[task];
    const switchesOnPath = this.settings.g25 === "path";
    for (let i = 0; i < legs.length; i++) {
      const move = resumed ? resumed[i] : started.spareFor(legs[i].axis).settle(legs[i], switchesOnPath);
      const fault = (resumed ? undefined : this.lostOrigin(move)) ?? this.objection(move);
      if (fault) {
        this.reporter.raise(fault);
        return;
      }
    }
    const moves = resumed ?? started.takeSpares(legs);
    request.moves = moves;
    this.latest[task] = moves;
    for (let i = 0; i < moves.length; i++) moves[i].axis.start(moves[i]);
  }

  private lostOrigin({ axis, place, relative, setpoint }: Leg): FaultCause | undefined {
    const { wasLeft, name, servo } = axis;
    // In Start/Stop a cut move is finished before the next one begins.
    const lost = wasLeft === "by hand" || (wasLeft === "cut" && this.settings.mode === "record-select");
    if (!relative || setpoint || !lost) return undefined;
    const why =
      wasLeft === "cut" ? "the last move was cut short" : "the panel or an identification left the axis";
    const detail = `a relative move, but ${why} at ${servo.commandedMm.toFixed(2)} mm`;
    return { name: "relative-after-cut", detail, axis: name, place };
  }

  private objection(move: Leg): FaultCause | undefined {
    const { axis, targetMm, place } = move;
    if (move.setpoint) return undefined;
    const { 0: lowerMm, 1: upperMm } = axis.settings.limitsMm;
    if (targetMm < lowerMm || targetMm > upperMm) {
      const detail = `target ${targetMm.toFixed(2)} mm is beyond the limits, ${lowerMm} to ${upperMm} mm`;
      return { name: "target-beyond-limits", detail, axis: axis.name, place };
    }
    const missingMm = axis.servo.missingPathMm(move);
    if (missingMm <= BRAKING_SLACK_MM) return undefined;
    const { positionMm, speedMmS } = axis.servo;
    const detail = `at ${positionMm.toFixed(2)} mm and ${Math.abs(speedMmS).toFixed(0)} mm/s, the move to ${targetMm.toFixed(2)} mm lacks ${missingMm.toFixed(2)} mm to brake in`;
    return { name: "no-room-to-brake", detail, axis: axis.name, place };
  }
}

function wants({ legs }: MoveRequest, axis: Axis): boolean {
  for (let i = 0; i < legs.length; i++) if (legs[i].axis === axis) return true;
  return false;
}
