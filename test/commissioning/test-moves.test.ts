// The guide's test moves and reports, from the panel's server on a device in virtual time.
import { expect, test } from "vitest";
import { eventually } from "../cli/spawn.ts";
import { panelOnRig } from "../panel/rig-panel.ts";
import { openPage } from "../panel/server-bench.ts";
import { AXIS, writeProject } from "../rig.ts";

test("a test move needs an identified axis and room; its time and overshoot are those of the true piston", async () => {
  const axes = {
    X: { ...AXIS, zeroMm: 100, limitsMm: [-80, 300], drive: { type: "simulated", startMm: 150 } },
  };
  const bench = await panelOnRig(writeProject({ A: "N000 G00 X100", axes, panel: {} }), { stepMs: 100 });
  const { rig } = bench;
  const page = await openPage(bench.port);
  const move = (targetMm, speedPercent = 100) =>
    page.ask({ kind: "test-move", axis: "X", targetMm, speedPercent });
  await page.ask({ kind: "take" });
  expect((await move(0)).refusal).toMatch(/Identify X first/);
  await page.ask({ kind: "identify", axis: "X" });
  while (rig.device.identifier.running) bench.advance(1000);
  const latecomer = await openPage(bench.port);
  expect(latecomer.last("identification")).toMatchObject({
    axis: "X",
    remarks: expect.arrayContaining([expect.objectContaining({ topic: "mass" })]),
  });
  expect(
    (await latecomer.ask({ kind: "test-move", axis: "X", targetMm: 0, speedPercent: 50 })).refusal,
  ).toMatch(/Take control/);

  // The lower bound is a tenth of the stroke from its stop, and the upper is the limit.
  for (const targetMm of [-51, 301]) expect((await move(targetMm)).refusal).toMatch(/choose -50 to 300 mm/);
  expect((await move(150)).refusal).toMatch(/already/);
  expect((await move(-50, 1)).refusal).toMatch(/over 12 s/);

  // A shove near the target makes it overshoot, so that there is something to measure.
  let [lowestMm, movingMs] = [Number.POSITIVE_INFINITY, 0];
  bench.losesRow = () => {
    lowestMm = Math.min(lowestMm, rig.plants.X.positionMm - 100);
    if (rig.device.axes[0].move) movingMs++;
    if (lowestMm < -49.5) rig.plants.X.parameters.outsideForceN = -40;
    return false;
  };
  const { testMove } = await move(-50);
  expect(-50 - lowestMm).toBeGreaterThan(0.3);
  expect(Math.abs(testMove.overshootMm - (-50 - lowestMm))).toBeLessThan(0.1);
  expect(Math.abs(testMove.durationMs - movingMs)).toBeLessThan(3);
  expect(Math.min(...testMove.positionMm)).toBeCloseTo(-50 - testMove.overshootMm, 3);

  const cut = move(300, 5);
  await eventually(() => rig.position("X")).toBeGreaterThan(-40);
  await latecomer.ask({ kind: "halt" });
  expect((await cut).refusal).toMatch(/cut short/);
});
