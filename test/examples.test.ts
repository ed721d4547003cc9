import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadProject } from "../controller/index.ts";
import { json, ROOT } from "./cli/spawn.ts";
import { Rig } from "./rig.ts";

async function example(name) {
  const project = await loadProject(`${ROOT}examples/${name}`);
  const rig = new Rig(project).powerOn();
  const visit = (task, record, axis, mm) => {
    rig.order(task, record);
    rig.expectAt(axis, mm + project.axes[axis].zeroMm);
  };
  return { rig, visit };
}

test.each(readdirSync(`${ROOT}examples`))(
  "%s has no warnings, and what it says to try works",
  async (name) => {
    expect((await loadProject(`${ROOT}examples/${name}`)).warnings).toEqual([]);
    const [, command] =
      /# Try: spc200 (.*)/.exec(readFileSync(`${ROOT}examples/${name}/spc200.yaml`, "utf8")) ?? [];
    if (command) expect((await json(...command.split(" "))).ok).toBe(true);
  },
);

test("five fixed positions", async () => {
  const { visit } = await example("five-positions");
  for (const [record, mm] of [0, 100, 150, 200, 270, 300].entries()) visit("A", record, "X", mm);
});

test("64 positions through two tasks", async () => {
  const { visit } = await example("sixty-four-positions");
  for (let record = 0; record < 32; record++) {
    visit("A", record, "X", 15 * record);
    visit("B", record, "X", 480 + 15 * record);
  }
});

test("relative steps back from an end position", async () => {
  const { visit } = await example("relative-steps");
  visit("A", 1, "X", 1000);
  for (let step = 1; step <= 19; step++) visit("A", 2, "X", 1000 - 50 * step);
  visit("A", 0, "X", 0);
});

test("a position set by the host", async () => {
  const { rig, visit } = await example("host-position");
  for (const mm of [321.45, 12.01]) {
    visit("A", 0, "X", 154.5);
    rig.setPositionRegister("X", 0, mm);
    visit("A", 1, "X", mm);
  }
});

test("a pallet matrix on two axes", async () => {
  const { visit } = await example("pallet-matrix");
  for (let row = 0; row < 4; row++) {
    visit("B", Math.min(row, 1), "Y", 63.8 * row);
    for (let column = 0; column < 6; column++) visit("A", Math.min(column, 1), "X", 40.5 * column);
  }
});

/** Where the axes truly are each time the gripper, Q0.0, takes the level. */
function gripperAt(rig, level, axes) {
  rig.until(() => rig.get("Q0.0") !== level);
  rig.until(() => rig.get("Q0.0") === level);
  for (const [axis, mm] of Object.entries(axes)) rig.expectAt(axis, mm);
}

test("a pick-and-place runs alone, and waits for a part", async () => {
  const { rig } = await example("pick-and-place");
  rig.pulse("START");
  rig.advance(3000);
  rig.expectAt("Z", 150);
  rig.set("I0.0", true);
  for (let cycle = 0; cycle < 3; cycle++) {
    gripperAt(rig, true, { X: 60, Z: 30 });
    gripperAt(rig, false, { X: 420, Z: 30 });
  }
});

test("a cell waits for its PLC at each station", async () => {
  const { rig } = await example("plc-sync");
  rig.pulse("START");
  for (const mm of [100, 500, 750, 100]) {
    rig.advance(2000);
    rig.expectAt("X", mm);
    rig.pulse("SYNC_IA");
  }
});

test("a subprogram reads a position from 15 binary inputs", async () => {
  const { rig } = await example("binary-position");
  rig.pulse("START");
  for (const tenths of [1, 5461, 2730, 8192, 32767]) {
    rig.setInputWord(2, tenths);
    rig.select(tenths >> 10);
    rig.pulse("SYNC_IA");
    rig.until("MC_A");
    expect(rig.positionRegister("X", 0)).toBe(tenths / 10);
    if (tenths < 9900) rig.expectAt("X", 10 + tenths / 10);
  }
  expect(rig.fault.name).toBe("target-beyond-limits");
});

test("a palletiser counts its places with registers", async () => {
  const { rig } = await example("palletiser");
  rig.pulse("START");
  for (let place = 0; place < 12; place++) {
    gripperAt(rig, false, { X: 200 + 40.5 * (place % 4), Y: 100 + 63.8 * Math.floor(place / 4) });
  }
  rig.advance(500);
  expect([rig.register(2), rig.get("F88")]).toEqual([1, false]);
});

test("a pallet grid is computed in a loop", async () => {
  const { rig } = await example("pallet-grid");
  rig.pulse("START");
  for (let place = 0; place < 12; place++) {
    gripperAt(rig, true, { X: 60, Y: 60 });
    gripperAt(rig, false, { X: 200 + 40.5 * (place % 4), Y: 100 + 63.8 * Math.floor(place / 4) });
  }
  expect(rig.travelOver(2000)).toBeLessThan(0.5);
  expect([rig.get("Q0.0"), rig.fault]).toEqual([false, undefined]);
});

/** From the cover's outline as its drawing gives it: a rounded rectangle, with a notch for the bolt. */
function offTheGasketMm(x, y) {
  const across = Math.abs(x - 100);
  if (across < 30 && y > 60) return Math.abs(Math.hypot(across - (y > 105 ? 30 : 0), y - 105) - 15);
  const [overX, overY] = [across - 80, Math.abs(y - 60) - 40];
  return Math.abs(Math.hypot(Math.max(overX, 0), Math.max(overY, 0)) - 20);
}

test("a gasket bead goes once round the cover, with the dispenser open only there", async () => {
  const { rig } = await example("gasket-bead");
  for (const axis of ["X", "Y"]) rig.identify(axis);
  rig.pulse("START");
  gripperAt(rig, true, { X: 170, Y: 120 });
  const bead = [];
  const openMs = rig.until(() => {
    bead.push([rig.plants.X.positionMm - 150, rig.plants.Y.positionMm - 120]);
    return !rig.get("Q0.0");
  });
  expect(Math.max(...bead.map(([x, y]) => offTheGasketMm(x, y)))).toBeLessThan(1);
  for (const [x, y] of [
    [100, 0],
    [200, 60],
    [100, 90],
    [0, 60],
  ])
    expect(bead.some((spot) => Math.hypot(spot[0] - x, spot[1] - y) < 1)).toBe(true);
  rig.expectAt("X", 170);
  // 640 mm at 50 mm/s, after the dwell.
  expect(openMs).toBeGreaterThan(12_800);
  expect(openMs).toBeLessThan(13_800);
  rig.advance(2000);
  rig.expectAt("X", 110);
  expect([rig.get("Q0.0"), rig.fault]).toEqual([false, undefined]);
});

test.each([
  ["cabinet-gpio-spi", "A1,A2,A3,A0", [250, 180, 420, 50]],
  ["cabinet-beckhoff", "A1,B1,A2,B2,A0,B0", [250, 150, 420, 260, 50, 40]],
  ["cabinet-modbus", "A1,B1,A2,B2,A0,B0", [250, 150, 420, 260, 50, 40]],
])("%s reaches its stations in simulation", async (name, orders, stationsMm) => {
  const { moves } = await json("simulate", `examples/${name}`, "--orders", orders);
  expect(moves.map(({ positionMm }) => positionMm)).toEqual(stationsMm.map((mm) => expect.closeTo(mm, 0)));
});

test("the wiring page gives every pin of the GPIO cabinet", async () => {
  const [{ pins, heartbeat }] = (await loadProject(`${ROOT}examples/cabinet-gpio-spi`)).io;
  const page = readFileSync(`${ROOT}docs/reference/gpio-cabinet.md`, "utf8");
  for (const [signal, bcm] of Object.entries({ ...pins, heartbeat }))
    expect(page).toContain(`| \`${signal}\` | ${bcm} |`);
});

test("the wiring drawing has every terminal and channel of the reference cabinet, in order", async () => {
  const [{ terminals }] = (await loadProject(`${ROOT}examples/cabinet-beckhoff`)).io;
  const labels = [
    ...readFileSync(`${ROOT}docs/images/cabinet-wiring.svg`, "utf8").matchAll(/>(EL\d+|\d+: [^<]+)</g),
  ];
  expect(labels.map(([, label]) => label)).toEqual(
    terminals.flatMap(({ model, channels }) => [
      model,
      ...channels.map((name, index) => `${index + 1}: ${name}`),
    ]),
  );
});
