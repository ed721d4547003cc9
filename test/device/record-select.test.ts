import { describe, expect, test } from "vitest";
import { AXIS, ready } from "../rig.ts";

const A = "N000 G01 G90 X100 FX50\nN001 G01 G90 X450 FX50\nN002 G01 G91 X-10\nN003 G08 X50\nN031 G00 G90 X31";
const B = "N000 G01 G90 Y50 FY20\nN001 G01 G90 X200";

test("a program has up to 32 records, and does not run by itself", async () => {
  const rig = await ready({ A });
  expect(rig.travelOver(1000)).toBeLessThan(0.2);
  rig.order("A", 31);
  for (let ms = 0; ms < 1000; ms++) {
    rig.expectAt("X", 31);
    rig.advance(1);
  }
  await expect(ready({ A: "N032 G00 X1" })).rejects.toThrow(/N031/);
});

test("CLK raises ACK and drops RC in one scan; ACK follows CLK down; RC rises when done", async () => {
  const rig = await ready({ A });
  rig.select(1);
  rig.hold("CLK_A", true, 4);
  expect(rig.levels("ACK_A", "RC_A")).toEqual([0, 1]);
  rig.advance(1);
  expect(rig.levels("ACK_A", "RC_A", "ACK_B", "RC_B")).toEqual([1, 0, 0, 1]);
  rig.select(0);
  rig.hold("CLK_A", false, 5);
  expect(rig.levels("ACK_A", "RC_A")).toEqual([0, 0]);
  rig.until("RC_A");
  rig.expectAt("X", 450);
});

describe("after a record that finishes at once, RC stays 0 while ACK is 1", () => {
  test("and rises as ACK falls", async () => {
    const rig = await ready({ A });
    rig.select(3);
    rig.hold("CLK_A", true, 50);
    rig.hold("CLK_A", false, 4);
    expect(rig.levels("ACK_A", "RC_A")).toEqual([1, 0]);
    rig.advance(1);
    expect(rig.levels("ACK_A", "RC_A")).toEqual([0, 1]);
  });

  test("for at most 100 ms", async () => {
    const rig = await ready({ A });
    rig.select(3);
    rig.hold("CLK_A", true, 5);
    expect([rig.until("RC_A"), rig.get("ACK_A")]).toEqual([100, true]);
  });
});

describe("a CLK edge at the wrong time gets no ACK, is never carried out, and the log says why", () => {
  test.each([
    ["ENABLE", false, "READY = 0"],
    ["STOP", false, "STOP = 0"],
    ["RESET", true, "RESET = 1"],
  ])("with %s = %s", async (input, level, reason) => {
    const rig = await ready({ A });
    rig.hold(input, level);
    rig.hold("CLK_A", true);
    rig.set(input, !level);
    expect(rig.travelOver(500)).toBeLessThan(0.2);
    expect(rig.levels("ACK_A", "RC_A")).toEqual([0, 1]);
    expect(rig.log).toContain(`CLK_A ignored: ${reason}`);
  });

  test("while the task is executing", async () => {
    const rig = await ready({ A });
    rig.clock("A", 1);
    expect(rig.clock("A", 0)).toBe(false);
    rig.advance(2000);
    rig.expectAt("X", 450);
    expect(rig.log).toContain("still executing");
  });
});

test("a record number that changed late is taken as filtered, with a warning", async () => {
  const rig = await ready({ A });
  rig.hold("RECBIT1", true, 2);
  rig.pulse("CLK_A");
  rig.until("RC_A");
  rig.expectAt("X", 450);
  expect(rig.log).toContain("changed only 2.0 ms before CLK_A");
});

describe("a move that is cut short leaves RC at 0, and never resumes", () => {
  test.each([
    ["STOP", (rig) => rig.hold("STOP", false, 500), (rig) => rig.hold("STOP", true)],
    ["ENABLE", (rig) => rig.hold("ENABLE", false, 1000), (rig) => rig.hold("ENABLE", true)],
    ["a fault", (rig) => rig.clock("B", 20) || rig.advance(500), (rig) => rig.pulse("RESET")],
  ])("by %s", async (_, cut, restore) => {
    const rig = await ready({ A, B });
    rig.clock("A", 1);
    rig.advance(100);
    cut(rig);
    restore(rig);
    expect(rig.travelOver(1000)).toBeLessThan(0.2);
    expect(rig.levels("READY", "RC_A")).toEqual([1, 0]);
    rig.order("A", 0);
    rig.expectAt("X", 100);
  });

  test("an order that waits for the axis is cancelled too", async () => {
    const rig = await ready({ A, B });
    rig.clock("A", 1);
    rig.clock("B", 1);
    rig.hold("STOP", false, 500);
    rig.set("STOP", true);
    expect(rig.travelOver(1000)).toBeLessThan(0.2);
    expect(rig.get("RC_B")).toBe(false);
  });

  test("an order that comes while the axis still brakes is carried out", async () => {
    const rig = await ready({ A });
    rig.clock("A", 1);
    rig.advance(150);
    rig.hold("STOP", false, 6);
    rig.set("STOP", true);
    rig.order("A", 0);
    rig.expectAt("X", 100);
  });
});

test("after a cut, a relative move is a fault until an absolute one, also after a reset", async () => {
  const rig = await ready({ A });
  rig.clock("A", 1);
  for (let attempt = 0; attempt < 2; attempt++) {
    rig.reset();
    rig.advance(300);
    rig.clock("A", 2);
    expect(rig.fault.name).toBe("relative-after-cut");
  }
  rig.reset();
  rig.order("A", 0);
  rig.order("A", 2);
  rig.expectAt("X", 90);
});

describe("reset and acknowledgement", () => {
  async function faultedInMidMove() {
    const rig = await ready({ A, B });
    rig.clock("A", 1);
    rig.clock("B", 20);
    rig.advance(500);
    return rig;
  }

  test.each([
    [0, true],
    [2, true],
    [3, false],
  ])("STOP falling %i ms after the RESET edge: a reset is %s", async (skewMs, isReset) => {
    const rig = await faultedInMidMove();
    rig.hold("RESET", true, skewMs);
    rig.hold("STOP", false);
    expect([rig.get("READY"), rig.get("RC_A")]).toEqual([true, isReset]);
  });

  test("RESET with STOP = 1 only acknowledges", async () => {
    const rig = await faultedInMidMove();
    rig.pulse("RESET");
    expect(rig.levels("READY", "RC_A")).toEqual([1, 0]);
  });

  test("a CLK edge acknowledges, moves nothing and gets no ACK, even with both clocks at once", async () => {
    const rig = await faultedInMidMove();
    rig.select(0);
    rig.set("CLK_A", true);
    rig.set("CLK_B", true);
    expect(rig.travelOver(300, "Y")).toBeLessThan(0.2);
    expect(rig.levels("READY", "ACK_A", "ACK_B")).toEqual([1, 0, 0]);
  });
});

test.each([
  ["a missing record", "A", "00001005"],
  ["a task with no program", "B", "00002005"],
])("an order for %s is a fault and gets no ACK", async (_, task, code) => {
  const rig = await ready({ A });
  expect(rig.clock(task, 9)).toBe(false);
  expect([rig.fault.code, rig.get("READY")]).toEqual([code, false]);
});

describe("the Record Select commands", () => {
  /** Orders every record in turn, and returns the last move's time beyond the monitoring time. */
  async function lastMoveMs(program, positions = {}) {
    const rig = await ready({ A: program.join("\n"), positions: { X: positions } });
    for (const record of program.keys()) rig.order("A", record);
    rig.expectAt("X", rig.moves.at(-1).targetMm);
    return rig.moves.at(-1).durationMs - 30;
  }

  test.each([
    ["G01 follows a trapezoid", ["G01 X450 FX50"], 500],
    ["G02 takes as long as G01", ["G02 X450 FX50"], 500],
    ["G08 and G09 set the ramps", ["G08 X50", "G09 X25", "G01 X450 FX50"], 700],
    ["G00 ignores FX, G08 and G09", ["G08 X10", "G09 X10", "G01 FX10", "G00 X450"], 400],
    ["the move type and FX are modal", ["G01 X50 FX25", "X250"], 850],
    ["registers give m/s and m/s²", ["G08 X@2", "G09 X@2", "G01 X@FAR FX@1"], 700],
  ])("%s", async (_, program, plannedMs) => {
    const ms = await lastMoveMs(program, { 0: { name: "FAR", mm: 450 }, 1: 0.4, 2: 2 });
    expect(Math.abs(ms - plannedMs)).toBeLessThan(60);
  });

  test("a speed of 0 in a register is a fault", async () => {
    const rig = await ready({ A: "G01 X100 FX@1", positions: { X: { 1: 0 } } });
    rig.clock("A", 0);
    expect(rig.fault.name).toBe("rate-out-of-range");
  });

  test("each task has modal settings of its own", async () => {
    const rig = await ready({ A: "G91 X-10", B: "X100" });
    rig.order("A", 0);
    rig.order("B", 0);
    rig.expectAt("X", 100);
  });

  test("a position register is read at the order, though the move must wait", async () => {
    const rig = await ready({ A, B: "G00 X@0", positions: { X: { 0: 300 } } });
    rig.clock("A", 1);
    rig.clock("B", 0);
    rig.setPositionRegister("X", 0, 50);
    rig.until("RC_B");
    rig.expectAt("X", 300);
  });

  test("one record moves four axes", async () => {
    const rig = await ready({ A: "G00 X10 Y120 Z330 U440.55", axes: { X: AXIS, Y: AXIS, Z: AXIS, U: AXIS } });
    rig.order("A", 0);
    for (const [axis, mm] of Object.entries({ X: 10, Y: 120, Z: 330, U: 440.55 })) rig.expectAt(axis, mm);
  });
});
