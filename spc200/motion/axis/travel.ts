// One move on its way: hands the servo its profile, starts it anew where need be, and says when it is over.
import type { FaultFinding, FaultName, TaskPlace } from "../../faults/faults.ts";
import type { MoveShape, QualityClass } from "../../language/instruction.ts";
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import { hardestBrakingMmS2 } from "../control/run-on-limit.ts";
import type { Monitoring } from "../monitoring/monitoring.ts";
import type { MoveOrder, Servo } from "../servo.ts";
import type { InterpolatedSetpoint } from "../trajectory/reference.ts";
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

const AT_RANGE_END = "read the end of its range, as with a broken sensor wire, and did not start";

export interface AxisMove extends MoveOrder {
  readonly qualityClass: QualityClass;
  /** Left out: a move from the panel, which belongs to no task. */
  readonly place?: TaskPlace;
  /** It runs toward a limit for as long as a button is held, so ending short of that is no cut. */
  readonly isJog?: boolean;
  /** G25: the point, or NaN, and the way (±1) in which the axis passes it. */
  readonly switchMm?: number;
  readonly switchDirection?: number;
  /** The axis is part of a path, and follows this in place of a profile of its own. */
  readonly setpoint?: InterpolatedSetpoint;
  /** The program may go on: the move is done, or has passed its switch point. */
  released: boolean;
}

export class Travel {
  /** "braking": it will start anew from where it stops. On a path, it is for the setpoint's owner to creep. */
  stage: "creeping" | "full" | "braking" = "full";
  elapsedS = 0;
  readonly arrival: Arrival;

  private readonly settings: AxisSettings;
  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly monitoring: Monitoring;
  private readonly gentler = {
    targetMm: 0,
    shape: "fastest" as MoveShape,
    speedMmS: 0,
    accelMmS2: 0,
    decelMmS2: 0,
  };
  private startMm = 0;
  private started = false;
  private restarts = 0;
  /** When the move's present profile began. */
  private profileStartS = 0;

  constructor(settings: AxisSettings, servo: Servo, channel: AxisChannel, monitoring: Monitoring) {
    this.settings = settings;
    this.servo = servo;
    this.channel = channel;
    this.monitoring = monitoring;
    this.arrival = new Arrival(settings);
  }

  begin(move: AxisMove): void {
    const { servo } = this;
    this.elapsedS = 0;
    this.startMm = servo.positionMm;
    this.started = false;
    this.restarts = 0;
    this.profileStartS = 0;
    this.arrival.begin(move.qualityClass);
    this.monitoring.moveStarted();
    const { direction, offEndStop } = this.monitoring.stall;
    // A lifted load is slow to follow a valve that is still on trial, and a path cannot start anew.
    const mayStick = offEndStop !== 0 || (move.setpoint !== undefined && this.settings.angleDeg !== 0);
    const creeps = !direction.proven && mayStick && servo.phase === "holding";
    this.stage = servo.phase === "braking" ? "braking" : creeps ? "creeping" : "full";
    if (this.stage === "braking") return;
    if (move.setpoint) servo.follow(move.setpoint);
    else
      servo.move(creeps ? { ...move, speedMmS: Math.min(move.speedMmS, CREEP_MM_S) } : this.spareEnd(move));
  }

  /** Once a scan. Undefined while the move goes on. */
  update(move: AxisMove): "done" | FaultFinding | undefined {
    const { servo, settings } = this;
    this.elapsedS += this.channel.stepS;
    const heldUp = move.setpoint ? this.watchPath() : this.replan(move);
    if (heldUp) return heldUp;
    this.started ||= Math.abs(servo.positionMm - this.startMm) > STARTED_MM;
    // While it brakes, the servo's commanded position is not the move's target.
    if (this.stage === "braking") return undefined;
    const { switchMm = Number.NaN, switchDirection = 0 } = move;
    // A closed contour passes through its own end.
    const onPath = move.setpoint !== undefined && servo.phase === "moving";
    const done = !onPath && !this.monitoring.intervening && this.arrival.update(servo, this.channel);
    if (done || (servo.positionMm - switchMm) * switchDirection >= 0) move.released = true;
    if (done) return "done";
    return settings.timeoutS > 0 && this.elapsedS > settings.timeoutS ? this.checkTimeouts(move) : undefined;
  }

  /** The other axes cannot wait for one that was held up, and it must not leap after them. */
  private watchPath(): FaultFinding | undefined {
    const { servo } = this;
    const { offEndStop, freedBehindMm } = this.monitoring.stall;
    if (servo.phase === "moving") this.profileStartS = this.elapsedS;
    const hasLeft = offEndStop === 0 && Math.abs(servo.positionMm - this.startMm) >= PATH_CREEP_MM;
    if (this.stage === "creeping" && hasLeft) this.stage = "full";
    if (freedBehindMm <= PATH_BEHIND_MM) return undefined;
    const detail = `the axis stuck at ${servo.positionMm.toFixed(2)} mm until it was ${freedBehindMm.toFixed(2)} mm off the path`;
    return { name: "following-error", detail };
  }

  private replan(move: AxisMove): undefined {
    const { servo, monitoring } = this;
    const { offEndStop, freedBehindMm } = monitoring.stall;
    if (this.stage === "creeping") {
      if (offEndStop !== 0) return;
      this.stage = "full";
      if (servo.phase === "moving") this.beginProfile(move);
    } else if (this.stage === "braking") {
      if (servo.phase === "holding" && !monitoring.intervening) this.beginProfile(move);
    } else if (freedBehindMm > RESTART_BEHIND_MM && freedBehindMm > RESTART_BEHIND_S * move.speedMmS) {
      // Past its G25 point the next record may take the move over, and count from its commanded position.
      if (move.released || this.restarts++ >= MOST_RESTARTS) return;
      this.stage = "braking";
      servo.brake();
    }
  }

  private beginProfile(move: AxisMove): void {
    this.stage = "full";
    this.profileStartS = this.elapsedS;
    this.servo.move(this.spareEnd(move));
  }

  /** Over a link, a move approaches an end gently. */
  private spareEnd(move: AxisMove): MoveOrder {
    const { servo, settings } = this;
    // A move that takes over in flight may need all its braking.
    if (this.channel.linkCycleS === 0 || Math.abs(servo.referenceMmS) > 2 * CREEP_MM_S) return move;
    const targetMm = move.targetMm + settings.zeroMm;
    const roomMm = move.targetMm > servo.positionMm ? settings.strokeMm - targetMm : targetMm;
    const mostMmS2 = hardestBrakingMmS2(roomMm, this.channel, servo.modelled);
    const { gentler } = this;
    gentler.targetMm = move.targetMm;
    gentler.shape = move.shape;
    gentler.speedMmS = move.speedMmS;
    gentler.accelMmS2 = move.accelMmS2;
    gentler.decelMmS2 = Math.min(move.decelMmS2, mostMmS2);
    return gentler;
  }

  private checkTimeouts({ setpoint }: AxisMove): FaultFinding | undefined {
    const { servo, settings } = this;
    // A very slow or very short move may not have asked for that much travel yet.
    const shouldHaveStarted = Math.abs(servo.referenceMm - this.startMm) > 3 * STARTED_MM;
    // On a path, an axis may have nothing to do for as long as the program likes.
    if (!setpoint && !this.started && shouldHaveStarted && !this.arrival.entered)
      return this.timedOut(
        "not-started",
        this.monitoring.stall.offEndStop === 0 ? "did not start" : AT_RANGE_END,
      );
    if (this.elapsedS <= this.profileStartS + servo.plannedS + settings.timeoutS) return undefined;
    return this.timedOut("positioning-timeout", `was not within ±${settings.toleranceMm} mm`);
  }

  private timedOut(name: FaultName, what: string): FaultFinding {
    const { commandedMm, positionMm } = this.servo;
    const detail = `${what} after ${this.elapsedS.toFixed(2)} s; target ${commandedMm.toFixed(2)} mm, position ${positionMm.toFixed(2)} mm`;
    return { name, detail };
  }
}
