// One axis and its state: switched on and off, moved, stopped, clamped, and shut off by a fault.
import type { MoveReport, Refilled, Reporter } from "../../events.ts";
import {
  FAULT_KINDS,
  type FaultCause,
  type FaultFinding,
  type FaultName,
  type TaskPlace,
} from "../../faults/faults.ts";
import { type AxisName, axisIndex, type TaskName } from "../../names.ts";
import type { AxisSettings } from "../../settings.ts";
import { AxisChannel, sensorFault } from "../channel.ts";
import { ConditionMeter } from "../condition/meter.ts";
import { Monitoring } from "../monitoring/monitoring.ts";
import { Servo } from "../servo.ts";
import type { Tuning } from "../tuning.ts";
import { Clamp, type ClampDemand } from "./clamp.ts";
import { LoadTakeUp } from "./load-take-up.ts";
import { type AxisState, type MoveOutcome, type Permit, stepTo } from "./state.ts";
import { type AxisMove, Travel } from "./travel.ts";

/** Samples that have not agreed by then never will. */
const LONGEST_ACQUIRING_S = 0.5;

export class Axis {
  readonly name: AxisName;
  readonly index: number;
  readonly settings: AxisSettings;
  readonly channel = new AxisChannel();
  readonly servo: Servo;
  readonly monitoring: Monitoring;
  readonly travel: Travel;
  readonly meter: ConditionMeter;
  readonly clamp: Clamp | undefined;
  readonly lastMove = { outcome: "none" as MoveOutcome, targetMm: Number.NaN, durationMs: Number.NaN };

  private readonly reporter: Reporter;
  private readonly ended: Refilled<"move">;
  private current: AxisState = "Disabled";
  private permit: Permit = "off";
  private underWay: AxisMove | undefined = undefined;
  private left: "on target" | "cut" | "by hand" = "on target";
  private task: TaskName | undefined = undefined;
  /** The stage B faults since the last acknowledgement. */
  private readonly errors: FaultName[] = [];
  /** For how long the regulator has been waiting for samples. Negative: it is not. */
  private acquiringS = -1;

  constructor(name: AxisName, settings: AxisSettings, scanMs: number, reporter: Reporter, tuning?: Tuning) {
    this.name = name;
    this.index = axisIndex(name);
    this.settings = settings;
    this.reporter = reporter;
    this.ended = {
      kind: "move",
      task: "A",
      record: 0,
      axis: name,
      outcome: "done",
      targetMm: 0,
      positionMm: 0,
      durationMs: 0,
    };
    this.servo = new Servo(settings, scanMs, this.channel, tuning);
    this.monitoring = new Monitoring(settings, scanMs, this.servo, this.channel);
    this.travel = new Travel(settings, this.servo, this.channel, this.monitoring);
    this.meter = new ConditionMeter(this.servo, this.channel, this.travel.arrival);
    const load = new LoadTakeUp(settings, this.servo, this.channel, this.monitoring.guard.tracker);
    this.clamp = settings.clamp && new Clamp(settings.clamp, load, this.servo, this.channel);
  }

  get state(): AxisState {
    return this.current;
  }

  get move(): AxisMove | undefined {
    return this.underWay;
  }

  /** How its last move left it. Unless on target, the host no longer knows what a relative move would count from. */
  get wasLeft(): typeof this.left {
    return this.left;
  }

  /** The last task to move it. The panel's moves do not count. */
  get lastTask(): TaskName | undefined {
    return this.task;
  }

  /** It is neither moving nor about to. */
  get atRest(): boolean {
    return this.current === "Standstill" || this.current === "Disabled" || this.current === "ErrorStop";
  }

  /** It still needs its regulator, though it may no longer move. */
  get stopping(): boolean {
    return this.current === "Stopping" || this.awaitsOwnClamp;
  }

  private get awaitsOwnClamp(): boolean {
    return this.clamp?.isOurs === true && !this.clamp.holds;
  }

  /** The position is the last good reading, or a false one. */
  get sensorInDoubt(): boolean {
    if (!this.servo.sensing || this.monitoring.sensor.frozen || sensorFault(this.channel)) return true;
    for (let i = 0; i < this.errors.length; i++) if (this.errors[i].startsWith("sensor-")) return true;
    return false;
  }

  hasError(name: FaultName): boolean {
    return this.errors.includes(name);
  }

  /** A stage B fault whose cause monitoring can still see. The others show again only once the axis regulates. */
  lastingError(): FaultCause | undefined {
    const finding = this.monitoring.lasting(this.errors);
    return finding && { ...finding, axis: this.name };
  }

  /** At the start of each scan, once the drive has filled the channel. */
  sense(): void {
    this.servo.sense();
    this.monitoring.sense(this.underWay !== undefined || this.current === "Identifying");
  }

  /** Once a scan, after the inputs. */
  monitor(permit: Permit): void {
    this.permit = permit;
    this.letGo();
    const finding = this.monitoring.check(this.current, this.underWay !== undefined);
    if (finding) this.raise(finding);
    const move = this.underWay;
    if ((move || this.current === "Identifying") && this.clamp && this.clamp.state !== "open")
      this.raise({ name: "clamped", detail: "the host shut the clamp during the move" });
    else if (move) {
      const outcome = this.travel.update(move);
      if (outcome === "done") this.end(move, "done");
      else if (outcome) this.raise(outcome);
    }
  }

  /** At the end of each scan. */
  regulate(): void {
    const { clamp } = this;
    if (clamp?.state === "releasing") this.monitoring.expectLoad();
    this.monitoring.regulate();
    if (this.servo.phase === "off" && this.wantsRegulator) this.acquire();
    else this.acquiringS = -1;
    if (clamp) {
      clamp.update(this.clampDemand());
      if (!this.monitoring.loop.late) clamp.drive();
      this.channel.clampReleased = clamp.released;
    }
    if (this.current === "Standstill" || this.current === "Stopping") this.settle();
    this.meter.update(this.underWay !== undefined);
  }

  /** Asks for the axis, in every scan until it is true that a move may start. It releases the clamp. */
  prepare(place?: TaskPlace): boolean {
    const { clamp, settings } = this;
    if (this.current !== "Standstill") return false;
    if (!clamp) return true;
    clamp.request();
    if (clamp.state === "open" && this.servo.phase === "holding") return true;
    if (settings.timeoutS > 0 && clamp.withheldS > settings.timeoutS) {
      const detail = `the host had not released the clamp after ${clamp.withheldS.toFixed(2)} s`;
      this.reporter.raise({ name: "clamped", detail, axis: this.name, place });
    }
    return false;
  }

  /** Once `prepare` is true; or in flight, to take the present move over. */
  start(move: AxisMove): void {
    if (this.underWay) this.report(this.underWay, "switched");
    this.enter(move.setpoint ? "SynchronizedMotion" : "DiscreteMotion");
    this.underWay = move;
    this.task = move.place?.task ?? this.task;
    this.left = move.place ? "on target" : "by hand";
    this.lastMove.outcome = move.isJog ? "none" : "running";
    this.travel.begin(move);
  }

  cut(): void {
    const move = this.underWay;
    if (!move) return;
    if (move.place) this.left = "cut";
    if (this.servo.phase !== "off") {
      this.servo.brake();
      this.monitoring.moveCut();
    }
    this.end(move, "cut");
  }

  /** Start/Stop's reset: a program that begins anew does not count from a move that was cut. */
  forgetCut(): void {
    if (this.left === "cut") this.left = "on target";
  }

  beginIdentification(): void {
    this.enter("Identifying");
    this.lastMove.outcome = "none";
  }

  /** The run leaves the servo switched on. `home`: it has brought the axis back to where it stood. */
  endIdentification(home: boolean): void {
    if (home) this.monitoring.trustDirection();
    else this.left = "by hand";
    if (this.current === "Identifying") this.settle();
    else this.servo.switchOff();
  }

  /** What stage B is: the axis that failed, or every axis if none is named, has its valve shut until `acknowledge`. */
  onFault({ name, axis }: FaultCause): void {
    if (FAULT_KINDS[name].stage !== "B" || (axis ?? this.name) !== this.name) return;
    if (!this.hasError(name)) this.errors.push(name);
    this.switchOff("ErrorStop");
    this.clamp?.awaitOrder();
  }

  acknowledge(): void {
    this.errors.length = 0;
    if (this.current === "ErrorStop") this.enter("Disabled");
  }

  private enter(state: AxisState): void {
    this.current = stepTo(this.current, state);
  }

  /** Where an axis belongs that is switched on and has nothing to do. */
  private settle(): void {
    const held = this.clamp?.holds || this.clamp?.state === "releasing" || this.servo.phase === "holding";
    this.enter(held && this.permit !== "off" && !this.monitoring.intervening ? "Standstill" : "Stopping");
  }

  private switchOff(state: "Disabled" | "ErrorStop"): void {
    this.enter(state);
    this.servo.switchOff();
  }

  private letGo(): void {
    const { servo, current } = this;
    if (current === "ErrorStop") return;
    // With a clamp of its own, the axis keeps its regulator until that has bitten.
    if (this.permit === "off" && !this.awaitsOwnClamp) {
      if (current !== "Disabled") this.switchOff("Disabled");
    } else if (current !== "Disabled" && this.clamp?.holds && servo.phase !== "off") servo.park();
  }

  /** An identification switches the regulator off by itself, for its open-loop stages. */
  private get wantsRegulator(): boolean {
    if (this.current === "Disabled") return this.permit === "hold" || this.permit === "move";
    return this.current !== "ErrorStop" && this.current !== "Identifying" && !this.clamp?.holds;
  }

  /** The regulator starts from samples that are all newer than the wish to start it. */
  private acquire(): void {
    const { servo } = this;
    if (this.acquiringS < 0) servo.gate.forgetRun();
    this.acquiringS = Math.max(this.acquiringS, 0) + Math.min(this.channel.stepS, LONGEST_ACQUIRING_S / 20);
    if (servo.gate.agrees && this.monitoring.loop.recovered) {
      this.acquiringS = -1;
      if (!this.clamp?.holds) servo.switchOnAfresh();
      this.settle();
    } else if (this.acquiringS > LONGEST_ACQUIRING_S) this.raise(this.monitoring.unsteadiness());
  }

  private clampDemand(): ClampDemand {
    const { current } = this;
    if (current === "Disabled" || current === "ErrorStop") return "drop";
    if (this.permit !== "move") return "shut";
    return current === "Standstill" ? "stand" : "open";
  }

  private raise(finding: FaultFinding): void {
    if (this.hasError(finding.name)) return;
    this.reporter.raise({ ...finding, axis: this.name, place: this.underWay?.place });
    // After a stall the estimate is worthless, and braking has to wait for new samples.
    if (finding.name === "scan-stalled") this.servo.switchOff();
    // An axis that was only holding gives up its place too, or it would leap back to it.
    else this.servo.brake();
  }

  private end(move: AxisMove, outcome: "done" | "cut"): void {
    const { lastMove } = this;
    this.underWay = undefined;
    lastMove.outcome = move.isJog ? "none" : outcome;
    lastMove.targetMm = move.setpoint ? move.setpoint.targetMm : move.targetMm;
    lastMove.durationMs = 1000 * this.travel.elapsedS;
    if (this.current === "DiscreteMotion" || this.current === "SynchronizedMotion") this.settle();
    this.report(move, outcome);
  }

  private report({ place, targetMm, setpoint }: AxisMove, outcome: MoveReport["outcome"]): void {
    this.meter.endMove(outcome);
    if (!place) return;
    const { ended } = this;
    ended.task = place.task;
    ended.record = place.record;
    ended.outcome = outcome;
    ended.targetMm = setpoint ? setpoint.targetMm : targetMm;
    ended.positionMm = this.servo.positionMm;
    ended.durationMs = Math.round(this.travel.elapsedS * 1000);
    this.reporter.report(place.line ? { ...ended, line: place.line } : ended);
  }
}
