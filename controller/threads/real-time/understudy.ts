// A simulated copy of the project with a PLC that keeps it busy. It shares no port, drive or memory with the real one.
import { SimulatedDrive } from "../../../io/simulated/simulated-drive.ts";
import { TASK_NAMES } from "../../../spc200/names.ts";
import { CLK_SYNC_IN, ENABLE, MODULE_COUNT, RESET_START, STOP, writeBit } from "../../../spc200/signals.ts";
import type { Project } from "../../project/project.ts";
import { Device } from "../../scan/device.ts";
import { REQUEST } from "../../scan/request-queue.ts";
import { simulatedCylinder } from "../../simulation/simulated-axis.ts";
import { passOn } from "../pass-on.ts";
import { MergedRequests } from "../shared-memory/merged-requests.ts";
import { Shared } from "../shared-memory/shared.ts";
import { ScanHealth } from "./scan-health.ts";

const RUN = ENABLE | STOP;
const ORDER_MS = 800;
const HOLD_MS = 30;
/** Every so many orders, one is stopped on its way, and the regulators are switched off and on. */
const ORDERS_PER_STOP = 7;
/** A real scan is always a little late, now and then by a few milliseconds, and seldom by many. */
const [USUAL_LATE_MS, LATE_SHARE, MOST_LATE_MS] = [0.02, 0.003, 25];

/** It is put together as the scan thread's device is, so that the same code serves both. */
export class Understudy {
  readonly device: Device;
  private readonly project: Project;
  private readonly shared = new Shared();
  private readonly requests = new MergedRequests(this.shared.requests, this.shared.linkRequests);
  private readonly health: ScanHealth;

  constructor(project: Project) {
    this.project = project;
    this.device = new Device(
      { ...project, selfTestMs: 0 },
      {
        requests: this.requests,
        portNames: [],
        driveOf: (axis) => new SimulatedDrive(simulatedCylinder(project, axis)),
        report: passOn(project, this.shared, true),
      },
    );
    this.health = new ScanHealth(this.device, 0);
  }

  /** Yields after each scan. */
  *play(rounds: number): Generator<void> {
    for (let round = 0; round < rounds; round++) {
      if (this.device.faults.current) yield* this.hold(ENABLE | RESET_START, HOLD_MS);
      yield* this.hold(RUN, ORDER_MS);
      if (this.project.mode === "record-select") yield* this.order(round);
      else yield* this.hold(RUN | RESET_START | CLK_SYNC_IN.A | CLK_SYNC_IN.B, HOLD_MS);
      this.shared.events.takeAll();
      if (round % ORDERS_PER_STOP !== 1) continue;
      yield* this.hold(RUN, ORDER_MS / 8);
      yield* this.hold(ENABLE, ORDER_MS / 2);
      yield* this.hold(RESET_START, HOLD_MS);
    }
  }

  private *order(round: number): Generator<void> {
    const { programs, tasks } = this.project;
    for (const task of TASK_NAMES) {
      const records = programs.get(tasks[task] ?? -1)?.records ?? [];
      if (records.length === 0) continue;
      const { number } = records[round % records.length];
      yield* this.hold(RUN | number, HOLD_MS);
      yield* this.hold(RUN | number | CLK_SYNC_IN[task], HOLD_MS);
    }
  }

  private *hold(inputs: number, durationMs: number): Generator<void> {
    const { device, health, project } = this;
    const atMs = device.nowMs;
    const words = new Uint16Array(MODULE_COUNT);
    words[0] = inputs;
    if (project.valveSupplyPin !== undefined) writeBit(words, project.valveSupplyPin, true);
    this.shared.requests.push(
      Array.from(words, (value, index) => ({ kind: REQUEST.inputs, index, mask: 0xffff, value, atMs })),
    );
    while (device.nowMs < atMs + durationMs) {
      health.lateMs = Math.random() ** 6 * (Math.random() < LATE_SHARE ? MOST_LATE_MS : USUAL_LATE_MS);
      health.workMs = health.lateMs;
      device.nowMs += project.scanMs + health.lateMs;
      this.requests.gather();
      device.cycle();
      yield health.count();
    }
  }
}
