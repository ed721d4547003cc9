// ISO programs in the whole controller, judged on the plants' true positions.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { loadProject } from "../../controller/index.ts";
import { Rig, writeProject } from "../rig.ts";

const REGISTER_5 = "#90005";
const CIRCLE = "G90 G17 G0 X350. Y250.\nM3\nG3 I-100. J0 F6000\nM5\nM30";

/** The ISO text is program 5; without `A` it is task A's own. */
async function started(text, { A = undefined, B = undefined, ...settings } = {}) {
  const iso = { outputs: { M3: { "Q2.0": 1 }, M5: { "Q2.0": 0 } } };
  const folder = writeProject({ mode: "start-stop", A, B, iso, ...settings });
  const file = join(folder, "spc200.yaml");
  const project = parse(readFileSync(file, "utf8"));
  project.programs[5] = { file: "5.nc", dialect: "fanuc" };
  project.tasks.A ??= 5;
  writeFileSync(join(folder, "5.nc"), text);
  writeFileSync(file, stringify(project));
  const rig = new Rig(await loadProject(folder)).powerOn();
  rig.pulse("START");
  return rig;
}

/** The true path, while `goOn` holds. */
function watch(rig, durationMs, goOn = () => true) {
  const points = [];
  for (let ms = 0; ms < durationMs && goOn(); ms++) {
    rig.advance(1);
    points.push([rig.plants.X.positionMm, rig.plants.Y.positionMm]);
  }
  return points;
}

const offCircleMm = ([x, y]) => Math.abs(Math.hypot(x - 250, y - 250) - 100);
const degreesOf = (points) =>
  new Set(points.map(([x, y]) => Math.round((Math.atan2(y - 250, x - 250) * 180) / Math.PI)));
const dispensing = (rig) => {
  watch(rig, 2000, () => !rig.get("Q2.0"));
  return () => rig.get("Q2.0");
};

test("a circle is travelled whole between its outputs, with MC at 0, and the next START runs it again", async () => {
  const rig = await started(CIRCLE);
  for (let round = 0; round < 2; round++) {
    const on = dispensing(rig);
    const points = watch(rig, 3000);
    expect(rig.get("MC_A")).toBe(false);
    expect(rig.device.image.lines[0]).toBe(3);
    points.push(...watch(rig, 5000, on));
    expect(Math.max(...points.map(offCircleMm))).toBeLessThan(1);
    expect(degreesOf(points).size).toBe(361);
    rig.advance(100);
    expect([rig.fault, rig.get("MC_A"), rig.get("Q2.0")]).toEqual([undefined, true, false]);
    rig.pulse("START");
  }
});

test.each(["STOP", "ENABLE"])(
  "after %s in mid-path nothing moves, and START resumes on the path with no gap",
  async (input) => {
    const rig = await started(CIRCLE);
    const on = dispensing(rig);
    const points = watch(rig, 2500);
    rig.hold(input, false, 1500);
    rig.hold(input, true, 500);
    const [before, after] = [watch(rig, 1).at(-1), watch(rig, 1000).at(-1)];
    expect(Math.hypot(after[0] - before[0], after[1] - before[1])).toBeLessThan(0.3);
    expect(rig.get("MC_A")).toBe(false);
    rig.pulse("START");
    points.push(...watch(rig, 9000, on).filter((point) => offCircleMm(point) < 1));
    expect([rig.fault, rig.get("Q2.0"), degreesOf(points).size]).toEqual([undefined, false, 361]);
  },
);

test("a path whose bulge passes a limit is a fault before any of it moves, until a reset", async () => {
  const rig = await started(`#1=${REGISTER_5}\nG90 G1 X300. Y250. F6000\nG3 I-#1 J0\nM30`, {
    A: "N000 #LR5=160\nN001 L5\nN002 M02",
  });
  for (let attempt = 0; attempt < 2; attempt++) {
    rig.advance(500);
    expect(rig.fault).toMatchObject({
      name: "target-beyond-limits",
      message: expect.stringMatching(/program 5, line 3.*X to -20.00/),
    });
    expect(rig.position("X")).toBeCloseTo(250, 0);
    rig.pulse("START");
    rig.pulse("START");
  }
});

test("a division by a live zero is a fault with its line", async () => {
  const rig = await started(`G90\n#1=[10/${REGISTER_5}]\nM30`);
  expect(rig.fault).toMatchObject({ name: "iso-program", message: expect.stringContaining("line 2") });
});

test("M00 is the host's handshake, and a caller goes on after the end", async () => {
  const rig = await started("G90 G0 X100.\nM0\nG91 G0 X50.\nM30", {
    A: "N000 L5\nN001 G00 G91 X10\nN002 M02",
  });
  rig.advance(2000);
  expect(rig.position("X")).toBeCloseTo(100, 0);
  rig.hold("SYNC_IA", true);
  expect(rig.get("SYNC_OA")).toBe(true);
  rig.hold("SYNC_IA", false, 2000);
  expect(rig.position("X")).toBeCloseTo(160, 0);
});

test("the other task waits for an axis that is on a path", async () => {
  const rig = await started("G90 G1 X350. Y300. F6000\nM30", {
    B: "N000 G04 20\nN001 G00 G90 Y100\nN002 M02",
  });
  const points = watch(rig, 1000);
  expect(Math.max(...points.map(([x, y]) => Math.abs(y - 250 - (x - 250) / 2)))).toBeLessThan(1);
  rig.advance(2000);
  expect([rig.position("X"), rig.position("Y")].map(Math.round)).toEqual([350, 100]);
});

test("an obstacle on one axis stops both", async () => {
  const rig = await started("G90 G1 X450. Y450. F6000\nM30");
  rig.plants.X.obstacleMm = 300;
  rig.advance(3000);
  expect(rig.fault?.name).toBe("obstacle");
  expect(rig.position("Y")).toBeLessThan(330);
});

test.each([
  ["its own task's", "G90 G0 Y400.\nM3\nG1 X450. F3000\nM5\nM30", undefined, 400],
  ["not the other task's", "M3\nG90 G1 X450. F3000\nM5\nM30", "N000 G00 G90 Y400\nN001 M02", 100],
])("START takes back an axis that the path only holds: %s", async (_, text, B, endMm) => {
  const rig = await started(text, { B });
  const byHand = {
    kind: "move",
    moves: [
      {
        axis: "Y",
        targetMm: 100,
        shape: "fastest",
        speedMmS: 1000,
        accelMmS2: 5000,
        decelMmS2: 5000,
        qualityClass: 3,
      },
    ],
  };
  rig.advance(2000);
  rig.hold("STOP", false, 300);
  rig.hold("STOP", true);
  for (const command of [{ kind: "take" }, byHand, { kind: "release" }]) {
    expect(rig.device.commissioner.apply(command)).toBeUndefined();
    rig.advance(800);
  }
  rig.pulse("START");
  rig.until(() => rig.position("X") > 400);
  expect(rig.position("Y")).toBeCloseTo(endMm, 0);
});

test.each([
  { massKg: 40, boreMm: 40, startMm: 0 },
  { massKg: 12, boreMm: 25, startMm: 250 },
])("the first path lifts $massKg kg from $startMm mm", async ({ startMm, ...cylinder }) => {
  const Y = { ...cylinder, angleDeg: 90, drive: { type: "simulated", startMm } };
  const rig = await started("G4 P1000\nG90 G0 X300. Y300.\nM30", { Y });
  rig.advance(3000);
  expect(rig.fault).toBeUndefined();
  rig.expectAt("Y", 300);
});
