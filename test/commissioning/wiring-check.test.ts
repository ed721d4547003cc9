// The wiring check: regulators off, forced outputs, the sensor meter, the ends and the nudge.
import { describe, expect, test } from "vitest";
import { NUDGE_CONDITIONS, nudgeUnder } from "../../bench/identification/nudge.ts";
import { ENABLE, READY, readBit, STOP, writeBit } from "../../spc200/signals.ts";
import { bench } from "./bench.ts";

const [OFF, ON] = [false, true].map((on) => ({ kind: "regulators", on }));
const NUDGE = { kind: "nudge", axis: "X" };
const [FREE_PIN, CLAMP_PIN] = [33, 32];
const CLAMP = { clamp: { output: "Q2.0" } };

async function checking(options) {
  const rig = await bench(options);
  rig.do(OFF, 10);
  rig.do({ kind: "enable", on: true }, 700);
  return rig;
}

async function readyToNudge(options, share = 0.5) {
  const rig = await checking(options);
  rig.teachEnds();
  rig.pushTo(share);
  return rig;
}

test("the regulators stay off with ENABLE = 1, through a halt and a reset, and nothing can be moved", async () => {
  const rig = await bench();
  rig.deliver(0, ENABLE | STOP, 200);
  rig.do(OFF, 10);
  for (const kind of ["halt", "reset"]) rig.do({ kind });
  const valveVolts = new Set();
  rig.do({ kind: "push", axis: "X", share: 0.2 });
  rig.run(1500, () => valveVolts.add(rig.image.valveVolts[0]));
  expect([[...valveVolts], rig.device.faults.current]).toEqual([[5], undefined]);
  expect(rig.send({ kind: "jog", axis: "X", direction: 1, speedMmS: 5, press: 1 })).toMatch(
    /regulators are off/,
  );
  expect(rig.send({ kind: "identify", axis: "X" })).toMatch(/regulators are off/);
  rig.do(ON, 1000);
  expect([rig.device.axes[0].state, rig.cylinder.positionMm]).toEqual(["Standstill", expect.closeTo(100, 0)]);
  expect(rig.send({ kind: "push", axis: "X", share: 0.5 })).toMatch(/regulators off/);
});

test("after a failed self-test the panel can still take control and measure the ends, and nothing more", async () => {
  const rig = await checking({ calibration: { sensorVolts: [6, 9] } });
  expect(rig.device.faults.current.name).toBe("sensor-self-test");
  rig.teachEnds();
  expect([rig.status("lowerEndVolts"), rig.status("upperEndVolts")]).toEqual([
    expect.closeTo(0, 2),
    expect.closeTo(10, 2),
  ]);
  expect(rig.send({ kind: "force", pin: 7, level: true, press: 1 })).toMatch(/self-test has failed/);
  rig.pushTo(0.63);
  expect(rig.send(NUDGE)).toMatch(/self-test has failed/);
  expect(rig.send({ kind: "acknowledge" })).toMatch(/until a restart/);
});

test.each([
  [10, false],
  [0, true],
  [60, true],
])(
  "an untried loop is not closed where swapped hoses would reach the stop: from %i mm",
  async (startMm, isAllowed) => {
    const options = {
      X: { ...CLAMP, angleDeg: 90, drive: { type: "simulated", startMm } },
      prepare: (cylinder) => Object.assign(cylinder, { hosesSwapped: true }),
    };
    for (const [rig, command] of [
      [await checking(options), ON],
      [await bench(options), { kind: "enable", on: true }],
    ]) {
      expect(rig.send(command, 3000)).toEqual(
        isAllowed ? undefined : expect.stringMatching(/direction of X is untried/),
      );
      expect(rig.cylinder.impactMmS).toBeLessThan(30);
    }
  },
);

test("a release out of the wiring check starts no regulator on the panel's ENABLE, with a filter of 50 ms", async () => {
  const rig = await checking({ X: CLAMP, inputFilterMs: 50 });
  rig.do({ kind: "release" });
  rig.run(500, () =>
    expect([rig.image.valveVolts[0], readBit(rig.image.outputs, CLAMP_PIN)]).toEqual([5, false]),
  );
});

describe("a forced output", () => {
  const force = (pin, level = true, press = 1) => ({ kind: "force", pin, level, press });

  test("needs the regulators off, and a refused press never acts later", async () => {
    const rig = await bench();
    expect(rig.send(force(7))).toMatch(/regulators off first/);
    rig.do(OFF);
    expect(rig.send(force(7))).toMatch(/Press again/);
    expect(rig.image.outputs[0] & READY).toBe(0);
  });

  test.each([7, FREE_PIN])("on pin %i lasts while it is renewed, and 200 ms more at most", async (pin) => {
    const rig = await checking();
    const before = [...rig.image.outputs];
    for (let renewals = 0; renewals < 10; renewals++) rig.do(force(pin), 100);
    const forced = Uint16Array.from(before);
    writeBit(forced, pin, true);
    expect([...rig.image.outputs]).toEqual([...forced]);
    rig.run(101);
    expect([...rig.image.outputs]).toEqual(before);
    expect(rig.send(force(pin))).toMatch(/Press again/);
  });

  test.each([{ kind: "halt" }, ON, { kind: "release" }])(
    "gives way at once to the program's level on %j",
    async (command) => {
      const rig = await checking();
      writeBit(rig.image.outputs, FREE_PIN, true);
      rig.do(force(FREE_PIN, false));
      expect(readBit(rig.image.outputs, FREE_PIN)).toBe(false);
      rig.do(command);
      expect(readBit(rig.image.outputs, FREE_PIN)).toBe(true);
    },
  );

  test("never opens the clamp of a load that would fall", async () => {
    const rig = await checking({ X: { ...CLAMP, angleDeg: 90, massKg: 3 } });
    expect(rig.send(force(CLAMP_PIN))).toMatch(/would fall/);
    expect(rig.send(NUDGE)).toMatch(/would fall/);
    expect(readBit(rig.image.outputs, CLAMP_PIN)).toBe(false);
  });

  test("opens a level axis's clamp, and shuts it again if the piston sets off", async () => {
    const rig = await checking({ X: CLAMP });
    for (let renewals = 0; renewals < 5; renewals++) rig.do(force(CLAMP_PIN), 100);
    expect(readBit(rig.image.outputs, CLAMP_PIN)).toBe(true);
    rig.cylinder.parameters.outsideForceN = 60;
    for (let renewals = 0; renewals < 10; renewals++) rig.send(force(CLAMP_PIN), 100);
    expect([readBit(rig.image.outputs, CLAMP_PIN), rig.cylinder.speedMmS]).toEqual([false, 0]);
    expect(rig.cylinder.positionMm).toBeLessThan(300);
  });
});

describe("the sensor", () => {
  test("shows the volts, noise and hum on its wire, also where the project file is calibrated wrongly", async () => {
    const drive = { type: "simulated", startMm: 125, noiseMv: 2, humMv: 10 };
    const rig = await checking({ X: { drive }, trueVolts: [9, 1], calibration: { sensorVolts: [0.5, 9.5] } });
    rig.run(3000);
    expect(rig.status("sensorVolts")).toBeCloseTo(7, 2);
    expect(rig.status("noiseVolts") / 0.0016).toBeCloseTo(1, 0.5);
    expect(rig.status("humVolts") / 0.008).toBeCloseTo(1, 0.5);
    expect(rig.status("humHz")).toBeCloseTo(50, 0);
  });

  test("is not taught while it moves, or gives no reading", async () => {
    const rig = await checking();
    rig.do({ kind: "push", axis: "X", share: 0 }, 300);
    expect(rig.send({ kind: "teach-end", axis: "X", end: "lower" })).toMatch(/still moving/);
    rig.do({ kind: "inject", axis: "X", fault: "sensor-wire", on: true }, 2000);
    expect(rig.send({ kind: "teach-end", axis: "X", end: "lower" })).toMatch(/no reading/);
    expect(rig.status("lowerEndVolts")).toBeNaN();
  });
});

describe("the nudge", () => {
  const wirings = [false, true].flatMap((swapped) =>
    [false, true].flatMap((backward) =>
      [false, true].map((invertValve) => ({ swapped, backward, invertValve })),
    ),
  );

  test.each(wirings)(
    "finds the direction with %j, and a loop that it found reversed cannot be closed",
    async ({ swapped, backward, invertValve }) => {
      const rig = await readyToNudge({
        X: { drive: { type: "simulated", startMm: 250, conditions: "ordinary" } },
        trueVolts: backward ? [9.4, 0.6] : [0.6, 9.4],
        calibration: { invertValve },
      });
      rig.cylinder.hosesSwapped = swapped;
      const isReversed = swapped !== invertValve;
      expect(rig.nudged(() => expect(Math.abs(rig.cylinder.positionMm - 250)).toBeLessThan(40))).toBe(
        isReversed ? "reversed" : "follows",
      );
      expect(rig.image.valveVolts[0]).toBe(5);
      expect(rig.send(ON, 500)).toEqual(
        isReversed === backward ? undefined : expect.stringMatching(/against its sensor/),
      );
    },
  );

  test("is refused without both ends, near an end, with ends that lie too close, and without ENABLE", async () => {
    const rig = await checking();
    expect(rig.send(NUDGE)).toMatch(/Teach both ends/);
    rig.teachEnds();
    rig.pushTo(0.7);
    expect(rig.send(NUDGE)).toMatch(/stands at 70 %/);
    rig.pushTo(0.5);
    rig.do({ kind: "enable", on: false }, 20);
    expect(rig.send(NUDGE)).toMatch(/ENABLE is 0/);
    rig.do({ kind: "teach-end", axis: "X", end: "upper" });
    rig.pushTo(0.25);
    expect(rig.send(NUDGE)).toMatch(/much closer together/);
  });

  test.each(["no-air", "sensor-frozen"])(
    "with %s ends clear of the stops, and is not repeated until the reading has moved",
    async (fault) => {
      const rig = await readyToNudge(
        { trueVolts: [0, 10], prepare: ({ parameters }) => Object.assign(parameters, { noiseMm: 0 }) },
        0.64,
      );
      if (fault === "no-air") rig.cylinder.setChambers(0, 0);
      rig.do({ kind: "inject", axis: "X", fault, on: true });
      expect(rig.nudged()).toBe("no-motion");
      rig.run(1000);
      expect(rig.cylinder.positionMm).toBeLessThan(450);
      expect(rig.send(NUDGE)).toMatch(/may be off its slide/);
      rig.do({ kind: "inject", axis: "X", fault, on: false });
      rig.pushTo(0.5);
      rig.run(3000);
      expect(rig.nudged()).toBe("follows");
    },
  );

  test.each([
    ["Stop", (rig) => rig.do({ kind: "halt" })],
    ["dropped inputs", (rig) => rig.do({ kind: "enable", on: false })],
    ["a host", (rig) => rig.deliver(0, ENABLE | STOP, 1)],
    ["a broken sensor wire", (rig) => rig.do({ kind: "inject", axis: "X", fault: "sensor-wire", on: true })],
    ["the shutdown", (rig) => [rig.device.supervisor.shutDown(), rig.run(1)]],
  ])("shuts the valve in the next scan on %s", async (_, interrupt) => {
    const rig = await readyToNudge();
    rig.do(NUDGE, 2);
    expect(rig.image.valveVolts[0]).toBeGreaterThan(5.5);
    interrupt(rig);
    expect([rig.image.valveVolts[0], rig.nudge()]).toEqual([5, "aborted"]);
  });

  test("a reversed loop stays barred through new teaching, a nudge that is cut short and a release, until one is sound", async () => {
    const rig = await readyToNudge();
    rig.cylinder.hosesSwapped = true;
    expect(rig.nudged()).toBe("reversed");
    rig.teachEnds();
    rig.pushTo(0.5);
    rig.do(NUDGE, 2);
    rig.do({ kind: "halt" });
    for (const command of [ON, { kind: "release" }]) expect(rig.send(command)).toMatch(/against its sensor/);
    rig.cylinder.hosesSwapped = false;
    rig.pushTo(0.45);
    expect(rig.nudged()).toBe("follows");
    rig.do(ON);
  });

  test.each([
    ["an outside force", ({ parameters }) => Object.assign(parameters, { outsideForceN: 60 })],
    ["trapped air", (cylinder) => cylinder.setChambers(4, 0)],
  ])("shuts the clamp again on a piston that %s sets off", async (_, upset) => {
    const rig = await readyToNudge({ X: CLAMP }, 0.62);
    upset(rig.cylinder);
    expect(rig.nudged()).toBe("drifting");
    rig.run(1000);
    expect([readBit(rig.image.outputs, CLAMP_PIN), rig.cylinder.speedMmS]).toEqual([false, 0]);
    expect(rig.cylinder.positionMm).toBeLessThan(370);
  });

  test("is refused where a few pulses would fill the room", async () => {
    const rig = await readyToNudge({
      A: "N000 G00 X10",
      X: { strokeMm: 50, valveLpm: 700, drive: { type: "simulated" } },
    });
    expect(rig.send(NUDGE)).toMatch(/valve is large for its stroke/);
  });

  test("opens a level axis's clamp for as long as it lasts", async () => {
    const rig = await readyToNudge({ X: CLAMP });
    expect(rig.nudged()).toBe("follows");
    rig.run(1);
    expect(readBit(rig.image.outputs, CLAMP_PIN)).toBe(false);
  });

  test.each(Object.keys(NUDGE_CONDITIONS))(
    "on six plants is never wrong, and stays a tenth of the stroke from the ends: %s",
    (name) => {
      const condition = NUDGE_CONDITIONS[name];
      const trials = [1, 2, 3, 4, 5, 6].flatMap((seed) => nudgeUnder(condition, seed) ?? []);
      expect(
        trials.filter(({ verdict }) => verdict === (condition.blind ? "none" : "right")).length,
      ).toBeGreaterThan(2);
      expect(
        trials.filter(({ verdict, clearanceShare }) => verdict === "wrong" || clearanceShare < 0.1),
      ).toEqual([]);
    },
  );
});
