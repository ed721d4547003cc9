// Enabling an axis whose chambers are still filling.
import { expect, test } from "vitest";
import { AxisRig } from "../../bench/monitoring/axis-rig.ts";
import { LEAP_TRIALS } from "../../bench/monitoring/trials.ts";
import { drawPlant } from "../../bench/motion/plants/matrix.ts";

const trial = (label) => LEAP_TRIALS.find(([name]) => name === label)[1];

test("a light piston that shoots off its end stop is not taken for swapped hoses", () => {
  const rig = trial("First move, 200 mm/s, empty on an end stop")(drawPlant(1019));
  rig.finish();
  expect(rig.faults).toEqual([]);
  expect(rig.fastestMmS).toBeLessThan(400);
});

test.each([6, 14])("swapped hoses do not drive a drifting piston through the stroke: plant %i", (seed) => {
  const rig = trial("Enabled with swapped hoses, chambers still filling, on an end stop")(drawPlant(seed));
  rig.run(2);
  expect(rig.faults.map(({ name }) => name)).toEqual(["wrong-direction"]);
  expect(rig.travelMm).toBeLessThan(rig.settings.strokeMm / 3);
});

test.each([25, 47])("a load that falls on empty chambers keeps its regulator: plant %i", (seed) => {
  const spec = drawPlant(seed);
  const rig = new AxisRig({ ...spec, truth: { ...spec.truth, startMm: spec.truth.strokeMm } });
  rig.cylinder.setChambers(0, 0);
  rig.run(0.02);
  rig.enabled = true;
  rig.run(1.5);
  expect(rig.faults).toEqual([]);
  expect(rig.axis.servo.phase).toBe("holding");
});
