// ENABLE and STOP from the panel.
import { expect, test } from "vitest";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { bench, SERVER } from "./bench.ts";

const [RAISE, DROP] = [true, false].map((on) => ({ kind: "enable", on }));
const MOVE = {
  axis: "X",
  targetMm: 480,
  shape: "fastest",
  speedMmS: 1000,
  accelMmS2: 5000,
  decelMmS2: 5000,
  qualityClass: 3,
};

async function inMidMove(options) {
  const rig = await bench({ X: { drive: { type: "simulated", startMm: 50 } }, ...options });
  rig.do(RAISE, 200);
  rig.do({ kind: "move", moves: [MOVE] }, 300);
  expect(rig.cylinder.speedMmS).toBeGreaterThan(700);
  return rig;
}

test.each([[[SERVER]], [[]]])(
  "taking control raises nothing; asking does, and moves nothing (%j)",
  async (ports) => {
    const rig = await bench({ ports });
    rig.run(100);
    expect(rig.levels()).toEqual([0, 0, 0]);
    rig.do(RAISE, 1000);
    expect(rig.levels()).toEqual([1, 1, 0]);
    expect(rig.cylinder.positionMm).toBeCloseTo(250, 0);
    rig.do({ kind: "move", moves: [MOVE] }, 2000);
    expect(rig.cylinder.positionMm).toBeCloseTo(480, 0);
  },
);

test.each([DROP, { kind: "release" }])(
  "on %j the axis brakes before ENABLE falls, and READY never shows",
  async (command) => {
    const rig = await inMidMove();
    let [outputs, fastestWithoutEnable] = [0, 0];
    rig.do(command, 0);
    rig.run(1500, () => {
      outputs |= rig.image.outputs[0];
      if (!(rig.image.inputs[0] & ENABLE))
        fastestWithoutEnable = Math.max(fastestWithoutEnable, Math.abs(rig.cylinder.speedMmS));
    });
    expect([rig.levels(), outputs & READY, rig.device.faults.current]).toEqual([[0, 0, 0], 0, undefined]);
    expect(fastestWithoutEnable).toBeLessThan(10);
    expect(rig.cylinder.positionMm).toBeLessThan(350);
  },
);

test("without control it cannot raise them, and a host gets READY after the panel has let go", async () => {
  const rig = await bench();
  rig.do(RAISE, 50);
  rig.do({ kind: "release" }, 50);
  expect(rig.send(RAISE, 50)).toMatch(/Take control/);
  expect(rig.levels()).toEqual([0, 0, 0]);
  rig.deliver(0, ENABLE | STOP);
  expect(rig.levels()).toEqual([1, 1, 1]);
});

test("a live host's 0 stands, until that host is lost", async () => {
  const rig = await bench();
  rig.deliver(0, 0);
  expect(rig.send(RAISE, 50)).toMatch(/A host is driving/);
  expect(rig.send({ kind: "input", pin: 9, level: true }, 50)).toMatch(/A host is driving/);
  expect(rig.levels()).toEqual([0, 0, 0]);
  rig.lose(0);
  rig.do({ kind: "acknowledge" });
  rig.do(RAISE, 50);
  expect(rig.levels()).toEqual([1, 1, 0]);
});

test.each([0, ENABLE, ENABLE | STOP])(
  "a host that comes with %i takes both, halts the move, and keeps them after a release",
  async (levels) => {
    const rig = await inMidMove();
    const expected = [levels & ENABLE, levels & STOP].map(Math.sign);
    rig.deliver(0, levels, 1500);
    expect(rig.levels()).toEqual([...expected, 0]);
    expect([rig.device.axes[0].lastMove.outcome, rig.cylinder.impactMmS]).toEqual(["cut", 0]);
    rig.do({ kind: "release" }, 100);
    expect(rig.levels()).toEqual([...expected, expected[0]]);
  },
);

test("the ENABLE that a lost host has left outlasts the panel, so its load stays held", async () => {
  const rig = await bench({ X: { angleDeg: 90 } });
  rig.deliver(0, ENABLE | STOP, 500);
  rig.lose(0);
  rig.do({ kind: "acknowledge" });
  rig.do(RAISE, 50);
  expect(rig.levels()).toEqual([1, 1, 0]);
  rig.do(DROP, 5000);
  expect([rig.levels(), rig.cylinder.positionMm]).toEqual([[1, 0, 0], expect.closeTo(250, 0)]);
});

test("wired inputs are never driven, also while their port is down", async () => {
  const rig = await bench({ ports: [{ isServer: false, inputMasks: [ENABLE | STOP] }] });
  expect(rig.send(RAISE, 50)).toMatch(/wired/);
  rig.lose(0);
  expect(rig.send(RAISE, 50)).toMatch(/wired/);
  expect(rig.levels()).toEqual([0, 0, 0]);
});

test("with STOP on a wire the panel drives ENABLE alone, and dropping it ends an identification", async () => {
  const rig = await bench({
    ports: [
      { isServer: false, inputMasks: [STOP] },
      { isServer: true, inputMasks: [ENABLE] },
    ],
  });
  rig.do(RAISE, 50);
  expect(rig.send({ kind: "identify", axis: "X" })).toMatch(/STOP is 0/);
  rig.deliver(0, STOP, 100);
  rig.do({ kind: "identify", axis: "X" }, 3000);
  rig.do(DROP, 1200);
  expect([rig.levels(), rig.device.identifier.running]).toEqual([[0, 1, 0], false]);
});
