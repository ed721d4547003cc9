// The real-time soak's PLC: it keeps both tasks busy, recovers from lost links, and notes what it saw.
import { setTimeout as sleep } from "node:timers/promises";
import type { RemoteStatus } from "../../io/modbus/client/remote-controller.ts";
import { TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { READY } from "../../spc200/signals.ts";
import { Host, type Order, type OrderResult } from "../../statecharts/host/host.ts";
import type { Draws } from "../motion/plants/draws.ts";
import type { Link } from "./link.ts";
import { AXIS_OF, type Job, nextJob } from "./work.ts";

const CYCLE_MS = 3;
const BRAKING_MS = 400;

/** The times are on `performance.now()`. */
export interface HostEntry extends Job {
  readonly task: TaskName;
  readonly givenMs: number;
  result?: OrderResult;
  endedMs?: number;
  /** The furthest that the axis was seen from where it should rest, between this order and the next. */
  strayMm: number;
}

interface Lane {
  entry?: HostEntry;
  order?: Order;
  restMm?: number;
  nextMs: number;
}

export class Plc {
  readonly entries: HostEntry[] = [];
  private readonly host = new Host({ readyTimeoutMs: 3000, movementTimeoutMs: 5000 });
  private readonly lanes: Record<TaskName, Lane> = { A: { nextMs: 0 }, B: { nextMs: 0 } };
  private readonly link: Link;
  private readonly draws: Draws;
  private needsReset = false;

  constructor(link: Link, draws: Draws) {
    this.link = link;
    this.draws = draws;
  }

  /** Gives orders until `endMs`, and then waits for those that are open. */
  async run(endMs: number): Promise<void> {
    const { host, link } = this;
    // The host's clock stands still during a write, so that no pulse is shortened.
    let writingMs = 0;
    while (performance.now() < endMs || (host.busy && performance.now() < endMs + 20_000)) {
      const status = await link.request((remote) => remote.readStatus());
      const nowMs = performance.now();
      const inputs = host.cycle(nowMs - writingMs, status.outputs[0]);
      for (const task of TASK_NAMES) this.watch(task, status, nowMs);
      if (nowMs < endMs) this.decide(status, nowMs);
      await link.writeInputs(inputs);
      writingMs += performance.now() - nowMs;
      await sleep(CYCLE_MS);
    }
  }

  private watch(task: TaskName, { axes }: RemoteStatus, nowMs: number): void {
    const lane = this.lanes[task];
    const { entry, order } = lane;
    if (!entry || !order?.result) return;
    const { result } = order;
    if (entry.endedMs === undefined) {
      Object.assign(entry, { result, endedMs: nowMs });
      lane.restMm = result.done ? entry.targetMm : undefined;
      lane.nextMs = nowMs + (result.done ? this.draws.logBetween(1, 200) : 2 * BRAKING_MS);
      // These leave STOP at 0, or RC.
      if (!result.done && ["movement-timeout", "not-ready"].includes(result.reason)) this.needsReset = true;
    }
    const measuredMm = axes.find(({ axis }) => axis === AXIS_OF[task])?.measuredMm ?? Number.NaN;
    if (nowMs > (entry.endedMs ?? nowMs) + BRAKING_MS) lane.restMm ??= measuredMm;
    entry.strayMm = Math.max(entry.strayMm, Math.abs(measuredMm - (lane.restMm ?? measuredMm)));
  }

  private decide({ outputs, faultCode }: RemoteStatus, nowMs: number): void {
    const { host } = this;
    if (this.needsReset || host.systemError) {
      if (host.busy) return;
      host.reset();
      this.needsReset = false;
    } else if (outputs[0] & READY) {
      for (const task of TASK_NAMES) if (nowMs >= this.lanes[task].nextMs) this.give(task, nowMs);
    } else if (faultCode !== 0 && !host.busy) {
      host.acknowledge();
    }
  }

  private give(task: TaskName, nowMs: number): void {
    const last = this.lanes[task].entry;
    const job = nextJob(this.draws, last?.result?.done ? last.targetMm : undefined);
    const entry = { ...job, task, givenMs: nowMs, strayMm: 0 };
    this.entries.push(entry);
    this.lanes[task] = { entry, order: this.host.order(task, job.record), nextMs: Number.POSITIVE_INFINITY };
  }
}
