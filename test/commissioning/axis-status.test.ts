// What the image says of an axis, so that a page need not guess.
import { expect, test } from "vitest";
import { MOVE_OUTCOMES } from "../../spc200/motion/axis/state.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH, IDENTIFICATION_OUTCOMES } from "../../spc200/process-image.ts";
import { ENABLE, STOP } from "../../spc200/signals.ts";
import { ready } from "../rig.ts";
import { bench } from "./bench.ts";

const moveTo = (targetMm) => ({
  kind: "move",
  moves: [
    {
      axis: "X",
      targetMm,
      shape: "trapezoid",
      speedMmS: 200,
      accelMmS2: 2000,
      decelMmS2: 2000,
      qualityClass: 3,
    },
  ],
});

async function enabled(options) {
  const rig = await bench(options);
  rig.do({ kind: "enable", on: true }, 500);
  return rig;
}

test("a move shows as running, done or cut with its target; a jog has none to miss", async () => {
  const rig = await enabled();
  const outcome = () => MOVE_OUTCOMES[rig.status("moveOutcome")];
  rig.do(moveTo(300), 100);
  expect(outcome()).toBe("running");
  rig.run(1000);
  expect([outcome(), rig.status("moveTargetMm")]).toEqual(["done", 300]);
  expect(rig.status("moveMs")).toBeGreaterThan(350);
  rig.do(moveTo(100), 200);
  rig.do({ kind: "halt" }, 500);
  expect([outcome(), rig.status("moveTargetMm")]).toEqual(["cut", 100]);
  rig.do({ kind: "jog", axis: "X", direction: 1, speedMmS: 20, press: 1 }, 1000);
  expect(outcome()).toBe("none");
});

test("an identification that is cut short shows as aborted", async () => {
  const rig = await enabled();
  rig.do({ kind: "identify", axis: "X" }, 500);
  rig.do({ kind: "halt" });
  expect(IDENTIFICATION_OUTCOMES[rig.status("identification")]).toBe("aborted");
});

test("two failed sensors are both in doubt, though one fault is shown", async () => {
  const rig = await ready({ A: "N000 G00 X100" });
  const doubts = () =>
    [0, 1].map((axis) => rig.device.image.axisStatus[axis * AXIS_STATUS_LENGTH + AXIS_STATUS.sensorInDoubt]);
  rig.advance(1000);
  expect(doubts()).toEqual([0, 0]);
  rig.plants.X.sensorWireBroken = true;
  rig.plants.Y.sensorFrozen = true;
  rig.advance(500);
  expect(doubts()).toEqual([1, 1]);
});

test("a frozen sensor is not taught from", async () => {
  const rig = await enabled();
  rig.do({ kind: "inject", axis: "X", fault: "sensor-frozen", on: true }, 500);
  expect(rig.device.faults.current.name).toBe("sensor-frozen");
  expect(rig.send({ kind: "teach", axis: "X", register: 3 })).toMatch(/at fault/);
});

test.each([
  [300, 480],
  [200, 20],
  [400, 100],
])(
  "an obstacle injected on the way from %i to %i mm lies ahead, and stops the axis",
  async (startMm, targetMm) => {
    const rig = await enabled({ X: { drive: { type: "simulated", startMm } } });
    rig.do(moveTo(targetMm), 200);
    const atMm = rig.cylinder.positionMm;
    rig.do({ kind: "inject", axis: "X", fault: "obstacle", on: true }, 3000);
    expect(rig.status("obstacleMm")).toBeCloseTo(atMm + 40 * Math.sign(targetMm - startMm));
    expect(rig.device.faults.current.name).toBe("obstacle");
  },
);

test.each([
  [{ drive: { type: "simulated", startMm: 30 } }, false],
  [{ drive: { type: "simulated", startMm: 500 } }, false],
  [{ drive: { type: "simulated", startMm: 455 } }, true],
  [{ angleDeg: 90, massKg: 3, drive: { type: "simulated", startMm: 10 } }, false],
  [{ angleDeg: 90, massKg: 3, drive: { type: "simulated", startMm: 0 } }, true],
])(
  "the panel identifies only from clear of the ends, or a load that lies on its stop: %j",
  async (X, isAllowed) => {
    const rig = await bench({ X });
    rig.deliver(0, ENABLE | STOP, 500);
    expect(rig.send({ kind: "identify", axis: "X" })).toEqual(
      isAllowed ? undefined : expect.stringMatching(/within 40 mm of an end stop/),
    );
    expect(rig.device.identifier.running).toBe(isAllowed);
  },
);
