// What identification, M37 and the tuning factors do for a user, through the whole controller.
import { describe, expect, test } from "vitest";
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { ready } from "../rig.ts";
import { DEFAULT_AXIS } from "./rig.ts";

const A = `N000 G00 G90 X50
N001 G00 G90 X450
N002 G01 G90 X450 FX0
N003 G02 G90 X450 FX0
N004 G00 G90 X449`;
const [HOME, G00, G01, G02, NUDGE] = [0, 1, 2, 3, 4];
const UNBOUNDED = { maxSpeedMmS: 3000, maxAccelMmS2: 30_000 };

async function identified(X, plant = {}) {
  const parameters = { ...nameplateParameters({ ...DEFAULT_AXIS, ...X }, 250, 7), ...plant };
  const rig = await ready({ A, X: { ...UNBOUNDED, ...X } }, { X: new PneumaticCylinder(parameters) });
  const found = rig.identify("X");
  rig.until("READY");
  rig.order("A", HOME);
  return { rig, found };
}

/** One order and half a second more, as the true piston saw them. */
function travel(rig, record, targetMm) {
  const plant = rig.plants.X;
  const { servo, channel } = rig.device.axes[0];
  const way = Math.sign(targetMm - plant.positionMm);
  const seen = { fastestMmS: 0, overshootMm: 0, lagMm: 0, laggedMmS: 0, valveTravelVolts: 0, doneMs: 0 };
  let volts = channel.valveVolts;
  rig.select(record);
  rig.set("CLK_A", true);
  for (let ms = 1; seen.doneMs === 0 || ms < seen.doneMs + 500; ms++) {
    rig.advance(1);
    if (rig.fault || ms > 5000) throw new Error(rig.fault?.message ?? "RC never came");
    if (ms === 20) rig.set("CLK_A", false);
    if (ms > 40 && seen.doneMs === 0 && rig.get("RC_A")) seen.doneMs = ms;
    seen.fastestMmS = Math.max(seen.fastestMmS, Math.abs(plant.speedMmS));
    seen.overshootMm = Math.max(seen.overshootMm, way * (plant.positionMm - targetMm));
    seen.lagMm = Math.max(seen.lagMm, Math.abs(servo.referenceMm - plant.positionMm));
    if (servo.phase === "moving") seen.laggedMmS += Math.abs(servo.referenceMm - plant.positionMm) / 1000;
    seen.valveTravelVolts += Math.abs(channel.valveVolts - volts);
    volts = channel.valveVolts;
  }
  return { ...seen, errorMm: Math.abs(plant.positionMm - targetMm) };
}

describe("the identified limits", () => {
  test.each([
    ["G00", G00],
    ["G01", G01],
    ["G02", G02],
  ])("hold %s to what a valve smaller than its nameplate can do", async (_, record) => {
    const { rig, found } = await identified({}, { conductanceM3SPa: 0.8e-8 });
    const { fastestMmS, lagMm, errorMm } = travel(rig, record, 450);
    expect(found.speedLimitMmS).toBeLessThan(1000);
    expect(Math.abs(fastestMmS / found.speedLimitMmS - 1)).toBeLessThan(0.05);
    expect(lagMm).toBeLessThan(3);
    expect(errorMm).toBeLessThan(0.2);
  });

  test("do not lift G00 above the configured maximum", async () => {
    const { rig, found } = await identified({ maxSpeedMmS: 500 });
    expect(found.speedLimitMmS).toBeGreaterThan(1000);
    expect(travel(rig, G00, 450).fastestMmS).toBeLessThan(525);
  });
});

test.each([{ angleDeg: 90 }, { rodMm: 10 }, { angleDeg: -90, rodMm: 10 }])(
  "an identified axis meets its tolerance, up and down: %o",
  async (X) => {
    const { rig } = await identified(X);
    for (const [record, targetMm] of [
      [G00, 450],
      [NUDGE, 449],
      [HOME, 50],
    ]) {
      const { overshootMm, errorMm } = travel(rig, record, targetMm);
      expect(overshootMm).toBeLessThan(0.5);
      expect(errorMm).toBeLessThan(0.2);
    }
  },
);

describe("the tuning factors", () => {
  /** What `measure` gives with the factor at 0.5 and at 2, on a noisy axis that was identified with it at 1. */
  async function compare(factor, X, measure) {
    const { rig } = await identified(X, { noiseMm: 0.05 });
    return [0.5, 2].map((value) => {
      rig.device.axes[0].servo.factors[factor] = value;
      const runs = [0, 1, 2].flatMap(() => measure(rig));
      return (name) => runs.reduce((sum, run) => sum + run[name], 0) / runs.length;
    });
  }
  const thereAndBack = (rig) => [travel(rig, G00, 450), travel(rig, HOME, 50)];

  test("more gain follows more closely, and works the valve more", async () => {
    const [less, more] = await compare("gain", { maxSpeedMmS: 1000 }, thereAndBack);
    expect(more("laggedMmS")).toBeLessThan(0.7 * less("laggedMmS"));
    expect(more("valveTravelVolts")).toBeGreaterThan(1.5 * less("valveTravelVolts"));
  });

  test("more filter quietens the valve of a noisy axis, follows less closely, and does not make it swing", async () => {
    const [less, more] = await compare("filter", { maxSpeedMmS: 1000 }, thereAndBack);
    expect(more("valveTravelVolts")).toBeLessThan(less("valveTravelVolts") / 2);
    expect(more("lagMm")).toBeGreaterThan(less("lagMm"));
    expect(more("overshootMm")).toBeLessThan(0.5);
  });

  test("more damping brings a piston that was knocked off back more slowly, and swings less", async () => {
    const [less, more] = await compare("damping", { massKg: 15 }, (rig) => {
      const plant = rig.plants.X;
      rig.order("A", G00);
      plant.speedMmS = -300;
      let [backMs, overshootMm] = [0, 0];
      for (let ms = 1; ms < 800; ms++) {
        rig.advance(1);
        if (backMs === 0 && ms > 20 && plant.positionMm > 449.8) backMs = ms;
        overshootMm = Math.max(overshootMm, plant.positionMm - 450);
      }
      return { backMs, overshootMm };
    });
    expect(more("backMs")).toBeGreaterThan(1.2 * less("backMs"));
    expect(more("overshootMm")).toBeLessThan(less("overshootMm") - 0.1);
  });
});

describe("M37", () => {
  /** Identified with one workpiece, then moved with another. */
  async function carrying(identifiedKg, carriedKg, first, trulyKg = identifiedKg) {
    const program = `N000 ${first}\nN001 G00 X50\nN002 G00 X450\nN003 G00 X449\nN004 G00 X200\nN005 M00`;
    const rig = await ready({
      mode: "start-stop",
      A: program,
      X: { ...UNBOUNDED, workpieceKg: identifiedKg },
    });
    rig.plants.X.parameters.massKg = DEFAULT_AXIS.massKg + trulyKg;
    rig.identify("X");
    rig.until("READY");
    rig.plants.X.parameters.massKg = DEFAULT_AXIS.massKg + carriedKg;
    rig.setPositionRegister("X", 0, carriedKg);
    rig.pulse("START");
    let overshootMm = 0;
    rig.until(() => {
      const { positionMm } = rig.plants.X;
      overshootMm = Math.max(overshootMm, positionMm - 450, 50 - positionMm);
      return rig.fault || rig.moves.length === 4;
    });
    return { rig, overshootMm, sound: !rig.fault && overshootMm < 0.5 };
  }

  test.each([
    [20, 0, "M37 X@0"],
    [20, 10, "M37 X50"],
    [0, 20, "M37 X@0"],
  ])("identified with %i kg, an axis carries %i kg after %s", async (identifiedKg, carriedKg, record) => {
    const { rig, overshootMm } = await carrying(identifiedKg, carriedKg, record);
    expect(rig.fault).toBeUndefined();
    expect(overshootMm).toBeLessThan(0.5);
    rig.expectAt("X", 200);
  });

  test("puts down a workpiece that was lighter than stated, and does not oscillate", async () => {
    expect((await carrying(20, 0, "M37 X@0", 17)).sound).toBe(true);
  });

  test.each([
    [10, 0],
    [0, 10],
  ])(
    "is not needed to go from %i kg of workpiece to %i kg, three times the mass or a third",
    async (identifiedKg, carriedKg) => {
      const { rig, overshootMm } = await carrying(identifiedKg, carriedKg, "G90");
      expect(rig.fault).toBeUndefined();
      expect(overshootMm).toBeLessThan(2);
      rig.expectAt("X", 200);
    },
  );
});

test("a lifted load that doubles straight after identification is held", async () => {
  const rig = await ready({ A, X: { angleDeg: 90 } });
  rig.identify("X");
  rig.until("READY");
  const plant = rig.plants.X;
  const heldMm = plant.positionMm;
  for (let ms = 1; ms <= 1000; ms++) {
    plant.parameters.massKg = 5 + 5 * Math.min(ms / 50, 1);
    rig.advance(1);
    expect(Math.abs(plant.positionMm - heldMm)).toBeLessThan(3);
  }
  expect(rig.fault).toBeUndefined();
});
