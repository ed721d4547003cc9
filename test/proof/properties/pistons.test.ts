// Whatever the link, the scan, the sensor or the host does, a piston goes only where it was sent, and gently.
import { Cabinet, ENABLE, RESET, STOP } from "../../control/cabinet.ts";
import { property } from "./chance.ts";
import { PistonOracle } from "./piston-oracle.ts";

const RUN_MS = 25_000;
/** Close to the cylinder's ends, so that a piston that gets away has little room. */
const LIMITS_MM = [40, 460];

/** Task A moves X, and often Y; task B has Y, and sometimes X. */
function steps(chance, task, startStop) {
  const own = task === "A" ? "X" : "Y";
  const move = (axes) => ({
    targets: Object.fromEntries(
      axes.map((axis) => [axis, chance.pick(...LIMITS_MM, chance.between(...LIMITS_MM))]),
    ),
    percent: chance.pick(20, 50, 100),
  });
  const any = () => move(chance.pick([own], [own], ["X", "Y"], task === "A" ? ["Y"] : [own]));
  if (!startStop) return Array.from({ length: 6 }, any);
  const wait = () => ({ targets: {}, waitMs: 10 * chance.between(20, 150) });
  const [near, far] = chance.pick([300, 460], [250, 400]);
  const to = (mm, more) => ({ ...move([own]), targets: { [own]: mm }, ...more });
  const called = [any(), wait(), any()].map((step) => ({ ...step, called: true }));
  return [any(), wait(), to(60), to(near, { switches: true }), to(far), ...called, wait()];
}

function record({ targets, percent, waitMs }) {
  const words = Object.entries(targets).map(([axis, mm]) => `${axis}${mm}`);
  const speeds = Object.keys(targets).map((axis) => `F${axis}${percent % 100}`);
  return waitMs ? `G04 ${waitMs / 10}` : `G01 G90 ${words.join(" ")} ${speeds.join(" ")}`;
}

/** Each step counts itself in the register. The called ones are a subprogram. */
function programTexts(list, register, subprogram) {
  const lines = (step) => [
    ...(step.switches ? [`G25 ${Object.keys(step.targets)[0]}60`] : []),
    record(step),
    `#AR${register}=1`,
  ];
  const first = list.find(({ called }) => called);
  const main = list.flatMap((step) => (step === first ? [`L${subprogram}`] : step.called ? [] : lines(step)));
  return [
    [...main, "M30"].join("\n"),
    [...list.filter(({ called }) => called).flatMap(lines), "M02"].join("\n"),
  ];
}

async function build(chance, seed, mode) {
  const startStop = mode === "start-stop";
  const programs = { A: steps(chance, "A", startStop), B: steps(chance, "B", startStop) };
  const [[A, subA], [B, subB]] = Object.values(programs).map((list, index) =>
    startStop ? programTexts(list, index, 3 + index) : [list.map(record).join("\n")],
  );
  const axis = { limitsMm: LIMITS_MM, toleranceMm: 0.4 };
  const clamp = [undefined, { output: "Q2.0" }, { output: "Q2.0", afterMs: 300 }][seed % 3];
  const cabinet = await Cabinet.of({
    ...{ mode, A, B, seed, linked: seed % 2 ? ["X"] : [] },
    programs: startStop ? { 3: subA, 4: subB } : {},
    X: axis,
    Y: { ...axis, angleDeg: 90, clamp },
  });
  return { cabinet, oracle: new PistonOracle(cabinet, programs) };
}

function disturb(chance, cabinet, oracle) {
  const axis = chance.pick("X", "Y");
  const wiring = cabinet.wires[axis];
  const kinds = [
    "stops",
    "disablings",
    "resets",
    "lost hosts",
    "bad samples",
    "bad samples",
    "scan stalls",
    "hoses",
  ];
  const kind = chance.pick(...kinds, ...(cabinet.wires.X.isLinked ? ["slow links", "slow links"] : []));
  oracle.count(kind);
  cabinet.events.push({ timeMs: cabinet.nowMs, disturbance: kind, axis });
  if (kind === "bad samples") {
    const offVolts = chance.pick(0.008, -0.02, 0.036, -0.3, 4, 12, Number.NaN);
    wiring.badVolts = Array(chance.pick(1, 1, 2)).fill(wiring.plant.positionMm / 50 + offVolts);
    cabinet.run(chance.between(0, 30));
    cabinet.pulse(cabinet.fault ? RESET : 0);
  } else if (kind === "scan stalls") {
    const ms = chance.pick(15, 35, 60, 190);
    cabinet.stall(ms);
    cabinet.run(ms);
  } else if (kind === "slow links") {
    cabinet.wires.X.lateMs = chance.pick(10, 30, 50);
    cabinet.run(chance.pick(5, 100, 600));
    cabinet.wires.X.lateMs = 0;
  } else if (kind === "hoses") {
    wiring.plant.hosesSwapped = oracle.broken[axis] = true;
    cabinet.run(600);
    wiring.plant.hosesSwapped = oracle.broken[axis] = false;
  } else if (kind === "lost hosts") {
    cabinet.loseHost();
    cabinet.run(chance.between(20, 1200));
    cabinet.hostIsLost = false;
  } else {
    const mask = kind === "disablings" ? ENABLE : STOP;
    cabinet.hold(mask, false, chance.pick(10, 100, 900, 3000));
    if (kind === "resets") cabinet.pulse(RESET);
    cabinet.hold(mask, true);
  }
}

const DISTURBANCES = [
  "stops",
  "disablings",
  "lost hosts",
  "bad samples",
  "scan stalls",
  "slow links",
  "hoses",
];

for (const [mode, met] of [
  ["record-select", []],
  ["start-stop", ["switches", "called steps"]],
]) {
  property(
    `${mode}: no held piston moves by over 1 mm, none strikes an end stop, and a step that is done has arrived`,
    [...DISTURBANCES, ...met, "steps", "ms held", "ms held vertically"],
    async (chance, seed) => {
      const { cabinet, oracle } = await build(chance, seed, mode);
      while (cabinet.nowMs < RUN_MS) {
        if (chance.happens(0.4)) disturb(chance, cabinet, oracle);
        else if (cabinet.fault || mode === "start-stop") cabinet.pulse(RESET);
        else cabinet.clock(chance.pick("A", "B"), chance.between(0, 5));
        cabinet.run(chance.between(0, chance.pick(100, 500, 1500)));
      }
      return { counts: oracle.counts, nowMs: cabinet.nowMs };
    },
  );
}
