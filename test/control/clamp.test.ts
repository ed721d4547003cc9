// A vertical load is held by its regulator or by its clamp, and never by both against each other.
import { describe, expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { BASE, errorsOf, folderWith, only } from "../project/project-folder.ts";
import { poweredOff, ready, started } from "../rig.ts";

const A = "N000 G01 G90 X400 FX50\nN001 G01 G91 X-50 FX50\nN002 G01 G90 X300 Y300";
const lift = (clamp) => ({ angleDeg: 90, clamp: { output: "Q2.0", ...clamp } });

/** Against the weight, on the true piston. */
function forceN({ plants: { X } }) {
  return 49.1 * (X.lowerChamberBar - X.upperChamberBar) - (X.parameters.angleDeg ? 49.05 : 0);
}

describe("the clamp's output", () => {
  test("is 0 through the self-test, and the load does not sink in 20 s", async () => {
    const rig = await poweredOff({ A, X: lift(), selfTestMs: 20_000 });
    rig.set("ENABLE", true);
    expect([rig.travelOver(19_990), rig.get("Q2.0")]).toEqual([0, false]);
    expect(rig.travelOver(1000)).toBeLessThan(1);
    expect(rig.get("Q2.0")).toBe(true);
  });

  test("rises only once the valve has taken up the load that has leaked away", async () => {
    const rig = await ready({ A, X: lift() });
    rig.hold("ENABLE", false, 30_000);
    expect(forceN(rig)).toBeLessThan(-45);
    rig.set("ENABLE", true);
    rig.until("Q2.0", 200);
    rig.advance(5);
    expect(Math.abs(forceN(rig))).toBeLessThan(15);
    expect(rig.travelOver(1000)).toBeLessThan(0.3);
  });

  test.each([
    ["ENABLE = 0", (rig) => rig.set("ENABLE", false)],
    ["a shutdown", (rig) => rig.device.supervisor.shutDown()],
    ["a stage B fault of another axis", (rig) => Object.assign(rig.plants.Y, { sensorWireBroken: true })],
  ])(
    "falls after %s, once the axis is braked, and the regulator holds until the clamp does",
    async (_, upset) => {
      const rig = await ready({ A, X: lift() });
      rig.clock("A", 0);
      rig.until(() => rig.plants.X.positionMm > 320);
      upset(rig);
      rig.until(() => !rig.get("Q2.0"), 450);
      expect([Math.abs(rig.plants.X.speedMmS) < 10, rig.device.stopping]).toEqual([true, true]);
      expect(rig.travelOver(110)).toBeLessThan(0.5);
      expect([rig.travelOver(15_000), rig.valveVolts("X"), rig.device.stopping]).toEqual([0, 5, false]);
    },
  );

  test("falls long before a slow clamp bites, and the regulator holds the load all that time", async () => {
    const rig = await ready({ A, X: { ...lift({ engageMs: 2000 }), massKg: 12 } });
    rig.advance(500);
    rig.hold("ENABLE", false, 20);
    expect([rig.get("Q2.0"), rig.travelOver(3000) < 0.5]).toEqual([false, true]);
  });

  test("falls, and a load that grows before the clamp bites is still held", async () => {
    const rig = await ready({ A, X: lift({ engageMs: 2000 }) });
    rig.advance(500);
    rig.hold("ENABLE", false, 20);
    expect(rig.get("Q2.0")).toBe(false);
    // Trapped air alone would hold a load that stays as it is.
    rig.plants.X.parameters.massKg *= 2;
    expect(rig.travelOver(3000)).toBeLessThan(3);
  });

  test("falls in the scan in which the axis's own sensor is lost", async () => {
    const rig = await ready({ A, X: lift() });
    rig.advance(300);
    rig.plants.X.sensorWireBroken = true;
    rig.advance(1);
    expect(rig.get("Q2.0")).toBe(false);
  });

  test("stays 0 after the axis's own fault until an order, so that no RESET drops an airless load again", async () => {
    const rig = await ready({ A, X: lift() });
    rig.hold("ENABLE", false, 300);
    rig.plants.X.airLost = true;
    rig.advance(30_000);
    rig.hold("ENABLE", true, 1000);
    expect(rig.fault.stage).toBe("B");
    rig.set("RESET", true);
    expect([rig.travelOver(1000), ...rig.levels("READY", "Q2.0")]).toEqual([0, 1, 0]);
    rig.plants.X.airLost = false;
    rig.hold("RESET", false, 30_000);
    rig.order("A", 0);
    rig.expectAt("X", 400);
  });

  test.each([24, 60, 100])("builds up no force when ENABLE chatters, %i ms at a time", async (onMs) => {
    const rig = await ready({ A, X: { ...lift(), massKg: 12 } });
    rig.hold("ENABLE", false, 30_000);
    const startMm = rig.plants.X.positionMm;
    for (let count = 0; count < 20; count++) {
      rig.hold("ENABLE", true, onMs);
      rig.hold("ENABLE", false, 150 + 20 * (count % 8));
    }
    rig.hold("ENABLE", true, 1000);
    expect([rig.fault, Math.abs(rig.plants.X.positionMm - startMm) < 2]).toEqual([undefined, true]);
  });

  test("stays 1 through STOP and a stage C fault, in Start/Stop too", async () => {
    const rig = await started({ A: "G00 G90 X@7", X: lift() });
    rig.hold("STOP", false, 500);
    expect([rig.fault.stage, rig.get("Q2.0")]).toEqual(["C", true]);
  });
});

describe("with afterMs", () => {
  async function clamped(more = {}) {
    const rig = await ready({ A, X: lift({ afterMs: 500, releaseMs: 200 }), ...more });
    rig.order("A", 0);
    expect(rig.until(() => !rig.get("Q2.0"))).toBeGreaterThan(450);
    rig.advance(200);
    return rig;
  }

  test("an axis that stands is clamped, with READY = 1 and its valve shut, though the rod is shifted out of tolerance", async () => {
    const rig = await clamped();
    rig.plants.X.positionMm += 0.4;
    for (let ms = 0; ms < 3000; ms++) {
      rig.advance(1);
      if (rig.valveVolts("X") !== 5) expect.fail("The valve opened against the clamp.");
    }
    expect(rig.levels("READY", "RC_A")).toEqual([1, 1]);
  });

  test("a move waits for releaseMs, and a relative one counts from the last target", async () => {
    const rig = await clamped();
    rig.plants.X.positionMm += 0.4;
    rig.select(1);
    rig.set("CLK_A", true);
    rig.until("Q2.0", 100);
    expect(rig.travelOver(195)).toBeLessThan(0.5);
    rig.until("RC_A");
    rig.expectAt("X", 350);
  });

  test("the other axis of a record waits too, and a STOP meanwhile cancels both", async () => {
    const rig = await clamped();
    rig.clock("A", 2);
    expect(rig.travelOver(150, "Y")).toBeLessThan(0.1);
    rig.hold("STOP", false);
    rig.hold("STOP", true);
    expect(rig.travelOver(1000, "Y")).toBeLessThan(0.1);
  });

  test("a jog and an identification release it", async () => {
    const rig = await clamped();
    const { commissioner } = rig.device;
    commissioner.apply({ kind: "take" });
    for (let renewal = 0; renewal < 20; renewal++) {
      expect(
        commissioner.apply({ kind: "jog", axis: "X", direction: -1, speedMmS: 50, press: 1 }),
      ).toBeUndefined();
      rig.advance(50);
    }
    expect(rig.plants.X.positionMm).toBeLessThan(370);
    commissioner.apply({ kind: "release" });
    rig.until(() => !rig.get("Q2.0"));
    rig.advance(200);
    expect(rig.identify("X").springFactor).toBeCloseTo(1, 0);
  });
});

describe("where the PLC works the clamp", () => {
  const X = { angleDeg: 90, clamp: { input: "I2.1" } };

  test("the regulator lets go while its input is 0, and takes the load again when it rises", async () => {
    const rig = await ready({ A, X });
    rig.hold("I2.1", true, 300);
    rig.order("A", 0);
    rig.hold("I2.1", false, 200);
    rig.plants.X.positionMm += 0.3;
    rig.advance(20_000);
    expect([rig.fault, forceN(rig) < -40]).toEqual([undefined, true]);
    rig.set("I2.1", true);
    expect(rig.travelOver(1000)).toBeLessThan(0.5);
  });

  test("an order waits for the release, and is a fault if that does not come", async () => {
    const rig = await ready({ A, X });
    rig.clock("A", 0);
    rig.advance(500);
    rig.set("I2.1", true);
    rig.until("RC_A");
    rig.hold("I2.1", false, 200);
    rig.clock("A", 1);
    rig.until(() => rig.fault, 1100);
    expect(rig.fault).toMatchObject({
      name: "clamped",
      message: expect.stringMatching(/N001.*not released/),
    });
  });

  test("shutting it during an identification ends that, and leaves no force behind", async () => {
    const rig = await ready({ A, X });
    rig.hold("I2.1", true, 300);
    rig.device.supervisor.identify("X");
    rig.advance(1100);
    rig.hold("I2.1", false, 2000);
    expect(rig.fault.name).toBe("clamped");
    rig.set("I2.1", true);
    expect(rig.travelOver(1000)).toBeLessThan(1);
  });

  test("a load that has hung on the air is not taken up a second time", async () => {
    const rig = await ready({ A, X: { ...X, massKg: 12 } });
    rig.hold("I2.1", true, 500);
    rig.hold("ENABLE", false, 10_000);
    rig.set("ENABLE", true);
    expect(rig.travelOver(1000)).toBeLessThan(0.5);
  });

  test("shutting it in mid-move cuts the move", async () => {
    const rig = await ready({ A, X });
    rig.hold("I2.1", true, 300);
    rig.clock("A", 0);
    rig.hold("I2.1", false, 1000);
    expect([rig.fault.name, rig.get("RC_A")]).toEqual(["clamped", false]);
  });
});

test.each([
  [0.1, 70, 1],
  // The piston stood 0.07 mm short already.
  [-0.1, 90, 2],
  [0.5, 110, 3],
  [-1, 110, 3],
])(
  "a clamp that nobody has declared shifts the rod by %f mm: the force stays under %i N, and the leap under %i mm",
  async (clampShiftMm, boundN, leapMm) => {
    const rig = await ready({ A });
    rig.order("A", 0);
    rig.advance(500);
    Object.assign(rig.plants.X.parameters, { clampShiftMm, leakShare: 0 });
    rig.plants.X.setClamp(false);
    let mostN = 0;
    for (let ms = 0; ms < 20_000; ms++) {
      rig.advance(1);
      mostN = Math.max(mostN, Math.abs(forceN(rig)));
    }
    rig.plants.X.setClamp(true);
    expect(mostN).toBeLessThan(boundN);
    expect(rig.travelOver(1000)).toBeLessThan(leapMm);
    expect(rig.fault).toBeUndefined();
  },
);

test.each([
  ["{ releaseMs: 50 }", /^12:12 .*either output.*or input/],
  ["{ output: Q2.0, input: I2.0 }", /either output.*or input/],
  ["{ output: Q0.7 }", /^12:22 .*Q0.7 is READY.*free output/],
  ["{ output: I2.0 }", /not an output/],
  ["{ input: I0.1 }", /RECBIT2.*free input/],
  ["{ input: I2.0, afterMs: 100 }", /Remove afterMs/],
  ["{ input: I2.0 }\nvalveSupply: I2.0", /valves' supply/],
  ["{ output: Q2.0 }\niso: { outputs: { M08: { Q2.0: 1 } } }", /works the clamp of X/],
  [
    "{ output: Q2.0 }\n  Y: { strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: simulated }, clamp: { output: q2.0 } }",
    /already works the clamp of X/,
  ],
])("clamp: %s is refused", async (clamp, message) => {
  expect(await errorsOf(`${BASE}    clamp: ${clamp}\n`)).toEqual(only(message));
});

test("no program may write a clamp's output", async () => {
  const yaml = `${BASE.replace("record-select", "start-stop")}    clamp: { output: Q2.0 }\n`;
  expect(await errorsOf(yaml, { "pick.nc": "#SQ2.0\nM30" })).toEqual(only(/^1:.*works the clamp of X/));
});

test("a real axis's clamp must be on a port", async () => {
  const yaml = (clamp, pins) =>
    `${BASE.replace(/drive:.*/s, "drive: { type: modbus, host: 127.0.0.1, sensor: { address: 0, counts: [0, 4095] }, valve: { address: 0, counts: [0, 4095] } }")}
    clamp: ${clamp}
io: [{ type: gpio, pins: { ENABLE: 5, STOP: 6, ${pins} } }]
`;
  expect(await errorsOf(yaml("{ output: Q2.0 }", "Q2.1: 12"))).toEqual(only(/no port carries Q2.0/));
  expect(await errorsOf(yaml("{ input: I2.1 }", "Q2.1: 12"))).toEqual(only(/no port carries I2.1/));
  const { axes } = await loadProject(folderWith(yaml("{ output: Q2.0 }", "Q2.0: 12")));
  expect(axes.X.clamp.outputPin).toBe(32);
});
