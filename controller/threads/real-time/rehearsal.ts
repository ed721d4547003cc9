// Runs a simulated copy of the project in the self-test's idle time, so that the first real move meets compiled code.
import type { Project } from "../../project/project.ts";
import type { Device } from "../../scan/device.ts";
import { collectGarbage, expectFractions, updateLayouts } from "./engine.ts";
import { monotonicMs } from "./monotonic.ts";
import { Understudy } from "./understudy.ts";

const SHARE_OF_PERIOD = 0.4;
/** A shorter self-test leaves no time for the collection. */
const SHORTEST_SELF_TEST_MS = 600;

/** What it does is spread over the scans of the self-test, and ends with it at the latest. */
export class Rehearsal {
  private readonly project: Project;
  private readonly device: Device;
  /** Kept for good: V8 forgets what it has learnt about a kind of object once the last of them is collected. */
  private readonly understudies: Understudy[] = [];
  private readonly script = this.play();
  private over: boolean;

  constructor(project: Project, device: Device) {
    this.project = project;
    this.device = device;
    this.over = project.selfTestMs <= SHORTEST_SELF_TEST_MS;
  }

  /** After each scan. */
  proceed(): void {
    if (!this.over) this.takeTurn();
  }

  private takeTurn(): void {
    const untilMs = monotonicMs() + SHARE_OF_PERIOD * this.project.scanMs;
    do this.over = !this.device.supervisor.outputs.selfTest || this.script.next().done === true;
    while (!this.over && monotonicMs() < untilMs);
  }

  private *play(): Generator<void> {
    const { project, device } = this;
    // Two in turn: code that has met only one device is compiled for that very one.
    yield* this.untilShare(0.1, this.cast());
    const second = this.cast();
    yield* this.untilShare(0.5, second);
    yield* updateLayouts(device, project);
    // Start-up leaves enough garbage for a full collection. That takes some compiled code with it, so more follows.
    collectGarbage();
    yield* this.untilShare(0.95, second);
    yield* updateLayouts(device, project);
  }

  private *cast(): Generator<void> {
    const understudy = new Understudy(this.project);
    this.understudies.push(understudy);
    yield* expectFractions(understudy.device, this.project);
    yield* understudy.play(Number.POSITIVE_INFINITY);
  }

  /** Of the self-test. */
  private *untilShare(share: number, part: Generator<void>): Generator<void> {
    while (this.device.clock.nowMs < share * this.project.selfTestMs) yield part.next().value;
  }
}
