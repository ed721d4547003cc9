// What holds for any program and any timing of the inputs, in the whole controller.
import { Host } from "../../../controller/index.ts";
import { Bench, CLK, RESET, TASKS } from "./bench.ts";
import { property } from "./chance.ts";
import { recordList, recordText, stepList, stepText } from "./programs.ts";
import { RecordSelectOracle } from "./record-select-oracle.ts";
import { StartStopOracle } from "./start-stop-oracle.ts";

const RUN_MS = 15_000;

async function recordSelectBench(chance, sound) {
  const programs = { A: recordList(chance, sound), B: recordList(chance, sound) };
  const bench = await Bench.of(chance, { A: recordText(programs.A), B: recordText(programs.B) });
  bench.oracle = new RecordSelectOracle(bench, programs);
  return bench;
}

property(
  "Record Select: whatever the inputs do, an order is taken once or refused, and RC tells the truth",
  ["done", "cuts", "resets", "refused edges", "impossible orders", "injected faults", "glitches"],
  async (chance) => {
    const bench = await recordSelectBench(chance, false);
    while (bench.nowMs < RUN_MS) {
      if (chance.happens(0.2)) bench.disturb();
      else {
        bench.inputs = (bench.inputs & ~0x1f) | (chance.happens(0.03) ? 20 : chance.between(0, 7));
        bench.run(chance.between(0, 15));
        bench.pulse(chance.pick(CLK.A, CLK.B, CLK.A, CLK.B, CLK.A | CLK.B), chance.pick(4, 5, 10, 20, 130));
      }
      bench.run(chance.between(0, chance.pick(20, 200, 600)));
    }
    return bench;
  },
);

property(
  "Start/Stop: whatever the inputs do, each step runs once, in order, and only after a START",
  ["moves", "waits", "handshakes", "continues", "resets", "impossible moves", "injected faults", "glitches"],
  async (chance) => {
    const programs = { A: stepList(chance, "X"), B: stepList(chance, "Y") };
    const texts = { A: stepText(programs.A, 0), B: stepText(programs.B, 1) };
    const bench = await Bench.of(chance, { mode: "start-stop", ...texts });
    bench.oracle = new StartStopOracle(bench, programs);
    while (bench.nowMs < RUN_MS) {
      if (chance.happens(0.2)) bench.disturb();
      else if (chance.happens(0.5)) bench.pulse(RESET, chance.pick(4, 5, 10, 50));
      else bench.inputs ^= chance.pick(CLK.A, CLK.B, CLK.A | CLK.B);
      bench.run(chance.between(0, chance.pick(20, 200, 400)));
    }
    return bench;
  },
);

/** Holds the host's result against the orders that the controller took meanwhile. */
function judgeResult(bench, { record, result }, taken) {
  bench.check(taken.length <= 1, "an order ran twice");
  bench.check(
    taken.every(({ number }) => number === record),
    "another record ran than was ordered",
  );
  if (result.done) bench.check(taken[0]?.outcome === "done", "the host falsely reported done");
  bench.count(result.done ? "reported done" : `reported ${result.reason}`);
}

function upset(host, bench) {
  const kind = bench.chance.pick("stop", "reset", "reset", "disable", "blip", "injected fault");
  if (kind === "injected fault") bench.injectFault();
  else if (kind === "disable") host.enable = false;
  else if (kind === "blip") {
    host.enable = false;
    bench.inputs = host.cycle(bench.nowMs, bench.outputs);
    bench.run(1);
    host.enable = true;
  } else host[kind]();
}

async function hostRun(chance, cycleMs, calm) {
  const bench = await recordSelectBench(chance, calm);
  const host = new Host({ readyTimeoutMs: 1000, movementTimeoutMs: 5000, orderTimeoutMs: 200 });
  const orders = {};
  let reported = [];
  const sometimes = (everyMs) => !calm && chance.happens(cycleMs / everyMs);
  while (bench.nowMs < (calm ? RUN_MS / 3 : RUN_MS)) {
    if (sometimes(1500)) upset(host, bench);
    else if (sometimes(250)) {
      host.enable = true;
      if (host.systemError) host.reset();
      host.release();
      host.acknowledge();
    }
    for (const task of TASKS)
      if (!orders[task] && chance.happens(cycleMs / 100))
        orders[task] = host.order(task, chance.between(0, calm ? 7 : 8));
    bench.inputs = host.cycle(bench.nowMs, bench.outputs);
    for (const task of TASKS) {
      const taken = bench.oracle.taken.filter((order) => order.task === task);
      const order = orders[task];
      bench.check(order || taken.length === 0, "the controller took an order that nobody gave");
      if (!order?.result) continue;
      judgeResult(bench, order, taken);
      reported.push(...taken.map((taken) => ({ taken, reportedMs: bench.nowMs })));
      if (calm) bench.check(order.result.done, `an undisturbed order failed: ${order.result.message}`);
      bench.oracle.taken = bench.oracle.taken.filter((other) => other.task !== task);
      orders[task] = undefined;
    }
    reported = reported.filter(({ taken }) => !taken.outcome);
    for (const { reportedMs } of reported)
      bench.check(bench.nowMs - reportedMs < 20, "an order was reported as failed, but its move goes on");
    bench.run(chance.between(Math.ceil(cycleMs / 2), cycleMs));
  }
  return bench;
}

const cycleOf = (chance, seed) => [1, 50][seed - 1] ?? chance.between(1, 50);

property(
  "Host: at any cycle up to 50 ms, every undisturbed order is done, once",
  ["reported done"],
  (chance, seed) => hostRun(chance, cycleOf(chance, seed), true),
);

property(
  "Host: through stops, resets and faults, no order runs twice or is falsely reported done",
  ["reported done", "reported stopped", "reported ready-lost", "resets", "injected faults"],
  (chance, seed) => hostRun(chance, cycleOf(chance, seed), false),
);
