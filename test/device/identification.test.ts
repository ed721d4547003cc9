import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { ready, started, writeProject } from "../rig.ts";

const A = "G01 G90 X100\nG01 G91 X20";

function keptRuns(rig) {
  const runs = [];
  rig.device.identifier.onRun = ({ axis, ended }) => runs.push({ axis, ended });
  return runs;
}

test("a run is kept if it fails or a fault ends it, and not if the user does", async () => {
  const ends = [
    (rig) => rig.hold("STOP", false),
    (rig) => Object.assign(rig.plants.X, { sensorWireBroken: true }),
    (rig) => Object.assign(rig.plants.X, { hosesSwapped: true }),
  ];
  const kept = [];
  for (const end of ends) {
    const rig = await ready({ A });
    const runs = keptRuns(rig);
    rig.device.supervisor.identify("X");
    rig.advance(300);
    end(rig);
    while (rig.device.identifier.running) rig.advance(100);
    kept.push(runs.map(({ ended }) => ended));
  }
  expect(kept).toEqual([[], [expect.stringMatching(/^sensor-/)], [expect.stringContaining("hoses")]]);
});

test("identification finds the valve's dead zone, and leaves the axis where it was", async () => {
  const rig = await ready({ A });
  rig.order("A", 0);
  const runs = keptRuns(rig);
  const { lowerEdgeVolts, upperEdgeVolts } = rig.identify("X");
  expect(runs).toMatchObject([{ axis: "X", ended: "measured" }]);
  const { offsetVolts, overlapVolts } = rig.plants.X.parameters;
  expect(lowerEdgeVolts).toBeCloseTo(5 + offsetVolts - overlapVolts, 1);
  expect(upperEdgeVolts).toBeCloseTo(5 + offsetVolts + overlapVolts, 1);
  rig.order("A", 1);
  rig.expectAt("X", 120);
});

test.each([
  ["STOP = 0", (rig) => rig.hold("STOP", false)],
  ["ENABLE = 0", (rig) => rig.hold("ENABLE", false)],
  ["a move under way", (rig) => rig.clock("A", 0)],
])("it is refused with %s", async (_, prepare) => {
  const rig = await ready({ A });
  prepare(rig);
  expect(() => rig.identify("Y")).toThrow(/needs READY = 1, STOP = 1/);
  expect(rig.travelOver(300, "Y")).toBeLessThan(0.2);
});

test("it is refused while a program runs, even one that only waits", async () => {
  const rig = await started({ A: "M00\nM02" });
  expect(() => rig.identify("X")).toThrow(/no program/);
});

test.each(["STOP", "ENABLE"])("READY is 0 meanwhile, and %s = 0 aborts it for good", async (input) => {
  for (const atMs of [50, 1500, 4000]) {
    const rig = await ready({ A });
    rig.device.supervisor.identify("X");
    rig.advance(atMs);
    expect([rig.get("READY"), rig.clock("A", 0)]).toEqual([false, false]);
    rig.hold(input, false, 1500);
    rig.hold(input, true, 100);
    expect(rig.travelOver(1000)).toBeLessThan(0.3);
    expect([rig.get("READY"), rig.device.axes[0].servo.measurements]).toEqual([true, undefined]);
  }
});

test("swapped hoses are named, and the axis stays off and clear of its end stops", async () => {
  const rig = await ready({ A });
  rig.plants.X.hosesSwapped = true;
  expect(() => rig.identify("X")).toThrow(/hoses/);
  rig.advance(1000);
  expect([rig.fault.stage, rig.valveVolts("X")]).toEqual(["B", 5]);
  expect(Math.abs(rig.plants.X.positionMm - 250)).toBeLessThan(30);
});

test.each([
  [{ massKg: 1 }, /1 kg is below .* 3.0 to 30.0 kg/],
  [{ massKg: 8, workpieceKg: 3, angleDeg: 90 }, /11 kg with the workpiece is above .* 3.0 to 10.0 kg/],
])("a load outside the cylinder's range draws a warning: %j", async (X, message) => {
  const { warnings } = await loadProject(writeProject({ A, X }));
  expect(warnings.map((warning) => warning.message)).toEqual([expect.stringMatching(message)]);
});
