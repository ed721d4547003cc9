// What the host does alike in both modes: ENABLE, STOP, the reset, and running its charts once a cycle.
import { TASK_NAMES } from "../../spc200/names.ts";
import { ACK_SYNC_OUT, ENABLE, RC_MC, READY, RESET_START, STOP } from "../../spc200/signals.ts";
import {
  MOVEMENT_TIMEOUT_MS,
  ORDER_TIMEOUT_MS,
  PULSE_MS,
  READY_TIMEOUT_MS,
  RECOVERY_TIMEOUT_MS,
} from "../../spc200/timing.ts";
import { Chart } from "../chart.ts";
import { SteppedClock } from "../clock.ts";
import { linesOf, missingConditions } from "./lines.ts";
import { type HostLinkOutputs, hostLinkMachine, hostLinkOutputs } from "./link.ts";

export interface HostTimeouts {
  /** For the conditions that an order or a start needs. The default outlasts the self-test. */
  readonly readyTimeoutMs: number;
  /** For ACK to rise, for ACK or SYNC_O to fall, and for the answer to a RESET. */
  readonly orderTimeoutMs: number;
  /** For RC, and for a program to reach its M00. */
  readonly movementTimeoutMs: number;
  /** For the device to come back after a reset. */
  readonly recoveryTimeoutMs: number;
  /** Each pulse and settling time. It must outlast the device's input filter, and a poll on the way to it. */
  readonly pulseMs: number;
}

export const DEFAULT_HOST_TIMEOUTS: HostTimeouts = {
  readyTimeoutMs: READY_TIMEOUT_MS,
  orderTimeoutMs: ORDER_TIMEOUT_MS,
  movementTimeoutMs: MOVEMENT_TIMEOUT_MS,
  recoveryTimeoutMs: RECOVERY_TIMEOUT_MS,
  pulseMs: PULSE_MS,
};

export type HostResult<Reason extends string> =
  | { readonly done: true; readonly durationMs: number }
  | { readonly done: false; readonly reason: Reason; readonly message: string };

export abstract class HostBase {
  /** The ENABLE line. Once it has fallen it stays 0 for three pulse times, as STOP does. */
  enable = true;
  /** @internal */
  protected readonly clock = new SteppedClock();
  /** @internal */
  protected readonly link: Chart<typeof hostLinkMachine, HostLinkOutputs>;
  /** @internal */
  protected readonly timeouts: HostTimeouts;
  /** @internal Carried out in the next cycle, so that their delays count from when the lines really change. */
  protected readonly commands: (() => void)[] = [];
  /** @internal */
  protected deviceOutputs = 0;
  private enableLine = false;
  private enableMayRiseMs = Number.NEGATIVE_INFINITY;

  constructor(timeouts: Partial<HostTimeouts> = {}) {
    this.timeouts = { ...DEFAULT_HOST_TIMEOUTS, ...timeouts };
    const { orderTimeoutMs, recoveryTimeoutMs, pulseMs } = this.timeouts;
    const link = hostLinkMachine.provide({
      delays: {
        recoveryTimeout: recoveryTimeoutMs,
        resetPulse: pulseMs,
        answerTimeout: orderTimeoutMs,
        // An order takes two polls to be answered, so one fits in half its time.
        firstWrite: orderTimeoutMs / 2,
        inputFilter: pulseMs,
        stopBeforeReset: 3 * pulseMs,
        // READY = 0 may be stale for as long as any other answer takes.
        enableSettle: Math.max(10 * pulseMs, orderTimeoutMs),
      },
    });
    this.link = new Chart(link, this.clock, hostLinkOutputs);
  }

  /** Something that was asked for is still under way. */
  get busy(): boolean {
    return this.commands.length > 0 || this.link.outputs.busy || this.hasOpenRequest();
  }

  /** A reset did not bring the device back. STOP stays 0 until another `reset` does. */
  get systemError(): boolean {
    return this.link.outputs.systemError;
  }

  /** STOP = 0 until `release` or `reset`. */
  stop(): void {
    this.commands.push(() => this.link.send({ type: "STOP" }));
  }

  release(): void {
    this.commands.push(() => this.link.send({ type: "RELEASE" }));
  }

  /** A pulse on I0.8 with STOP = 1, if READY stays 0 although ENABLE is 1. */
  acknowledge(): void {
    this.commands.push(() => this.link.send({ type: "ACKNOWLEDGE" }));
  }

  /** A pulse on I0.8 with STOP = 0. */
  reset(): void {
    this.commands.push(() => this.link.send({ type: "RECOVER" }));
  }

  /** One PLC cycle: takes the device's output word of module 0, and returns its input word. */
  cycle(nowMs: number, deviceOutputs: number): number {
    this.deviceOutputs = deviceOutputs;
    // Signals before timeouts: an answer that is there must count, however late this cycle is.
    this.clock.nowMs = Math.max(this.clock.nowMs, nowMs);
    this.driveEnable();
    this.tellCharts();
    while (this.commands.length > 0) {
      this.commands.shift()?.();
      this.tellCharts();
    }
    this.tellLink();
    this.clock.advanceTo(nowMs);
    this.tellLink();
    this.tellCharts();
    return this.deviceInputs();
  }

  /** @internal */
  protected deviceInputs(): number {
    const { stopLow, reset } = this.link.outputs;
    return (this.enableLine ? ENABLE : 0) | (stopLow ? 0 : STOP) | (reset ? RESET_START : 0);
  }

  /** @internal */
  protected abstract hasOpenRequest(): boolean;
  /** @internal Sends the charts what has changed on the lines. */
  protected abstract tellCharts(): void;

  /** A drop that the device's filter missed would fail an order while its move goes on. */
  private driveEnable(): void {
    const { nowMs } = this.clock;
    if (this.enableLine && !this.enable) this.enableMayRiseMs = nowMs + 3 * this.timeouts.pulseMs;
    this.enableLine = this.enable && nowMs >= this.enableMayRiseMs;
  }

  private tellLink(): void {
    const { link, deviceOutputs } = this;
    const showsNoFault = (deviceOutputs & READY) !== 0 || !this.enable;
    const handshake = deviceOutputs & (RC_MC.A | RC_MC.B | ACK_SYNC_OUT.A | ACK_SYNC_OUT.B);
    const showsAnswer = showsNoFault && (!link.outputs.recovering || handshake === (RC_MC.A | RC_MC.B));
    if (link.outputs.confirmingFault && showsNoFault) link.send({ type: "NO_FAULT" });
    if (link.outputs.awaitingAnswer && showsAnswer) link.send({ type: "ANSWERED" });
    if (link.outputs.awaitingDevice && this.deviceIsBack()) link.send({ type: "DEVICE_READY" });
  }

  private deviceIsBack(): boolean {
    const inputs = this.deviceInputs();
    return TASK_NAMES.every(
      (task) => missingConditions(linesOf(task, inputs, this.deviceOutputs), false).length === 0,
    );
  }
}
