// A link or a scan that is too slow to regulate over.
import { describe, expect, test } from "vitest";
import { AxisRig } from "../../bench/monitoring/axis-rig.ts";
import { standardPlant } from "../../bench/motion/plants/matrix.ts";
import { Cabinet, RC, READY, RESET } from "./cabinet.ts";

const A = "N000 G01 G90 X450 FX10\nN001 G01 G90 X450 FX0\nN002 G01 G90 X200 FX50";

async function inMidMove(record, options = {}) {
  const cabinet = await Cabinet.of({ A, X: { toleranceMm: 0.5 }, ...options });
  const { plant } = cabinet.wires.X;
  cabinet.clock("A", record);
  while (plant.positionMm < 290) cabinet.run(1);
  return { cabinet, plant, wiring: cabinet.wires.X };
}

function recovers(cabinet) {
  const { plant } = cabinet.wires.X;
  cabinet.run(1000);
  const stoodMm = plant.positionMm;
  cabinet.pulse(RESET);
  cabinet.run(500);
  expect([cabinet.fault, Math.abs(plant.positionMm - stoodMm) < 1]).toEqual([undefined, true]);
  cabinet.clock("A", 2);
  cabinet.run(1500);
  expect([cabinet.outputs & RC.A, Math.round(plant.positionMm)]).toEqual([RC.A, 200]);
}

describe("a coupler that answers late", () => {
  test.each([
    [10, 0],
    [30, 0],
    [30, 1],
    [50, 1],
  ])("by %i ms is a link fault, with 5 V and no end stop (record %i)", async (lateMs, record) => {
    const { cabinet, plant, wiring } = await inMidMove(record, { linked: ["X"] });
    wiring.lateMs = lateMs;
    cabinet.run(250);
    expect(cabinet.fault).toMatchObject({ name: "link-slow", stage: "B", code: "0000C104" });
    expect([cabinet.outputs & READY, wiring.valveVolts]).toEqual([0, 5]);
    cabinet.pulse(RESET);
    cabinet.run(1000);
    expect([cabinet.fault?.name, plant.impactMmS]).toEqual(["link-slow", 0]);
    wiring.lateMs = 0;
    recovers(cabinet);
  });

  test("finds a rapid move slow enough, at each 10 mm of its way to 50 mm from the end", async () => {
    const impactsMmS = [];
    for (let atMm = 240; atMm < 440; atMm += 10) {
      const X = { toleranceMm: 0.5, drive: { type: "simulated", startMm: 50 } };
      const cabinet = await Cabinet.of({ A: "N000 G00 G90 X450", X, linked: ["X"] });
      const wiring = cabinet.wires.X;
      cabinet.clock("A", 0);
      while (wiring.plant.positionMm < atMm) cabinet.run(1);
      wiring.isCut = true;
      cabinet.run(100);
      wiring.isCut = false;
      cabinet.run(700);
      impactsMmS.push(wiring.plant.impactMmS);
    }
    expect(Math.max(...impactsMmS)).toBeLessThan(300);
  });

  test("once is no fault", async () => {
    const { cabinet, wiring } = await inMidMove(0, { linked: ["X"] });
    wiring.lateMs = 20;
    cabinet.run(3);
    wiring.lateMs = 0;
    cabinet.run(2000);
    expect([cabinet.fault, cabinet.outputs & RC.A]).toEqual([undefined, RC.A]);
  });

  test("on both axes is one fault, which one acknowledgement clears", async () => {
    const cabinet = await Cabinet.of({ A, linked: ["X", "Y"] });
    for (const wiring of Object.values(cabinet.wires)) wiring.lateMs = 30;
    cabinet.run(400);
    expect(cabinet.fault.message).toMatch(/axis X: the link.*axis Y: the link/);
    for (const wiring of Object.values(cabinet.wires)) wiring.lateMs = 0;
    recovers(cabinet);
  });
});

test("a link that has become slower than it was identified with is a fault, and can be identified again", async () => {
  const cabinet = await Cabinet.of({ A, linked: ["X"], X: { toleranceMm: 1 } });
  const { device, wires } = cabinet;
  const identifiedDelayMs = () => {
    device.supervisor.identify("X");
    do cabinet.run(100);
    while (device.identifier.running);
    return 1000 * device.axes[0].servo.measurements.delayS;
  };
  expect(identifiedDelayMs()).toBeLessThan(5);
  const sense = wires.X.sense.bind(wires.X);
  wires.X.lateMs = 5;
  wires.X.sense = (channel) => {
    sense(channel);
    Object.assign(channel, { linkCycleS: 0.013, linkDelayS: 0.01 });
  };
  cabinet.run(500);
  expect(cabinet.fault).toMatchObject({
    name: "link-slow",
    message: expect.stringMatching(/identify it again/),
  });
  cabinet.pulse(RESET);
  cabinet.run(500);
  expect([identifiedDelayMs() > 8, cabinet.fault]).toEqual([true, undefined]);
});

test.each([
  [16, []],
  [18, ["link-slow"]],
  [26, ["link-slow"]],
])("a link that always takes %i ms gives no end stop, and the faults %j", (ms, names) => {
  const link = { cycleMs: ms, delayMs: ms };
  const rig = new AxisRig(standardPlant("built-in", { toleranceMm: 5 }), { link }).enable();
  for (const share of [0.9, 0.1]) {
    rig.start(share, 1000);
    rig.finish();
    rig.run(1);
  }
  expect([rig.faults.map(({ name }) => name), rig.cylinder.impactMmS]).toEqual([names, 0]);
});

describe("a scan that stalls", () => {
  test.each([60, 120, 190])("for %i ms cuts the move, and the profile does not catch up", async (stallMs) => {
    const { cabinet, plant } = await inMidMove(0);
    cabinet.stall(stallMs);
    cabinet.run(stallMs);
    const resumedMm = plant.positionMm;
    expect(cabinet.fault).toMatchObject({ name: "scan-stalled", stage: "C" });
    cabinet.run(1000);
    expect([cabinet.outputs & (READY | RC.A), cabinet.fault.name]).toEqual([0, "scan-stalled"]);
    expect(Math.abs(plant.positionMm - resumedMm)).toBeLessThan(8);
    recovers(cabinet);
  });

  test("at full speed is followed by braking", async () => {
    const { cabinet, plant } = await inMidMove(1);
    cabinet.stall(45);
    cabinet.run(1000);
    expect([cabinet.fault.name, cabinet.device.axes[0].state, plant.speedMmS]).toEqual([
      "scan-stalled",
      "Standstill",
      0,
    ]);
    expect(plant.positionMm).toBeLessThan(400);
  });

  test("while the axes stand is no fault, nor for an order that comes with its end", async () => {
    const cabinet = await Cabinet.of({ A });
    cabinet.stall(150);
    cabinet.clock("A", 2);
    cabinet.run(1500);
    expect([cabinet.fault, Math.round(cabinet.wires.X.plant.positionMm)]).toEqual([undefined, 200]);
  });

  test("again and again is stage B, for as long as that goes on", async () => {
    const { cabinet, wiring } = await inMidMove(0);
    cabinet.onTick = () => cabinet.nowMs >= cabinet.stalledUntilMs && cabinet.stall(25);
    cabinet.run(200);
    cabinet.pulse(RESET);
    cabinet.run(100);
    expect([cabinet.fault?.name, cabinet.fault?.stage, wiring.valveVolts]).toEqual(["scan-slow", "B", 5]);
    cabinet.onTick = () => {};
    recovers(cabinet);
  });
});
