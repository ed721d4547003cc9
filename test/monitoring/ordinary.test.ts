// Injected faults on axes with hum, noise and a sensor that has a clock of its own.
import { expect, test } from "vitest";
import { FAULT_TRIALS } from "../../bench/monitoring/trials.ts";
import { ordinaryPlant } from "../../bench/motion/plants/ordinary.ts";

function suffered(fault, seed) {
  const [, , trial] = FAULT_TRIALS.find(([label]) => label === fault);
  return trial(ordinaryPlant(seed));
}

function faultOf(rig) {
  rig.runUntil(1, () => rig.faults.length > 0);
  return rig.faults.at(0)?.name;
}

test("a sensor that shows more hum than noise is named when it freezes", () => {
  expect(faultOf(suffered("Freeze at rest", 15))).toBe("sensor-frozen");
});

test("the valve is shut long before a frozen sensor is a fault", () => {
  const rig = suffered("Freeze at 500 mm/s", 21);
  rig.run(0.02);
  for (let ms = 20; ms < 90; ms++) {
    expect([rig.faults, rig.axis.channel.valveVolts]).toEqual([[], 5]);
    rig.run(0.001);
  }
  expect(faultOf(rig)).toBe("sensor-frozen");
});

test("mistimed samples do not blind the guard to hoses that are swapped at speed", () => {
  const rig = suffered("Hoses swapped at 1,500 mm/s", 10);
  expect(faultOf(rig)).toBe("wrong-direction");
  rig.run(0.5);
  expect(rig.cylinder.impactMmS).toBe(0);
});
