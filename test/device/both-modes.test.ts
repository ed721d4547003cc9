import { describe, expect, test } from "vitest";
import { poweredOff, ready } from "../rig.ts";

const A = `N000 G01 G90 X100 FX0
N001 G01 G90 X450 FX0
N002 G01 G91 X-10 FX0
N003 G01 G90 X400 FX20 Y240 FY0
N004 G08 X10
N005 G09 X10
N006 G01 G90 X@1 Y100
N007 G01 G91 X200 Y-20`;
const B = "N000 G01 G90 Y50 FY20\nN001 G01 G90 X200 FX0";

/** A sensor that reads what the test says, whatever the valve does. */
function scripted(mm) {
  return {
    mm,
    advance() {},
    sensorVolts() {
      return this.mm / 50;
    },
  };
}

describe("an input counts once it has been stable for the filter time", () => {
  test("a 3 ms glitch does nothing, a 10 ms pulse counts", async () => {
    const rig = await ready({ A });
    rig.hold("CLK_A", true, 3);
    rig.hold("CLK_A", false, 50);
    expect(rig.get("RC_A")).toBe(true);
    rig.pulse("CLK_A");
    expect(rig.get("RC_A")).toBe(false);
  });

  test("a bounce starts the time again", async () => {
    const rig = await ready({ A, inputFilterMs: 8 });
    rig.hold("CLK_A", true, 7);
    rig.hold("CLK_A", false, 1);
    rig.set("CLK_A", true);
    expect(rig.until("ACK_A")).toBe(8);
  });

  test("a 10 ms pulse counts at any phase of a 10 ms scan", async () => {
    for (let phaseMs = 0; phaseMs < 10; phaseMs++) {
      const rig = await ready({ A, scanMs: 10 });
      rig.advance(phaseMs);
      rig.pulse("CLK_A");
      rig.advance(10);
      expect(rig.events.filter(({ kind }) => kind === "order")).toHaveLength(1);
    }
  });
});

describe("power-on and the self-test", () => {
  test("outputs are 0 and valves at 5 V for 10 s, then RC and READY rise", async () => {
    const rig = await poweredOff({ A, selfTestMs: undefined });
    rig.set("ENABLE", true);
    while (rig.timeMs < 10_000) {
      expect([rig.outputWord(0), rig.valveVolts("X")]).toEqual([0, 5]);
      rig.advance(rig.timeMs < 9990 ? 111 : 1);
    }
    expect(rig.levels("READY", "RC_A", "RC_B", "ACK_A", "ACK_B")).toEqual([1, 1, 1, 0, 0]);
  });

  test("READY waits for ENABLE", async () => {
    const rig = await poweredOff({ A });
    rig.advance(100);
    expect(rig.levels("READY", "RC_A")).toEqual([0, 1]);
  });

  test.each([0, 48])("a CLK that rose at %i ms of a 50 ms self-test is no edge", async (atMs) => {
    const rig = await poweredOff({ A });
    rig.set("ENABLE", true);
    rig.hold("STOP", true, atMs);
    rig.set("CLK_A", true);
    expect(rig.travelOver(500)).toBeLessThan(0.2);
    expect(rig.levels("READY", "ACK_A")).toEqual([1, 0]);
    rig.hold("CLK_A", false);
    expect(rig.clock("A", 0)).toBe(true);
  });

  test("a dead sensor is a stage A fault, which no reset clears", async () => {
    const sensor = scripted(Number.NaN);
    const rig = await ready({ A }, { Y: sensor });
    sensor.mm = 100;
    rig.reset();
    expect(rig.fault).toMatchObject({ code: "00001201", name: "sensor-self-test" });
    expect([rig.outputWord(0), rig.valveVolts("X"), rig.valveVolts("Y")]).toEqual([0, 5, 5]);
  });
});

test("STOP serves both tasks, and READY does not depend on it", async () => {
  const rig = await ready({ A, B });
  rig.clock("A", 1);
  rig.clock("B", 0);
  rig.hold("STOP", false, 1000);
  expect(rig.levels("READY", "RC_A", "RC_B")).toEqual([1, 0, 0]);
  expect(rig.moves.map(({ outcome }) => outcome)).toEqual(["cut", "cut"]);
});

describe("ENABLE and the valves' supply", () => {
  test("ENABLE = 0 closes the valves; when it returns, the axis holds where it now is", async () => {
    const rig = await ready({ A });
    rig.clock("A", 1);
    rig.advance(80);
    rig.hold("ENABLE", false, 1500);
    expect([rig.get("READY"), rig.valveVolts("X")]).toEqual([false, 5]);
    rig.set("ENABLE", true);
    expect(rig.travelOver(1000)).toBeLessThan(0.2);
    expect(rig.levels("READY", "RC_A")).toEqual([1, 0]);
    expect(rig.device.image.commandedMm[0]).toBeCloseTo(rig.position("X"), 0);
  });

  test("a 0 on valveSupply is a stage B fault, until it is back and acknowledged", async () => {
    const rig = await poweredOff({ A, valveSupply: "I2.0" });
    rig.set("I2.0", true);
    rig.powerOn().clock("A", 1);
    rig.hold("I2.0", false, 1000);
    rig.pulse("RESET");
    expect([rig.fault.name, rig.get("READY"), rig.valveVolts("X")]).toEqual(["valve-supply", false, 5]);
    rig.hold("I2.0", true);
    expect(rig.get("READY")).toBe(false);
    rig.pulse("RESET");
    expect(rig.get("READY")).toBe(true);
    expect(rig.travelOver(500)).toBeLessThan(0.2);
  });
});

test("STOP brakes in no more distance than a closed valve, ignores G09, and then regulates", async () => {
  const overrun = async (input) => {
    const rig = await ready({ A });
    rig.order("A", 0);
    rig.order("A", 5);
    rig.clock("A", 1);
    rig.advance(150);
    rig.set(input, false);
    return { rig, mm: rig.travelOver(600) };
  };
  const [stopped, coasted] = [await overrun("STOP"), await overrun("ENABLE")];
  expect(stopped.mm).toBeLessThanOrEqual(coasted.mm);
  expect(stopped.rig.travelOver(2000)).toBeLessThan(0.2);
  stopped.rig.expectAt("X", stopped.rig.device.image.commandedMm[0]);
});

test("a reset clears the fault and raises RC, and keeps memory and the modal settings", async () => {
  const rig = await ready({ A });
  rig.setRegister(5, 10);
  rig.setPositionRegister("X", 9, 12.5);
  rig.order("A", 4);
  rig.order("A", 0);
  rig.clock("A", 6);
  expect(rig.levels("READY", "RC_A")).toEqual([0, 0]);
  rig.reset();
  expect([rig.fault, ...rig.levels("READY", "RC_A", "ACK_A")]).toEqual([undefined, 1, 1, 0]);
  expect([rig.register(5), rig.positionRegister("X", 9), rig.device.image.records[0]]).toEqual([10, 12.5, 0]);
  rig.order("A", 1);
  // 350 mm takes 0.55 s on the full ramp, and 1.24 s on a tenth of it.
  expect(rig.moves.at(-1).durationMs).toBeGreaterThan(1200);
});

describe("several axes, and two tasks", () => {
  test("a record's axes start together, each on its own profile, and RC waits for all", async () => {
    const rig = await ready({ A });
    rig.order("A", 3);
    const [y, x] = rig.moves;
    expect([y.axis, x.axis, x.timeMs - x.durationMs]).toEqual(["Y", "X", y.timeMs - y.durationMs]);
    expect(x.durationMs - y.durationMs).toBeGreaterThan(400);
    expect(rig.timeMs).toBe(x.timeMs);
  });

  test("a task waits for an axis that the other is moving", async () => {
    const rig = await ready({ A, B });
    rig.clock("A", 1);
    expect(rig.clock("B", 1)).toBe(true);
    rig.until("RC_A");
    rig.expectAt("X", 450);
    expect(rig.levels("READY", "RC_B")).toEqual([1, 0]);
    rig.until("RC_B");
    rig.expectAt("X", 200);
  });
});

test("a relative move counts from the commanded position, so errors do not add up", async () => {
  const rig = await ready({ A });
  rig.order("A", 1);
  for (let step = 0; step < 30; step++) rig.order("A", 2);
  expect(rig.moves.at(-1).targetMm).toBe(150);
  rig.expectAt("X", 150);
});

test.each([
  ["an invalid position register", 6, "00003105", /N006, axis X: @1/],
  ["a target beyond the limits", 7, "00001106", /N007, axis X: target 650.00 mm.* 0 to 500/],
])("%s is a fault before any axis of the record moves", async (_, record, code, message) => {
  const rig = await ready({ A });
  rig.order("A", 1);
  rig.select(record);
  rig.set("CLK_A", true);
  expect(rig.travelOver(500, "Y")).toBeLessThan(0.2);
  rig.expectAt("X", 450);
  expect(rig.fault).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(rig.levels("READY", "ACK_A")).toEqual([0, 0]);
});

describe("the quality class decides when a move is done", () => {
  async function arriving(command, X = {}) {
    const sensor = scripted((250 * 500) / (X.strokeMm ?? 500));
    const rig = await ready({ A: `N000 ${command}\nN001 G00 X251`, X: { timeoutS: 0, ...X } }, { X: sensor });
    rig.order("A", 0);
    rig.clock("A", 1);
    rig.advance(300);
    return { rig, sensor };
  }

  /** A window so wide that the piston cannot leap out of it. */
  const WIDE = { toleranceMm: 4 };
  const inside = (rig) => Math.abs(rig.position("X") - 251) <= WIDE.toleranceMm;

  async function outside(command, X = {}) {
    const sensorMm = (mm) => (mm * 500) / (X.strokeMm ?? 500);
    const sensor = scripted(sensorMm(246));
    const rig = await ready(
      { A: `N000 ${command}\nN001 G00 X251`, X: { timeoutS: 0, ...WIDE, ...X } },
      { X: sensor },
    );
    rig.order("A", 0);
    rig.clock("A", 1);
    /** At 200 mm/s, until `done` or for so many ms. Gives the time that it took. */
    const glide = (toMm, done) => {
      const startMs = rig.timeMs;
      while (
        typeof done === "number" ? rig.timeMs < startMs + done : !done() && rig.timeMs < startMs + 1000
      ) {
        sensor.mm += Math.min(Math.max(sensorMm(toMm) - sensor.mm, -sensorMm(0.2)), sensorMm(0.2));
        rig.advance(1);
      }
      return rig.timeMs - startMs;
    };
    return {
      rig,
      glide,
      enter: () => glide(251, () => inside(rig)),
      finish: () => glide(251, () => rig.get("RC_A")),
    };
  }

  test.each([
    ["G61 X1", 0],
    ["G61 X2", 200],
    ["G61 X3", 30],
    ["G61 X4", 230],
    ["G60 X", 30],
    ["G62 X", 0],
    ["G61 X0", 30],
  ])("%s: %i ms after entering the window", async (command, ms) => {
    const { enter, finish } = await outside(command);
    enter();
    expect(finish()).toBe(ms);
  });

  test("the monitoring time is 20 ms up to a 300 mm stroke", async () => {
    const { enter, finish } = await outside("G61 X3", { strokeMm: 300, drive: { type: "simulated" } });
    enter();
    expect(finish()).toBe(20);
  });

  test("leaving the window restarts the monitoring time, but not the 200 ms", async () => {
    const { rig, glide, enter, finish } = await outside("G61 X4");
    enter();
    glide(251, 10);
    glide(246, () => !inside(rig));
    enter();
    const enteredMs = rig.timeMs;
    glide(251, 100);
    glide(246, () => !inside(rig));
    finish();
    expect(rig.timeMs - enteredMs).toBe(230);
  });

  test("a piston that sticks near the edge of a narrow window is done only after 250 ms, since it may leap", async () => {
    const { rig, sensor } = await arriving("G61 X3");
    sensor.mm = 250.83;
    expect(rig.until("RC_A")).toBeCloseTo(255, -1);
  });

  test.each([
    [3, true],
    [5, false],
    [6, false],
  ])("class %i, shaking inside the window at up to 24 mm/s: done is %s", async (qualityClass, done) => {
    const { rig, sensor } = await arriving(`G61 X${qualityClass}`);
    for (let ms = 0; ms < 500; ms++) {
      sensor.mm = 251 + 0.19 * Math.sin(ms / 8);
      rig.advance(1);
    }
    expect(rig.get("RC_A")).toBe(done);
  });
});

describe("the positioning timeout", () => {
  test("an axis that does not start is a fault after timeoutS", async () => {
    const rig = await ready({ A, X: { timeoutS: 0.5 } }, { X: scripted(250) });
    rig.clock("A", 1);
    rig.until(() => rig.fault);
    expect([rig.fault.name, rig.moves[0].durationMs]).toEqual(["not-started", expect.closeTo(500, -1)]);
  });

  test("an axis that does not arrive is a fault after its travel time plus timeoutS, and then holds", async () => {
    const rig = await ready({ A });
    rig.plants.X.obstacleMm = 449;
    rig.clock("A", 1);
    rig.until(() => rig.fault);
    expect([rig.fault.name, rig.moves[0].durationMs]).toEqual([
      "positioning-timeout",
      expect.closeTo(1400, -2),
    ]);
    rig.advance(500);
    expect(rig.device.image.commandedMm[0]).toBeCloseTo(449, 0);
  });

  test("timeoutS: 0 turns it off", async () => {
    const rig = await ready({ A, X: { timeoutS: 0 } }, { X: scripted(449) });
    rig.clock("A", 1);
    rig.advance(5000);
    expect([rig.fault, rig.get("RC_A")]).toEqual([undefined, false]);
  });
});

describe("faults", () => {
  test("a lost sensor turns off its own regulator only, and is cleared only once it is back", async () => {
    const rig = await ready({ A, B });
    rig.clock("B", 0);
    rig.plants.X.sensorWireBroken = true;
    rig.advance(300);
    rig.pulse("RESET");
    expect([rig.fault.code, rig.valveVolts("X"), rig.get("RC_B")]).toEqual(["00001104", 5, false]);
    expect(rig.device.axes.map(({ servo }) => servo.phase)).toEqual(["off", "holding"]);
    rig.plants.X.sensorWireBroken = false;
    rig.advance(10);
    rig.pulse("RESET");
    expect(rig.travelOver(300)).toBeLessThan(0.2);
    rig.order("A", 0);
  });

  test("the first fault of a stage stays the current one", async () => {
    const rig = await ready({ A });
    rig.clock("A", 31);
    rig.device.reporter.raise({ name: "positioning-timeout", detail: "a consequence" });
    expect(rig.fault.name).toBe("missing-record");
    rig.pulse("RESET");
    expect(rig.fault).toBeUndefined();
  });

  test("an action that throws stops the scan, and leaves no frozen chart running", async () => {
    const rig = await ready({ A });
    rig.device.mover.request = () => {
      throw new Error("broken action");
    };
    expect(() => rig.clock("A", 0)).toThrow("broken action");
  });
});
