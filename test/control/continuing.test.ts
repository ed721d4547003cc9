// A program that goes on after its axes have been moved behind its back.
import { describe, expect, test } from "vitest";
import { started } from "../rig.ts";

test("a continued record brings back an axis that had arrived, and has sunk since", async () => {
  const rig = await started({ A: "G01 G90 X300 Y400 FX50 FY10\nM00", X: { angleDeg: 90 } });
  rig.until(() => rig.moves.some(({ axis, outcome }) => axis === "X" && outcome === "done"));
  rig.hold("ENABLE", false, 12_000);
  expect(rig.plants.X.positionMm).toBeLessThan(290);
  rig.hold("ENABLE", true, 300);
  rig.pulse("START");
  rig.until("MC_A");
  rig.expectAt("X", 300);
  rig.expectAt("Y", 400);
});

test("but leaves one alone that the other task has moved since", async () => {
  const rig = await started({ A: "G01 G90 X300 Y400 FX50 FY10\nM00", B: "G04 30\nG00 G90 X100\nM00" });
  rig.until(() => rig.moves.some(({ task, outcome }) => task === "B" && outcome === "done"));
  rig.hold("STOP", false, 200);
  rig.hold("STOP", true);
  rig.pulse("START");
  rig.until("MC_A");
  rig.expectAt("X", 100);
});

describe.each([
  ["an SPC200", (next) => ({ A: `G00 G90 X200\nM00\n${next}\nM00` })],
  [
    "an ISO",
    (next) => ({
      programs: { 1: `G00 G90 X200.\nM00\n${next.replace(/X\d+/g, "$&.")}\nM00\nM30` },
      dialect: "fanuc",
    }),
  ],
])("after a jog at an M00 of %s program", (_, project) => {
  async function jogged(next) {
    const rig = await started({ tasks: { A: 1 }, ...project(next) });
    const { commissioner } = rig.device;
    rig.advance(1500);
    rig.hold("STOP", false);
    rig.hold("STOP", true);
    expect(commissioner.apply({ kind: "take" })).toBeUndefined();
    commissioner.apply({ kind: "jog", axis: "X", direction: 1, speedMmS: 50, press: 1 });
    rig.advance(500);
    commissioner.apply({ kind: "release" });
    rig.pulse("START");
    rig.pulse("SYNC_IA");
    return rig;
  }

  test("a relative move is a fault, and moves nothing", async () => {
    const rig = await jogged("G00 G91 X50");
    expect(rig.travelOver(500)).toBeLessThan(0.3);
    expect(rig.fault).toMatchObject({ name: "relative-after-cut", message: expect.stringMatching(/panel/) });
  });

  test("an absolute move runs, and then a relative one", async () => {
    const rig = await jogged("G00 G90 X300\nG00 G91 X50");
    rig.advance(3000);
    expect(rig.fault).toBeUndefined();
    rig.expectAt("X", 350);
  });
});
