// One axis, from the start of an ordered move to its end: done, timed out or cut short.
import type { MoveReport, Reporter } from "../../events.ts";
import { FAULT_KINDS, type FaultCause, type FaultName, type TaskPlace } from "../../faults.ts";
import type { QualityClass } from "../../language/instruction.ts";
import { type AxisName, axisIndex, type TaskName } from "../../names.ts";
import type { AxisSettings } from "../../settings.ts";
import { AxisChannel } from "../channel.ts";
import { type Finding, Monitoring } from "../monitoring/monitoring.ts";
import type { Guide } from "../reference.ts";
import { type MoveOrder, Servo } from "../servo.ts";
import { Arrival } from "./arrival.ts";

/** An axis has started once it is this far from where it stood; less could be play or noise. */
const STARTED_MM = 0.2;
/** The first move off an end stop creeps until the piston follows: it may be pressed there, or have no air yet. */
export const CREEP_MM_S = 15;
/** A piston that comes free this far behind its reference would race after it, so its move starts anew. */
const RESTART_BEHIND_MM = 2;
const RESTART_BEHIND_S = 0.08;
const PATH_BEHIND_MM = 5;
const PATH_CREEP_MM = 1;
/** Each one puts the positioning timeout off. */
const MOST_RESTARTS = 3;

export interface AxisMove extends MoveOrder {
  readonly qualityClass: QualityClass;
  /** Left out: a move from the panel, which belongs to no task. */
  readonly place?: TaskPlace;
  /** G25: the point, and the way (±1) in which the axis passes it. */
  readonly switchPoint?: { readonly mm: number; readonly direction: number };
  /** The axis is part of a path, and follows this in place of a profile of its own. */
  readonly guide?: Guide;
  /** The program may go on: the move is done, or has passed its switch point. */
  released: boolean;
}

export class Axis {
  readonly name: AxisName;
  readonly index: number;
  readonly settings: AxisSettings;
  readonly channel = new AxisChannel();
  readonly servo: Servo;
  /** The move that is under way. */
  move: AxisMove | undefined;
  /** Its last move was cut short, so the host no longer knows what a relative one would count from. */
  wasCut = false;
  /** The last task to move it. The panel's moves do not count. */
  lastTask: TaskName | undefined;
  /** The identification run drives the axis: no move may start, and only the sensor is supervised. */
  identifying = false;
  /** On a path, it is for the guide's owner to slow down. */
  creeping = false;

  /** A stage B fault that supervision found. The regulator stays off until it is acknowledged. */
  shutOffBy: FaultCause | undefined;
  readonly monitoring: Monitoring;

  private readonly reporter: Reporter;
  private readonly arrival: Arrival;
  private elapsedS = 0;
  private startMm = 0;
  private started = false;
  private restarting = false;
  private restarts = 0;
  /** When the move's present profile began. */
  private profileStartS = 0;

  constructor(name: AxisName, settings: AxisSettings, scanMs: number, reporter: Reporter) {
    this.name = name;
    this.index = axisIndex(name);
    this.settings = settings;
    this.reporter = reporter;
    this.servo = new Servo(settings, scanMs, this.channel);
    this.arrival = new Arrival(settings);
    this.monitoring = new Monitoring(settings, scanMs, this.servo, this.channel);
  }

  get free(): boolean {
    return (
      !this.identifying &&
      !this.monitoring.intervening &&
      this.move === undefined &&
      this.servo.phase === "holding"
    );
  }

  start(move: AxisMove): void {
    if (this.move) this.end(this.move, "switched");
    this.move = move;
    this.lastTask = move.place?.task ?? this.lastTask;
    this.wasCut = false;
    this.elapsedS = 0;
    this.startMm = this.servo.positionMm;
    this.started = false;
    this.arrival.begin(move.qualityClass);
    this.monitoring.moveStarted();
    const { direction, offEndStop } = this.monitoring.stall;
    // A lifted load is slow to follow a valve that is still on trial, and a path cannot start anew.
    const mayStick = offEndStop !== 0 || (move.guide !== undefined && this.settings.angleDeg !== 0);
    this.creeping = !direction.proven && mayStick && this.servo.phase === "holding";
    this.restarting = this.servo.phase === "braking";
    this.restarts = 0;
    this.profileStartS = 0;
    if (this.restarting) return;
    if (move.guide) this.servo.follow(move.guide);
    else this.servo.move(this.creeping ? { ...move, speedMmS: Math.min(move.speedMmS, CREEP_MM_S) } : move);
  }

  cut(): void {
    if (!this.move) return;
    this.end(this.move, "cut");
    this.wasCut = true;
    if (this.servo.phase === "off") return;
    this.servo.brake();
    this.monitoring.moveCut();
  }

  /** Once a scan, after the sensor was read. */
  supervise(): void {
    const finding = this.monitoring.check(this.identifying, this.move !== undefined);
    if (finding && !this.shutOffBy) this.raise(finding);
    if (!this.move) return;
    this.elapsedS += this.channel.stepS;
    if (this.move.guide) this.watchPath();
    else this.replan(this.move);
    if (!this.move) return;
    this.started ||= Math.abs(this.servo.positionMm - this.startMm) > STARTED_MM;
    // While it brakes, the servo's commanded position is not the move's target.
    if (this.restarting) return;
    const { switchPoint } = this.move;
    // A closed contour passes through its own end.
    const onPath = this.move.guide !== undefined && this.servo.phase === "moving";
    const done = !onPath && !this.monitoring.intervening && this.arrival.update(this.servo, this.channel);
    if (done || (switchPoint && (this.servo.positionMm - switchPoint.mm) * switchPoint.direction >= 0)) {
      this.move.released = true;
    }
    if (done) this.end(this.move, "done");
    else if (this.settings.timeoutS > 0 && this.elapsedS > this.settings.timeoutS)
      this.checkTimeouts(this.move);
  }

  /** At the end of each scan. */
  regulate(): void {
    this.monitoring.regulate();
  }

  /** The other axes cannot wait for one that was held up, and it must not leap after them. */
  private watchPath(): void {
    const { servo } = this;
    if (servo.phase === "moving") this.profileStartS = this.elapsedS;
    this.creeping &&=
      this.monitoring.stall.offEndStop !== 0 || Math.abs(servo.positionMm - this.startMm) < PATH_CREEP_MM;
    const behindMm = this.monitoring.stall.freedBehindMm;
    if (behindMm <= PATH_BEHIND_MM) return;
    const detail = `the axis stuck at ${servo.positionMm.toFixed(2)} mm until it was ${behindMm.toFixed(2)} mm off the path`;
    this.raise({ name: "following-error", detail });
  }

  private replan(move: AxisMove): void {
    const { servo } = this;
    const { stall } = this.monitoring;
    if (this.creeping) {
      this.creeping = stall.offEndStop !== 0;
      if (!this.creeping && servo.phase === "moving") this.beginProfile(move);
    } else if (this.restarting) {
      this.restarting = servo.phase !== "holding" || this.monitoring.intervening;
      if (!this.restarting) this.beginProfile(move);
    } else if (
      stall.freedBehindMm > RESTART_BEHIND_MM &&
      stall.freedBehindMm > RESTART_BEHIND_S * move.speedMmS
    ) {
      // Past its G25 point the next record may take the move over, and count from its commanded position.
      this.restarting = !move.released && this.restarts++ < MOST_RESTARTS;
      if (this.restarting) servo.brake();
    }
  }

  private beginProfile(move: AxisMove): void {
    this.profileStartS = this.elapsedS;
    this.servo.move(move);
  }

  private raise(finding: Finding): void {
    const cause = { ...finding, axis: this.name, place: this.move?.place };
    if (FAULT_KINDS[finding.name].stage === "B") {
      this.shutOffBy = cause;
      this.servo.switchOff();
    }
    this.reporter.raise(cause);
    // An axis that was only holding gives up its place too, or it would leap back to it.
    this.servo.brake();
  }

  private checkTimeouts(move: AxisMove): void {
    // A very slow or very short move may not have asked for that much travel yet.
    const shouldHaveStarted = Math.abs(this.servo.referenceMm - this.startMm) > 3 * STARTED_MM;
    // On a path, an axis may have nothing to do for as long as the program likes.
    if (!move.guide && !this.started && shouldHaveStarted && !this.arrival.entered)
      this.fail("not-started", "did not start", move);
    else if (this.elapsedS > this.profileStartS + this.servo.plannedS + this.settings.timeoutS) {
      this.fail("positioning-timeout", `was not within ±${this.settings.toleranceMm} mm`, move);
    }
  }

  private fail(name: FaultName, what: string, { place }: AxisMove): void {
    const targetMm = this.servo.commandedMm;
    const detail = `${what} after ${this.elapsedS.toFixed(2)} s; target ${targetMm.toFixed(2)} mm, position ${this.servo.positionMm.toFixed(2)} mm`;
    this.reporter.raise({ name, detail, axis: this.name, place });
  }

  private end({ place, targetMm, guide }: AxisMove, outcome: MoveReport["outcome"]): void {
    this.move = undefined;
    if (!place) {
      // The host knows nothing of this move, so a relative one of its own would count from the wrong place.
      this.wasCut = true;
      return;
    }
    this.reporter.report({
      kind: "move",
      task: place.task,
      record: place.record,
      axis: this.name,
      outcome,
      ...(place.line && { line: place.line }),
      targetMm: guide?.targetMm ?? targetMm,
      positionMm: this.servo.positionMm,
      durationMs: Math.round(this.elapsedS * 1000),
    });
  }
}
