// Plays the host's sequences on the sandbox's inputs. It keeps to the rules, so the monitor never has to blame it.
import type { TaskName } from "../../../../spc200/names.ts";
import { STOP_BEFORE_RESET_MS } from "../../../../spc200/timing.ts";
import type { Live } from "../../protocol.ts";
import { INPUT_PIN, OUTPUT, whyNotReady } from "../frame/conditions.ts";
import { bitOf, Refused } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { taskIsIn } from "./task-condition.ts";

export const RECORD_LINE_COUNT = 5;
/** The longest wait that a host owes between two signals: from STOP = 0 to RESET. */
const SETTLE_MS = STOP_BEFORE_RESET_MS;
const POLL_MS = 20;
const PATIENCE_MS = 3000;

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** The user has pressed Stop, and has been told what came of it. */
class Stopped extends Error {}

export function whyNotHost({ master, sources }: Live): string | undefined {
  if (master === "you") return "This page has control. Release it to play the PLC.";
  if (master === "another") return "Another panel has control. Release it there to play the PLC.";
  if (master === "vacant") return "Take control and release it, to play the PLC.";
  if (Object.values(sources).includes("host")) return "A host is connected, and drives the inputs itself.";
  return undefined;
}

function faultFree({ fault, selfTest }: Live): string | undefined {
  if (selfTest) return "Wait for the self-test.";
  if (!fault) return undefined;
  return `A fault stands. Mend its cause, then ${fault.stage === "A" ? "restart" : "acknowledge it"}.`;
}

export function mayOrder(live: Live, task: TaskName): string | undefined {
  return taskIsIn(live, task, "rc.executing")
    ? `Task ${task} is busy. Wait for RC_${task} = 1, or press Stop.`
    : faultFree(live);
}

export function mayStart(live: Live): string | undefined {
  const tasks = Object.keys(live.tasks) as TaskName[];
  const allRun = tasks.length > 0 && tasks.every((task) => taskIsIn(live, task, "program.running"));
  return allRun ? "The program is running already." : faultFree(live);
}

export function mayPassM00(live: Live, task: TaskName): string | undefined {
  if (taskIsIn(live, task, "m00.notReached")) return `Task ${task} is not at an M00.`;
  return taskIsIn(live, task, "program.running") ? undefined : `Task ${task} is halted. Press START first.`;
}

/** One sequence at a time: the tasks share the record lines. */
export class StandInPlc {
  private readonly station: Station;
  private busy = false;
  private ending: "stop" | "lost" | undefined;

  constructor(station: Station) {
    this.station = station;
    for (const type of ["stop", "lost"] as const)
      station.stops.addEventListener(type, () => {
        if (this.ending !== "lost") this.ending = type;
      });
  }

  readonly mayPlay: Obstacle = (live) =>
    whyNotHost(live) ?? (this.busy ? "A sequence is under way." : undefined);

  order(task: TaskName, record: number): Promise<void> {
    return this.play(async () => {
      await this.set(INPUT_PIN.clk[task], false);
      await this.enable();
      await Promise.all(
        Array.from({ length: RECORD_LINE_COUNT }, (_, bit) => this.set(bit, bitOf([record], bit))),
      );
      this.check((live) => mayOrder(live, task));
      await this.handshake(task, `ACK_${task} did not rise. The log says why.`);
    });
  }

  start(): Promise<void> {
    return this.play(async () => {
      await this.enable();
      await this.pulse();
    });
  }

  passM00(task: TaskName): Promise<void> {
    return this.play(() => this.handshake(task, `SYNC_O${task} did not rise. The log says why.`));
  }

  reset(): Promise<void> {
    return this.play(async () => {
      const { fault } = this.live;
      await this.set(INPUT_PIN.stop, false);
      await this.pulse();
      await this.set(INPUT_PIN.stop, true);
      this.tellIfCleared(fault, "Both tasks are reset.");
    });
  }

  /** With STOP = 0 the pulse would be a reset too, and rewind a halted program. */
  acknowledge(): Promise<void> {
    return this.play(async () => {
      await this.set(INPUT_PIN.reset, false);
      await this.raiseEnableAndStop();
      const { fault } = this.live;
      // Without a fault, the same pulse would be a START.
      if (fault) await this.pulse();
      this.tellIfCleared(fault, "The fault is acknowledged.");
    });
  }

  private async play(sequence: () => Promise<void>): Promise<void> {
    this.busy = true;
    this.ending = undefined;
    try {
      await sequence();
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    } finally {
      this.busy = false;
    }
  }

  /** Several faults are shown one after another, and each needs its own acknowledgement. */
  private tellIfCleared(before: Live["fault"], done: string): void {
    const { fault, axes } = this.live;
    const isInjected = axes.some(({ injectedFaults }) => injectedFaults.length > 0);
    if (!fault) {
      if (isInjected) tell("warning", `${done} An injected fault is still switched on.`);
      else tell("done", done);
      return;
    }
    if (fault.code !== before?.code)
      throw new Refused(`There is another fault: ${fault.message}. Acknowledge it too.`);
    const remedy = isInjected ? " Switch the injected fault off first." : "";
    throw new Refused(`The cause still stands: ${fault.message}.${remedy}`);
  }

  private get live(): Live {
    if (this.station.live && this.ending !== "lost") return this.station.live;
    throw new Refused("The connection was lost, and the sequence ended. Nothing more was sent.");
  }

  /** Just before the edge that counts: another page may have stopped the machine meanwhile. */
  private check(obstacle: Obstacle): void {
    const { live } = this;
    if (this.ending) throw new Stopped();
    const stopped = bitOf(live.inputs, INPUT_PIN.stop) ? undefined : "STOP fell, so the sequence ended.";
    const why = whyNotHost(live) ?? obstacle(live) ?? stopped;
    if (why) throw new Refused(why);
  }

  private async raiseEnableAndStop(): Promise<void> {
    await Promise.all([this.set(INPUT_PIN.enable, true), this.set(INPUT_PIN.stop, true)]);
  }

  private async enable(): Promise<void> {
    await this.set(INPUT_PIN.reset, false);
    await this.raiseEnableAndStop();
    await this.until((live) => !whyNotReady(live) || live.fault !== null, "READY did not rise.");
    this.check(faultFree);
  }

  /** CLK and ACK, or SYNC_I and SYNC_O: they share their pins. */
  private async handshake(task: TaskName, failure: string): Promise<void> {
    const isOver = (live: Live): boolean =>
      bitOf(live.outputs, OUTPUT.ack[task]) || live.fault !== null || !bitOf(live.inputs, INPUT_PIN.stop);
    try {
      await this.set(INPUT_PIN.clk[task], true);
      await this.until(isOver, failure);
    } finally {
      await this.set(INPUT_PIN.clk[task], false);
    }
  }

  private async pulse(): Promise<void> {
    for (const level of [false, true, false]) await this.set(INPUT_PIN.reset, level);
  }

  /** Returns once the level has passed the input filter, and has stood for a PLC's settling time. */
  private async set(pin: number, level: boolean): Promise<void> {
    const hasArrived = (live: Live): boolean => bitOf(live.inputs, pin) === level;
    if (hasArrived(this.live)) return;
    if (level && this.ending) throw new Stopped();
    await this.station.ask({ kind: "input", pin, level });
    // Stop takes STOP back, perhaps before this page has seen it rise.
    const isOvertaken = (): boolean => pin === INPUT_PIN.stop && this.ending === "stop";
    await this.until((live) => hasArrived(live) || isOvertaken(), `I0.${pin} did not follow.`);
    await pause(SETTLE_MS);
  }

  private async until(holds: (live: Live) => boolean, failure: string): Promise<void> {
    for (let waitedMs = 0; waitedMs < PATIENCE_MS; waitedMs += POLL_MS) {
      await pause(POLL_MS);
      if (holds(this.live)) return;
    }
    throw new Refused(failure);
  }
}
