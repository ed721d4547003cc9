// Identification against simulated plants whose true parameters are known.
import { describe, expect, test } from "vitest";
import { loopGain } from "../../bench/identification/errors.ts";
import { CONDITIONS, identifyUnder, plantFor } from "../../bench/identification/run.ts";
import { drawPlant } from "../../bench/motion/plants/matrix.ts";
import { STAGES } from "../../spc200/motion/identify/identification.ts";
import { CENTRE_KNOT } from "../../spc200/motion/valve-curve.ts";
import { IdentifyRig, type Setup } from "./rig.ts";

function measure(rig: IdentifyRig) {
  const outcome = rig.identify();
  if (outcome.kind !== "measured") throw new Error(outcome.detail);
  return outcome.measurements;
}

function expectWithinBounds(rig: IdentifyRig) {
  expect(rig.lowestMm).toBeGreaterThan(rig.settings.limitsMm[0]);
  expect(rig.highestMm).toBeLessThan(rig.settings.limitsMm[1]);
  expect(rig.fastestMmS).toBeLessThan(rig.settings.maxSpeedMmS);
}

function expectTrue(rig: IdentifyRig) {
  const found = measure(rig);
  const truth = rig.truth();
  const error = (name: keyof typeof truth) => Math.abs(found[name] - truth[name]);
  expect(error("lowerEdgeVolts")).toBeLessThan(0.03);
  expect(error("upperEdgeVolts")).toBeLessThan(0.03);
  expect(error("delayS")).toBeLessThan(0.003);
  expect(Math.abs(loopGain(found) / loopGain(truth) - 1)).toBeLessThan(0.25);
  // The truth is for choked flow. Under load, and against a rod, the valve really gives less.
  expect(error("flowSpeedUpMmS") / truth.flowSpeedUpMmS).toBeLessThan(0.45);
  expect(error("flowSpeedDownMmS") / truth.flowSpeedDownMmS).toBeLessThan(0.35);
  expect(error("springFactor") / truth.springFactor).toBeLessThan(0.35);
  expect(error("deadLengthMm") / truth.deadLengthMm).toBeLessThan(0.5);
  expect(error("frictionMmS2") / truth.frictionMmS2).toBeLessThan(0.3);
  expect(found.breakawayMmS2).toBeGreaterThanOrEqual(found.frictionMmS2);
  // A sharp dead zone comes out sharp, and a rigid load does not ring.
  for (const knot of [CENTRE_KNOT - 3, CENTRE_KNOT, CENTRE_KNOT + 3])
    expect(Math.abs(found.curveVolts[knot] - truth.curveVolts[knot])).toBeLessThan(0.03);
  expect(found.resonanceHz).toBeUndefined();
  expect(rig.servo.measurements).toBe(found);
  expect(rig.servo.phase).toBe("holding");
  expectWithinBounds(rig);
}

describe("estimates", () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])("are true on seeded plant %i", (seed) => {
    const { settings, truth } = drawPlant(seed);
    expectTrue(new IdentifyRig({ axis: settings, plant: truth }));
  });

  test.each([
    ["10 ms scans and 12 bits", { scanMs: 10, plant: { sensorBits: 12, massKg: 15 }, axis: { massKg: 15 } }],
    ["late scans", { lateEvery: 37 }],
    ["a sample every fourth scan", { sampleEvery: 4 }],
    ["a project zero", { axis: { zeroMm: 200, limitsMm: [-150, 250] as [number, number] } }],
    ["narrow limits", { axis: { limitsMm: [70, 150] as [number, number] } }],
    ["a low maximum speed", { axis: { maxSpeedMmS: 250 } }],
  ])("are true with %s", (_, setup) => expectTrue(new IdentifyRig(setup)));

  test("let the default axis do 400 mm in 0.42 s", () => {
    const rig = new IdentifyRig({ axis: { maxSpeedMmS: 3000, maxAccelMmS2: 30_000 } });
    const { speedLimitMmS, accelLimitMmS2, decelLimitMmS2 } = measure(rig);
    const rampsS = speedLimitMmS / (2 * accelLimitMmS2) + speedLimitMmS / (2 * decelLimitMmS2);
    expect(400 / speedLimitMmS + rampsS).toBeLessThan(0.39);
    expect(rig.timeS).toBeLessThan(45);
  });

  test("give a long stroke and a lifted load gentler ramps", () => {
    const ramp = (axis: Setup["axis"]) => measure(new IdentifyRig({ axis })).accelLimitMmS2;
    const usualMmS2 = ramp({});
    expect(ramp({ strokeMm: 1000, limitsMm: [0, 1000] })).toBeLessThan(0.6 * usualMmS2);
    expect(ramp({ angleDeg: 90 })).toBeLessThan(0.6 * usualMmS2);
  });
});

test.each(Object.keys(CONDITIONS))("it ends as it should, within the limits and the speed: %s", (name) => {
  const condition = CONDITIONS[name];
  const physics = condition.empty || condition.swapped ? "built-in" : "thermal";
  for (const seed of condition.plant ? [8] : [8, 21]) {
    const { outcome, problems } = identifyUnder(plantFor(condition, seed, physics), condition);
    expect(outcome).toMatchObject(condition.swapped ? { cause: "reversed" } : { kind: "measured" });
    expect(problems).toEqual([]);
  }
});

test("progress never falls, and the stages come in their order", () => {
  const stages = new Set<string>();
  let last = 0;
  let fell = false;
  new IdentifyRig().identify(({ stage, progress }) => {
    stages.add(stage);
    fell ||= progress < last;
    last = progress;
  });
  expect([fell, last, [...stages]]).toEqual([false, 1, STAGES]);
});

test.each([0, 500])("starts on the end stop at %i mm, and does not come back to one", (startMm) => {
  const rig = new IdentifyRig({ plant: { startMm } });
  let left = false;
  let touched = false;
  const outcome = rig.identify(() => {
    const clearMm = Math.min(rig.cylinder.positionMm, 500 - rig.cylinder.positionMm);
    left ||= clearMm > 1;
    touched ||= left && clearMm === 0;
  });
  expect([outcome.kind, touched]).toEqual(["measured", false]);
});

test("starts outside the limits, and goes no further out", () => {
  const rig = new IdentifyRig({ axis: { limitsMm: [250, 400] }, plant: { startMm: 60 } });
  measure(rig);
  expect(rig.lowestMm).toBeGreaterThan(59);
  expect(rig.highestMm).toBeLessThan(400);
});

describe("failures", () => {
  test.each([0, 100, 500])("swapped hoses, from %i mm", (startMm) => {
    const rig = new IdentifyRig({ plant: { startMm } });
    rig.cylinder.hosesSwapped = true;
    expect(rig.identify()).toMatchObject({ cause: "reversed" });
    expect([rig.servo.phase, rig.channel.valveVolts]).toEqual(["off", 5]);
    expect(rig.highestMm - rig.lowestMm).toBeLessThan(60);
  });

  test("no air", () => {
    const rig = new IdentifyRig({ plant: { supplyBar: 0 } });
    expect(rig.identify()).toMatchObject({ cause: "no-motion" });
  });

  test("an obstacle", () => {
    const rig = new IdentifyRig();
    rig.cylinder.obstacleMm = 400;
    expect(rig.identify()).toMatchObject({ cause: "no-motion" });
    expect(rig.servo.measurements).toBeUndefined();
  });

  test("limits that leave no room", () => {
    const rig = new IdentifyRig({ axis: { limitsMm: [90, 110] } });
    expect(rig.identify()).toMatchObject({ cause: "no-room", detail: expect.stringContaining("20.0 mm") });
    expect(rig.highestMm - rig.lowestMm).toBeLessThan(0.1);
  });

  test("a mass far from the axis data", () => {
    const rig = new IdentifyRig({ axis: { massKg: 30 }, plant: { massKg: 3, leakShare: 0.002 } });
    expect(rig.identify()).toMatchObject({ cause: "implausible" });
  });
});

test("an abort, tried every 1.5 s of the run, restores the servo and stops the axis", () => {
  const earlier = measure(new IdentifyRig());
  for (let atS = 0; atS < 28; atS += 1.47) {
    const rig = new IdentifyRig();
    rig.servo.setMeasurements(earlier);
    const identification = rig.start();
    rig.run(atS);
    identification.abort();
    const abortMm = rig.cylinder.positionMm;
    rig.run(1.1);
    expect(identification.outcome).toBeUndefined();
    expect(rig.servo.measurements).toBe(earlier);
    expect(rig.servo.phase).toBe("holding");
    expect(Math.abs(rig.cylinder.positionMm - abortMm)).toBeLessThan(25);
    expectWithinBounds(rig);
  }
});
