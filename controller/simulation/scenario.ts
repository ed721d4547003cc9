// Plays the host's part against a Simulation, scan by scan, and notes what happened.
import type { MoveReport, TimedEvent } from "../../spc200/events.ts";
import { TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { findSignal, READY, signalAddress } from "../../spc200/signals.ts";
import { DEFAULT_HOST_TIMEOUTS } from "../../statecharts/host/base.ts";
import { Host, type Order } from "../../statecharts/host/host.ts";
import { type HostRequest, StartStopHost } from "../../statecharts/host/start-stop-host.ts";
import type { InputChange, OrderGroup } from "../cli/arguments.ts";
import type { Project } from "../project/project.ts";
import { Simulation } from "./simulation.ts";

export interface ScenarioListener {
  onEvent?(event: TimedEvent): void;
  onScan?(simulation: Simulation): void;
}

/** Time enough, after the self-test, for the inputs to pass the filter. */
const READY_MARGIN_MS = 500;
/** Slow moves are legitimate, and the device's own timeout is what is being tried. */
const LONGEST_MOVEMENT_MS = 600_000;

export class Scenario {
  readonly simulation: Simulation;
  readonly moves: (MoveReport & { timeMs: number })[] = [];
  readonly orders: Order[] = [];
  start: HostRequest | undefined;
  readonly cyclesMs: Record<TaskName, number[]> = { A: [], B: [] };
  private readonly project: Project;
  private readonly listener: ScenarioListener;
  private readonly host: Host | StartStopHost;
  /** Soonest first. */
  private readonly changes: InputChange[];
  /** Inputs that the user has set; these outrank the host's. */
  private readonly forced = new Map<string, boolean>();
  /** While M00s are being answered: each task's open handshake. */
  private readonly syncs = new Map<TaskName, HostRequest>();
  private readyAtMs = Number.POSITIVE_INFINITY;

  constructor(project: Project, changes: readonly InputChange[], listener: ScenarioListener) {
    this.project = project;
    this.listener = listener;
    const pulseMs = Math.max(DEFAULT_HOST_TIMEOUTS.pulseMs, 2 * project.inputFilterMs);
    this.host =
      project.mode === "start-stop"
        ? new StartStopHost({ pulseMs, movementTimeoutMs: Number.POSITIVE_INFINITY })
        : new Host({ pulseMs, movementTimeoutMs: LONGEST_MOVEMENT_MS });
    this.changes = changes.toSorted((a, b) => a.afterMs - b.afterMs);
    this.simulation = new Simulation(project, {
      onEvent: (event) => {
        if (event.kind === "move") this.moves.push(event);
        if (event.kind === "cycle") this.cyclesMs[event.task].push(event.durationMs);
        listener.onEvent?.(event);
      },
    });
  }

  get sinceReadyMs(): number {
    return Math.max(0, this.simulation.timeMs - this.readyAtMs);
  }

  /** Raises ENABLE and STOP, waits out the self-test, and identifies every axis if asked to. */
  powerOn(identify = false): void {
    const { simulation, project } = this;
    if (project.valveSupplyPin !== undefined) {
      this.forced.set(signalAddress({ direction: "input", pin: project.valveSupplyPin }), true);
    }
    this.setInputs();
    simulation.advance(project.selfTestMs);
    while (!(simulation.outputWord(0) & READY) && simulation.timeMs < project.selfTestMs + READY_MARGIN_MS) {
      simulation.advance(project.scanMs);
    }
    if (identify) {
      try {
        for (const { name } of simulation.device.axes) simulation.identify(name);
      } catch (error) {
        // The fault is reported with the rest of the result.
        if (!simulation.fault) throw error;
      }
    }
    this.readyAtMs = simulation.timeMs;
  }

  /** Stops at the first order that fails. */
  giveOrders(groups: readonly OrderGroup[]): void {
    const { host } = this;
    if (!(host instanceof Host)) return;
    for (const group of groups) {
      if (this.simulation.fault || this.orders.some(({ result }) => !result?.done)) return;
      this.orders.push(...group.map(({ task, record }) => host.order(task, record)));
      while (this.host.busy) this.step();
    }
  }

  pressStart(answerM00: boolean): void {
    const { host } = this;
    if (!(host instanceof StartStopHost)) return;
    this.start = host.start();
    if (answerM00)
      for (const task of TASK_NAMES)
        if (this.project.tasks[task] !== undefined) this.syncs.set(task, host.sync(task));
  }

  /** A fault ends the run early, unless the user has more inputs to set. */
  runUntil(afterReadyMs: number): void {
    while (this.sinceReadyMs < afterReadyMs && (!this.simulation.fault || this.changes.length > 0))
      this.step();
  }

  private step(): void {
    while (this.changes.length > 0 && this.changes[0].afterMs <= this.sinceReadyMs) {
      this.change(this.changes[0]);
      this.changes.shift();
    }
    for (const [task, { result }] of this.syncs) {
      if (result && this.host instanceof StartStopHost) this.syncs.set(task, this.host.sync(task));
    }
    this.setInputs();
    this.simulation.advance(this.project.scanMs);
    this.listener.onScan?.(this.simulation);
  }

  /** STOP and ENABLE go through the host, which must know of a cut. */
  private change({ input, level }: InputChange): void {
    const { mode } = this.project;
    const { pin } = findSignal(mode, input) ?? {};
    if (pin === findSignal(mode, "ENABLE")?.pin) this.host.enable = level;
    else if (pin !== findSignal(mode, "STOP")?.pin)
      this.forced.set(signalAddress({ direction: "input", pin: pin ?? 0 }), level);
    else if (level) this.host.release();
    else this.host.stop();
  }

  private setInputs(): void {
    const { simulation } = this;
    simulation.setInputWord(0, this.host.cycle(simulation.timeMs, simulation.outputWord(0)));
    for (const [input, level] of this.forced) simulation.set(input, level);
  }
}
