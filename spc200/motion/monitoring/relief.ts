// Lets off the force that has built up on a piston, by working the valve the other way.
import type { AxisSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import { openingVolts } from "../model.ts";
import type { Servo } from "../servo.ts";
import type { EstimatedForce } from "./estimated-force.ts";
import type { RunawayGuard } from "./runaway-guard.ts";

const QUICK_OPENING = 0.6;
/** A gentle opening passes the air for this speed, so a small valve on a big cylinder opens wider. */
const GENTLE_FLOW_MM_S = 400;
const LEAST_GENTLE_OPENING = 0.15;
const MOST_GENTLE_OPENING = 0.4;
/** From here on the pull is gentle, so that the piston leaves an obstacle slowly. */
const GENTLE_BELOW_SHARE = 0.1;
/** Far enough past the balance to beat friction and the estimate's error. */
const PULL_SHARE = 0.55;
/** The estimate knows nothing of the force that was accelerating the load when it struck. */
const PULL_SHARE_AFTER_IMPACT = 0.85;
const STOPPING_SHARE_OF_PUSH = 0.3;
const LEAKED_SHARE_OF_PUSH = 0.2;
/** Near an end stop one chamber is tiny. It gets no more than this many times its volume of air a second. */
const MOST_FILLS_PER_S = 8;
const LONGEST_S = 0.6;
const LONGEST_UNDOING_S = 0.1;

export class Relief {
  /** pulling: until the piston answers. balancing: until the estimated force is gone. undoing: until a runaway's is. */
  phase: "idle" | "pulling" | "balancing" | "undoing" = "idle";
  /** The piston moved with the valve (1) or against it (−1), so there is air and the sensor works. Else 0. */
  answer = 0;
  readonly gentleOpening: number;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly force: EstimatedForce;
  private readonly guard: RunawayGuard;
  private readonly answerMm: number;
  private readonly zeroMm: number;
  /** The way in which the valve is worked. */
  private direction = 0;
  private goalShare = 0;
  private startMm = 0;
  private elapsedS = 0;

  constructor(
    settings: AxisSettings,
    servo: Servo,
    channel: AxisChannel,
    force: EstimatedForce,
    guard: RunawayGuard,
  ) {
    this.guard = guard;
    this.servo = servo;
    this.channel = channel;
    this.force = force;
    this.answerMm = Math.max(0.1, settings.strokeMm / 4000);
    this.zeroMm = settings.zeroMm;
    const opening = GENTLE_FLOW_MM_S / servo.modelled.flowSpeedMmS;
    this.gentleOpening = Math.min(Math.max(opening, LEAST_GENTLE_OPENING), MOST_GENTLE_OPENING);
  }

  private begin(phase: "pulling" | "balancing" | "undoing", pushed: number = this.force.forceShare): void {
    this.phase = phase;
    this.answer = 0;
    this.goalShare = phase === "pulling" ? PULL_SHARE : 0;
    this.direction = pushed > 0 ? -1 : 1;
    this.startMm = this.servo.positionMm;
    this.elapsedS = 0;
  }

  pullOff(pushed: number, struck: boolean): void {
    this.begin("pulling", pushed);
    if (struck) this.goalShare = PULL_SHARE_AFTER_IMPACT;
  }

  /** Some of a long push has leaked away, and taking all of it back would pull the piston off its place. */
  letOff(): void {
    this.begin("balancing");
    this.goalShare = -LEAKED_SHARE_OF_PUSH * Math.abs(this.force.forceShare);
  }

  /** Takes back a push that has set the piston moving, and a little more to stop it. */
  takeBack(): void {
    this.begin("balancing");
    this.goalShare = STOPPING_SHARE_OF_PUSH * Math.abs(this.force.forceShare);
  }

  /** The valve works the wrong way round, so opening it toward a runaway takes that force away. */
  undo(): void {
    const { tracker, fullMmS2 } = this.guard;
    this.force.forget();
    this.begin("undoing", -tracker.accelMmS2);
    // Should the verdict be wrong, this bounds what is added.
    this.goalShare = Math.abs(tracker.accelMmS2) / fullMmS2;
  }

  update(): void {
    this.elapsedS += this.channel.stepS;
    const gainedShare = this.force.forceShare * this.direction;
    if (this.phase === "undoing") {
      const gone = this.guard.tracker.dueMmS2 * this.direction <= 0;
      if (gone || gainedShare >= this.goalShare || this.elapsedS > LONGEST_UNDOING_S) this.phase = "idle";
    } else if (this.phase === "balancing") {
      // A piston that gives way has lost its force sooner than the estimate says.
      const gaveWay =
        this.goalShare <= 0 && (this.servo.positionMm - this.startMm) * this.direction > this.answerMm;
      if (gaveWay || gainedShare >= this.goalShare || this.elapsedS > LONGEST_S) this.phase = "idle";
    } else if (Math.abs(this.servo.positionMm - this.startMm) > this.answerMm) {
      this.answer = Math.sign(this.servo.positionMm - this.startMm) * this.direction;
      this.phase = "idle";
    } else if (gainedShare >= this.goalShare || this.elapsedS > LONGEST_S) {
      this.begin("balancing");
    }
  }

  /** Overwrites the regulator's voltage. */
  drive(): void {
    const { strokeMm, deadLengthMm, flowSpeedMmS } = this.servo.modelled;
    const nearBalance = this.force.forceShare * this.direction > -GENTLE_BELOW_SHARE;
    const atMm = this.servo.positionMm + this.zeroMm;
    const shortestMm = deadLengthMm + Math.max(Math.min(atMm, strokeMm - atMm), 0);
    const opening = Math.min(
      this.phase === "pulling" && nearBalance ? this.gentleOpening : QUICK_OPENING,
      (MOST_FILLS_PER_S * shortestMm) / flowSpeedMmS,
    );
    this.channel.valveVolts = openingVolts(
      this.servo.modelled,
      this.direction * (this.phase === "undoing" ? 1 : opening),
    );
  }
}
