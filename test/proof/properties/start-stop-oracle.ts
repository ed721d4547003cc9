// Start/Stop as the manual has it. It follows each program by the counter that its steps raise.
import { AxisOracle } from "./axis-oracle.ts";
import { ACK, CLK, ENABLE, RC, READY, RESET, STOP } from "./bench.ts";

const LONGEST_MOVE_MS = 3000;

class TaskOracle {
  constructor(bench, name, steps, axis, register) {
    Object.assign(this, { bench, name, steps, register, axis: new AxisOracle(bench, axis) });
    this.counted = 0;
    this.state = "idle";
    this.enter(0);
  }

  enter(index) {
    Object.assign(this, { index, step: this.steps[index], leg: undefined, ranMs: 0, syncOut: false });
    this.shaken = false;
    if (!this.step) this.state = "ended";
  }

  start(continuing) {
    if (this.state === "running" || (this.state === "ended" && continuing)) return;
    if (this.state === "halted") this.bench.count("continues");
    else this.enter(0);
    this.state = "running";
    this.askedMs = this.bench.nowMs;
    this.ask();
  }

  /** A move that is continued keeps the target that it had. */
  ask() {
    if (!this.step?.legs.length) return;
    this.leg ??= this.axis.plan(this.step.legs[0], this.step.relative);
    if (!this.leg.refused) this.axis.ask(this.leg);
  }

  halt() {
    if (this.state === "running") this.state = "halted";
    this.axis.cut();
    this.axis.loosen();
  }

  reset() {
    this.state = "idle";
    this.enter(0);
    this.bench.check(this.bench.outputs & RC[this.name], "a reset raises MC");
  }

  onSync() {
    const { falling, levels } = this.bench;
    if (!(falling & CLK[this.name]) || !this.syncOut) return;
    this.syncOut = false;
    this.shaken = Boolean(levels & ENABLE);
  }

  follow() {
    const { bench, name } = this;
    const count = bench.rig.register(this.register);
    if (count !== this.counted) {
      bench.check(this.state === "running", `task ${name} ran unasked`);
      bench.check(count === ++this.counted, "a step was skipped or run twice");
      this.finishStep();
    } else if (this.state === "running" && !bench.newFault) {
      const { waitMs, handshake } = this.step;
      if (waitMs) bench.check(this.ranMs <= waitMs + 1, "a wait ran too long");
      else if (handshake) bench.check(!this.shaken, "a handshake was lost");
      else bench.check(bench.nowMs - this.askedMs < LONGEST_MOVE_MS, "a move was lost");
    }
    if (this.state !== "running") return;
    if (!bench.newFault) this.ranMs++;
    // With the other task's fault in the same scan, either may have come first.
    const inTime = !bench.newFault || bench.outputs & ACK[name];
    if (this.step.handshake && !this.shaken && bench.levels & CLK[name] && inTime) this.syncOut = true;
  }

  finishStep() {
    const { bench, step, leg } = this;
    if (step.waitMs) bench.check(this.ranMs >= step.waitMs - 1, "a wait ended early");
    else if (step.handshake) bench.check(this.shaken, "M00 was passed without a handshake");
    else {
      bench.check(!leg.refused, "an impossible move was passed");
      this.axis.finish(leg);
    }
    bench.count(step.waitMs ? "waits" : step.handshake ? "handshakes" : "moves");
    this.askedMs = bench.nowMs;
    this.enter(this.index + 1);
    this.ask();
  }

  judgeOutputs() {
    const { bench, name, leg } = this;
    const { outputs } = bench;
    bench.check(Boolean(outputs & ACK[name]) === this.syncOut, `SYNC_O${name} is wrong`);
    if (!leg && this.state !== "halted") bench.check(outputs & RC[name], "MC is 0 with no move");
    const awayMm = leg?.refused === false ? Math.abs(this.axis.plant.positionMm - leg.targetMm) : 0;
    if (awayMm > 3 + leg?.slackMm && this.ranMs > 0) bench.check(!(outputs & RC[name]), "MC is 1 in a move");
  }
}

export class StartStopOracle {
  constructor(bench, programs) {
    this.bench = bench;
    this.tasks = [
      new TaskOracle(bench, "A", programs.A, "X", 0),
      new TaskOracle(bench, "B", programs.B, "Y", 1),
    ];
  }

  judge() {
    const { bench, tasks } = this;
    const { rising, falling, levels, before, newFault } = bench;
    const edge = rising & RESET;
    if (before.fault && !bench.rig.fault) bench.check(edge, "a fault cleared itself");
    for (const task of tasks) task.axis.judge();
    if (falling & (STOP | ENABLE)) for (const task of tasks) task.halt();
    if (edge && !(levels & STOP)) {
      for (const task of tasks) task.reset();
      bench.count("resets");
    } else if (edge && before.outputs & READY && levels & ENABLE) {
      const continuing = tasks.some(({ state }) => state === "halted");
      for (const task of tasks) task.start(continuing);
    }
    for (const task of tasks) {
      task.onSync();
      task.follow();
    }
    if (newFault) {
      const expected = tasks.some(({ state, leg }) => state === "running" && leg && leg.refused !== false);
      const excused = bench.nowMs <= bench.injectionExcusesUntilMs;
      bench.check(expected || excused, `a fault without a cause: ${newFault.message}`);
      if (expected) bench.count("impossible moves");
      for (const task of tasks) task.halt();
    }
    for (const task of tasks) task.judgeOutputs();
  }
}
