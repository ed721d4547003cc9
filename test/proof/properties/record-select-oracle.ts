// Record Select as the manual's timing diagram has it. It sees the wires, the standing fault and the pistons.
import { AxisOracle } from "./axis-oracle.ts";
import { ACK, CLK, ENABLE, RC, READY, RESET, STOP, TASKS } from "./bench.ts";

const RC_HOLD_MS = 100;
const STOP_SKEW_MS = 2;
/** The slowest move, behind the slowest move of the other task. */
const LONGEST_ORDER_MS = 5000;

export class RecordSelectOracle {
  constructor(bench, programs) {
    this.bench = bench;
    this.programs = programs;
    this.axes = { X: new AxisOracle(bench, "X"), Y: new AxisOracle(bench, "Y") };
    /** Every order that the controller had to take, and each task's latest. */
    this.taken = [];
    this.latest = {};
    this.acks = 0;
    this.resetRoseMs = Number.NEGATIVE_INFINITY;
  }

  judge() {
    const { bench } = this;
    const { rising, falling, levels, before, nowMs } = bench;
    this.axes.X.judge();
    this.axes.Y.judge();
    if (rising & RESET) this.resetRoseMs = nowMs;
    const reset =
      (rising & RESET && !(levels & STOP)) || (falling & STOP && nowMs - this.resetRoseMs <= STOP_SKEW_MS);
    if (before.fault && !bench.rig.fault)
      bench.check(reset || rising & (RESET | CLK.A | CLK.B), "a fault cleared itself");

    this.mustFault = false;
    const accepted = TASKS.filter((task) => rising & CLK[task] && this.onClock(task));
    if (this.mustFault) bench.check(bench.newFault, "an order for a missing record is a fault");
    if (bench.newFault && !this.mustFault && nowMs > bench.injectionExcusesUntilMs)
      bench.check(
        this.open.some(({ sound }) => !sound),
        `a fault without a cause: ${bench.newFault.message}`,
      );
    if (bench.cut) this.cut();

    this.acks &= reset || bench.newFault ? 0 : levels;
    bench.check((bench.outputs & (ACK.A | ACK.B)) === this.acks, `ACK must be ${this.acks.toString(2)}`);
    for (const task of TASKS) this.judgeRc(task, accepted.includes(task), reset);
    if (reset) bench.count("resets");
  }

  get open() {
    return Object.values(this.latest).filter(({ outcome }) => !outcome);
  }

  onClock(task) {
    const { bench } = this;
    const { levels, before, outputs } = bench;
    const mayOrder = before.outputs & READY && (levels & (ENABLE | STOP | RESET)) === (ENABLE | STOP);
    if (!mayOrder || this.open.includes(this.latest[task])) {
      bench.count("refused edges");
      return false;
    }
    const number = levels & 0x1f;
    const record = this.programs[task][number];
    this.mustFault ||= !record;
    // A's fault on the same edge keeps B's order out; RC tells whether it came first.
    if (!record || (task === "B" && bench.newFault && outputs & RC.B)) return false;

    const legs = record.legs.map((leg) => this.axes[leg.axis].plan(leg, record.relative));
    const refused = legs.some((leg) => leg.refused || (record.relative && leg.axis.surelyCut));
    const sound = !refused && legs.every((leg) => leg.refused === false);
    const order = { task, number, refused, sound, legs: refused ? [] : legs, takenMs: bench.nowMs };
    for (const leg of order.legs) {
      leg.axis.ask(leg);
      leg.axis.surelyCut = false;
    }
    this.taken.push(order);
    this.latest[task] = order;
    this.acks |= ACK[task];
    bench.count(refused ? "impossible orders" : "orders");
    return true;
  }

  cut() {
    const { bench } = this;
    for (const order of this.open) {
      order.outcome = "cut";
      // It may have been done already, with RC held back for a slow host.
      order.mayBeDone =
        !order.refused && bench.before.outputs & ACK[order.task] && order.legs.every((leg) => leg.arrived);
      bench.count("cuts");
    }
    for (const axis of Object.values(this.axes)) {
      const [leg] = axis.legs;
      if (leg) {
        const underWay = !axis.brakingMs && !leg.arrived && Math.abs(axis.plant.positionMm - leg.fromMm) > 5;
        axis.surelyCut = underWay && leg.targetMm !== undefined;
        axis.commandedMm = undefined;
      }
      axis.cut();
      axis.loosen();
    }
  }

  judgeRc(task, accepted, reset) {
    const { bench } = this;
    const order = this.latest[task];
    const [rc, was] = [bench.outputs & RC[task], bench.before.outputs & RC[task]];
    const ageMs = bench.nowMs - order?.takenMs;
    if (reset) bench.check(rc, "a reset raises RC");
    else if (accepted) bench.check(!rc, "RC falls with ACK");
    else if (was) bench.check(rc, "RC fell without an order");
    else if (rc) {
      bench.check(!order.refused, "an impossible order was reported done");
      const held = order.mayBeDone && ageMs <= RC_HOLD_MS;
      bench.check(!order.outcome || held, "RC rose after a cut");
      bench.check(
        !(bench.outputs & ACK[task]) || ageMs >= RC_HOLD_MS - 1,
        "RC rose too soon for a slow host",
      );
      if (!held) for (const leg of order.legs) leg.axis.finish(leg);
      order.outcome = "done";
      bench.count("done");
    } else if (!order.outcome) bench.check(ageMs < LONGEST_ORDER_MS, "an order was lost");
  }
}
