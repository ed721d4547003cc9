import { describe, expect, test } from "vitest";
import { nameplateCylinder, PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { poweredOff, ready } from "../rig.ts";

const A = `N000 G01 G90 X50 FX30
N001 G01 G90 X450 FX0
N002 G01 G90 X300 FX20`;

/** The true piston's highest speed, and the span that it covers, over `ms`. */
function watch(rig, ms) {
  const plant = rig.plants.X;
  let [fastestMmS, lowestMm, highestMm] = [0, plant.positionMm, plant.positionMm];
  for (let i = 0; i < ms; i++) {
    rig.advance(1);
    fastestMmS = Math.max(fastestMmS, Math.abs(plant.speedMmS));
    lowestMm = Math.min(lowestMm, plant.positionMm);
    highestMm = Math.max(highestMm, plant.positionMm);
  }
  return { fastestMmS, spanMm: highestMm - lowestMm, highestMm };
}

const pushBar = ({ plants }) => Math.abs(plants.X.lowerChamberBar - plants.X.upperChamberBar);
const regulates = (rig) => rig.device.axes.map(({ servo }) => servo.phase !== "off");

async function blocked() {
  const rig = await ready({ A });
  rig.plants.X.obstacleMm = 350;
  rig.clock("A", 1);
  rig.until(() => rig.plants.X.positionMm >= 350);
  return rig;
}

describe("an obstacle", () => {
  test("is stage C; the axis is never charged fully, and lets its force off", async () => {
    const rig = await blocked();
    let mostBar = 0;
    rig.until(() => {
      mostBar = Math.max(mostBar, pushBar(rig));
      return rig.fault;
    }, 500);
    expect(rig.fault).toMatchObject({
      code: "00007106",
      message: expect.stringMatching(/N001.* 3[45]\d.* 450/),
    });
    rig.advance(300);
    expect(mostBar).toBeLessThan(4);
    expect(pushBar(rig)).toBeLessThan(0.6);
    expect(regulates(rig)).toEqual([true, true]);
  });

  test.each([false, true])("that gives way after the fault moves nothing (acknowledged: %s)", async (ack) => {
    const rig = await blocked();
    rig.advance(700);
    if (ack) rig.pulse("RESET");
    rig.plants.X.obstacleMm = undefined;
    expect(watch(rig, 500).spanMm).toBeLessThan(0.3);
    rig.pulse("RESET");
    rig.order("A", 1);
  });

  test("that gives way before the fault is not followed by a race after the reference", async () => {
    const rig = await ready({ A: "N000 G01 G90 X300 FX5", X: { maxSpeedMmS: 1000 } });
    rig.plants.X.obstacleMm = 260;
    rig.clock("A", 0);
    rig.until(() => rig.plants.X.positionMm >= 260);
    rig.until(() => pushBar(rig) > 1.5);
    rig.plants.X.obstacleMm = undefined;
    const { fastestMmS, highestMm } = watch(rig, 1500);
    expect([rig.fault, rig.get("RC_A")]).toEqual([undefined, true]);
    expect(fastestMmS).toBeLessThan(250);
    expect(highestMm).toBeLessThan(300.5);
  });

  test("that is too close to the target to be named is let off too, and ends in the timeout", async () => {
    const rig = await ready({ A });
    rig.plants.X.obstacleMm = 449;
    rig.clock("A", 1);
    rig.advance(1100);
    expect([rig.fault, pushBar(rig) < 1]).toEqual([undefined, true]);
    rig.until(() => rig.fault, 500);
    expect(rig.fault.name).toBe("positioning-timeout");
  });

  test("a STOP while blocked leaves no force behind", async () => {
    const rig = await blocked();
    rig.advance(25);
    rig.hold("STOP", false, 700);
    expect(pushBar(rig)).toBeLessThan(0.6);
  });
});

test("no air is stage C, and the axis does not leap when it comes back", async () => {
  const rig = await ready({ A });
  rig.plants.X.airLost = true;
  rig.plants.X.setChambers(0, 0);
  rig.clock("A", 1);
  rig.until(() => rig.fault, 1000);
  expect(rig.fault).toMatchObject({ code: "00008106", message: expect.stringMatching(/cannot tell/) });
  rig.plants.X.airLost = false;
  expect(watch(rig, 2000).spanMm).toBeLessThan(2);
  rig.pulse("RESET");
  rig.order("A", 2);
});

test("air that returns before the fault starts the move anew, at the speed that was ordered", async () => {
  const rig = await ready({
    A: "N000 G01 G90 X400 FX20",
    X: { maxSpeedMmS: 1000, strokeMm: 1000, boreMm: 40, massKg: 20 },
  });
  rig.plants.X.airLost = true;
  rig.plants.X.setChambers(0, 0);
  rig.clock("A", 0);
  rig.advance(150);
  rig.plants.X.airLost = false;
  const { fastestMmS } = watch(rig, 1800);
  expect([rig.fault, rig.get("RC_A")]).toEqual([undefined, true]);
  expect(fastestMmS).toBeLessThan(280);
  rig.expectAt("X", 400);
});

test("an axis that cannot keep up is a following error, stage C", async () => {
  const { axes } = (await poweredOff({ A })).device;
  const throttled = { ...nameplateParameters(axes[0].settings, 50, 1), viscousNsM: 2000 };
  const rig = await ready({ A }, { X: new PneumaticCylinder(throttled) });
  rig.clock("A", 1);
  rig.until(() => rig.fault, 1000);
  expect([rig.fault.code, ...regulates(rig)]).toEqual(["00006106", true, true]);
});

describe.each(["hosesSwapped", "sensorReversed"])("%s is stage B", (fault) => {
  async function reversed(X = {}) {
    const rig = await poweredOff({ A, X });
    rig.plants.X[fault] = true;
    return rig.powerOn();
  }

  test("within a few mm of the first move, and the axis works once it is mended", async () => {
    const rig = await reversed();
    rig.select(1);
    rig.set("CLK_A", true);
    const { spanMm, fastestMmS } = watch(rig, 500);
    expect([rig.fault.code, rig.valveVolts("X"), ...regulates(rig)]).toEqual(["00009104", 5, false, true]);
    expect(spanMm).toBeLessThan(6);
    expect(fastestMmS).toBeLessThan(150);
    rig.plants.X[fault] = false;
    rig.hold("CLK_A", false, 100);
    rig.pulse("RESET");
    rig.order("A", 1);
  });

  test("when the axis is merely enabled, and has to correct a nudge", async () => {
    const rig = await reversed();
    rig.plants.X.positionMm += 0.2;
    const { spanMm, fastestMmS } = watch(rig, 1000);
    expect(rig.fault.name).toBe("wrong-direction");
    expect(spanMm).toBeLessThan(15);
    expect(fastestMmS).toBeLessThan(250);
  });
});

describe("a sensor fault is stage B", () => {
  test("a jump closes the valve in the same scan", async () => {
    const rig = await ready({ A });
    rig.plants.X.sensorOffsetMm = 5;
    expect(watch(rig, 200).spanMm).toBe(0);
    expect([rig.fault.code, ...regulates(rig)]).toEqual(["00007104", false, true]);
    rig.pulse("RESET");
    rig.order("A", 2);
  });

  test("a reading out of range stands until it is back", async () => {
    const rig = await ready({ A });
    rig.plants.X.sensorForcedVolts = 10.8;
    rig.pulse("RESET");
    expect(rig.fault).toMatchObject({ code: "00006104", message: expect.stringContaining("10.80 V") });
    rig.plants.X.sensorForcedVolts = undefined;
    rig.advance(50);
    rig.pulse("RESET");
    expect(rig.fault).toBeUndefined();
  });

  test("a freeze at rest is seen by the missing noise, and stands until the noise is back", async () => {
    const rig = await ready({ A });
    rig.advance(500);
    rig.plants.X.sensorFrozen = true;
    rig.advance(150);
    rig.pulse("RESET");
    expect(rig.fault.code).toBe("00008104");
    rig.plants.X.sensorFrozen = false;
    rig.pulse("RESET");
    expect(rig.fault).toBeUndefined();
  });

  test.each([
    [16, 0.01],
    [12, 0],
  ])("a freeze at full speed does not run into the end stop (%i bits)", async (sensorBits, noiseMm) => {
    const { axes } = (await poweredOff({ A })).device;
    const X = new PneumaticCylinder({ ...nameplateParameters(axes[0].settings, 50, 1), sensorBits, noiseMm });
    const rig = await ready({ A }, { X });
    rig.clock("A", 1);
    rig.until(() => X.positionMm > 200);
    X.sensorFrozen = true;
    expect(watch(rig, 1000).highestMm).toBeLessThan(450);
    expect([rig.fault.name, rig.valveVolts("X")]).toEqual(["sensor-frozen", 5]);
  });
});

test("a sustained oscillation is stage B", async () => {
  let seconds = 0;
  const X = {
    advance(_, stepS) {
      seconds += stepS;
    },
    sensorVolts: () => (250 + Math.min(Math.max(seconds - 0.2, 0) * 20, 1.5) * Math.sin(60 * seconds)) / 50,
  };
  const rig = await ready({ A }, { X });
  rig.until(() => rig.fault, 2000);
  expect([rig.fault.code, ...regulates(rig)]).toEqual(["0000A104", false, true]);
});

describe.each([
  ["horizontal", {}],
  ["vertical", { angleDeg: 90 }],
  ["with a rod", { rodMm: 10 }],
])("enabling and the first move are gentle, %s", (_, X) => {
  test.each([
    ["empty on the end stop", 0, 0],
    ["pressed against the end stop", 0, 6],
  ])("%s", async (_, lowerBar, upperBar) => {
    const { axes } = (await poweredOff({ A, X })).device;
    const plant = nameplateCylinder(axes[0].settings, 0, 1);
    plant.setChambers(lowerBar, upperBar);
    const rig = await ready({ A, X }, { X: plant });
    expect(watch(rig, 500).spanMm).toBeLessThan(2);
    rig.clock("A", 2);
    const { fastestMmS, highestMm } = watch(rig, 2000);
    expect([rig.fault, rig.get("RC_A")]).toEqual([undefined, true]);
    expect(fastestMmS).toBeLessThan(1.3 * 0.2 * axes[0].settings.maxSpeedMmS);
    expect(highestMm).toBeLessThan(301);
  });
});
