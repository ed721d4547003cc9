import { describe, expect, test } from "vitest";
import { REQUEST } from "../../controller/scan/request-queue.ts";
import { poweredOff, ready, started } from "../rig.ts";

const CUTS = [
  ["STOP", (rig) => rig.hold("STOP", false, 700), (rig) => rig.hold("STOP", true)],
  ["ENABLE", (rig) => rig.hold("ENABLE", false, 1500), (rig) => rig.hold("ENABLE", true)],
  [
    "a fault",
    (rig) => rig.device.reporter.raise({ name: "host-lost", detail: "test" }) ?? rig.advance(700),
    (rig) => rig.pulse("START"),
  ],
];
const ended = (rig) => rig.until(() => !rig.get("F88") && !rig.get("F89"));

describe("START starts both programs, or continues them", () => {
  test("nothing runs before it, and both tasks run side by side after it", async () => {
    const rig = await ready({ mode: "start-stop", A: "G00 X400\nM02", B: "G00 Y100\nM02" });
    expect(rig.travelOver(500)).toBeLessThan(0.2);
    rig.pulse("START");
    expect(rig.levels("MC_A", "MC_B", "F88", "F89")).toEqual([0, 0, 1, 1]);
    ended(rig);
    rig.expectAt("X", 400);
    rig.expectAt("Y", 100);
  });

  test.each(CUTS)(
    "after %s, a relative move goes on to its target, and only on START",
    async (_, cut, restore) => {
      const rig = await started({ A: "G01 G91 X200 FX30\n#AR0=1\nM02" });
      for (let round = 0; round < 2; round++) {
        rig.advance(150);
        cut(rig);
        restore(rig);
        expect(rig.travelOver(500)).toBeLessThan(0.2);
        expect(rig.levels("READY", "MC_A")).toEqual([1, 0]);
        rig.pulse("START");
      }
      ended(rig);
      rig.expectAt("X", 450);
      expect(rig.register(0)).toBe(1);
    },
  );

  test("a G04 goes on with what was left", async () => {
    const rig = await started({ A: "G04 100\n#SQ0.0\nM02" });
    rig.advance(380);
    rig.hold("STOP", false, 5000);
    rig.hold("STOP", true);
    rig.hold("START", true, 5);
    expect(rig.until("Q0.0")).toBe(600);
  });

  test("an armed G25 stays armed", async () => {
    const rig = await started({ A: "G25 X75\nG04 10\nG01 X400 FX20\nM38 @0 X\nM02" });
    rig.hold("STOP", false, 100);
    rig.hold("STOP", true);
    rig.pulse("START");
    ended(rig);
    expect(rig.positionRegister("X", 0)).toBeCloseTo(300, 0);
  });

  test("a task that has ended starts anew only if no other is continued", async () => {
    const rig = await started({ A: "#AR0=1\nM02", B: "G04 50\nM02" });
    rig.hold("STOP", false);
    rig.hold("STOP", true);
    rig.pulse("START");
    expect(rig.register(0)).toBe(1);
    ended(rig);
    rig.pulse("START");
    expect(rig.register(0)).toBe(2);
  });

  // Subprograms, a wait, an M00, G25 with a takeover, relative moves, and a second task.
  const EVERYTHING = {
    A: "G00 G90 X100\nL3\nG25 X50\nG01 G90 X400 FX50\n#AR0=1\nG01 G91 X50 FX30\nM00\nL3\nM02",
    B: "G04 10\nG00 G91 Y-100\n#AR1=1\nG00 G91 Y20\nM02",
    programs: { 3: "G04 5\nG00 G91 X-10\nL4\nM02", 4: "#AR0=10\nM02" },
  };
  function finish(rig) {
    rig.set("SYNC_IA", true);
    rig.until("SYNC_OA");
    rig.set("SYNC_IA", false);
    ended(rig);
  }

  test("a stop and a continue, tried every 37 ms of the program, change nothing in the result", async () => {
    for (let atMs = 0; atMs < 2200; atMs += 37) {
      const rig = await started(EVERYTHING);
      rig.advance(atMs);
      rig.hold("STOP", false, atMs % 2 ? 10 : 300);
      rig.hold("STOP", true);
      rig.pulse("START");
      finish(rig);
      expect([atMs, rig.register(0), rig.register(1)]).toEqual([atMs, 21, 1]);
      rig.expectAt("X", 440);
      rig.expectAt("Y", 170);
    }
  });

  test("a reset, tried every 101 ms of the program, leads back to the first record", async () => {
    for (let atMs = 0; atMs < 2200; atMs += 101) {
      const rig = await started({ ...EVERYTHING, B: undefined });
      rig.advance(atMs);
      rig.reset();
      rig.advance(300);
      expect([...rig.levels("MC_A", "SYNC_OA", "F88"), rig.device.image.records[0]]).toEqual([1, 0, 0, 0]);
      rig.setRegister(0, 0);
      rig.pulse("START");
      finish(rig);
      expect(rig.register(0)).toBe(21);
      rig.expectAt("X", 440);
    }
  });
});

describe("START as a reset and as an acknowledgement", () => {
  test("with a fault it only acknowledges; the next START goes on at the record that faulted", async () => {
    const rig = await started({ A: "#AR0=1\nG00 X@0\nM02" });
    expect(rig.fault.name).toBe("invalid-position-register");
    rig.setPositionRegister("X", 0, 600);
    rig.pulse("START");
    expect(rig.levels("READY", "F88")).toEqual([1, 0]);
    rig.pulse("START");
    expect(rig.fault.name).toBe("target-beyond-limits");
    rig.setPositionRegister("X", 0, 100);
    rig.pulse("START");
    rig.pulse("START");
    ended(rig);
    rig.expectAt("X", 100);
    expect(rig.register(0)).toBe(1);
  });

  test("STOP falling while START is held is no reset", async () => {
    const rig = await ready({ mode: "start-stop", A: "G01 X400 FX10\nM02" });
    rig.hold("START", true, 1);
    rig.hold("STOP", false, 100);
    expect(rig.get("MC_A")).toBe(false);
  });

  test("START with ENABLE = 0 is not kept for later", async () => {
    const rig = await ready({ mode: "start-stop", A: "G00 X400\nM02" });
    rig.hold("ENABLE", false);
    rig.hold("START", true);
    rig.set("ENABLE", true);
    expect(rig.travelOver(300)).toBeLessThan(0.2);
  });
});

test("in Start/Stop a reset restores the modal settings, and a gripper keeps its part", async () => {
  const rig = await started({ A: "#TF0 9\n#SF0\n#SQ2.1\nG91\nG08 X1\nG25 X1\nM00\nN9 G01 X100\nM02" });
  rig.reset();
  expect(rig.levels("Q2.1", "F0")).toEqual([1, 1]);
  rig.pulse("START");
  expect(ended(rig)).toBeLessThan(500);
  rig.expectAt("X", 100);
});

test("MC is 0 while a move is unfinished, also after G25 let the program go on", async () => {
  const rig = await started({ A: "G25 X70\nG01 X400 FX20\n#SQ0.0\nM02" });
  rig.until("Q0.0");
  expect(rig.levels("MC_A", "MC_B")).toEqual([0, 1]);
  rig.hold("STOP", false, 500);
  rig.hold("STOP", true);
  expect(rig.get("MC_A")).toBe(false);
  rig.pulse("START");
  rig.until("MC_A");
  rig.expectAt("X", 400);
});

describe("the M00 handshake", () => {
  const A = "G04 10\nM00\n#AR0=1\nM00\n#AR0=1\nM02";
  async function inHandshake() {
    const rig = await started({ A });
    rig.set("SYNC_IA", true);
    rig.until("SYNC_OA");
    return rig;
  }

  test("an early edge counts while the input is 1; the falling edge lets the program go on, once", async () => {
    const rig = await inHandshake();
    expect(rig.register(0)).toBe(0);
    rig.hold("SYNC_IA", false, 100);
    expect([rig.get("SYNC_OA"), rig.register(0)]).toEqual([false, 1]);
  });

  test("a pulse that was over before the M00 does not count", async () => {
    const rig = await started({ A });
    rig.pulse("SYNC_IA");
    rig.advance(500);
    expect([rig.get("SYNC_OA"), rig.register(0)]).toEqual([false, 0]);
  });

  test.each([
    ["STOP", 1],
    ["ENABLE", 0],
  ])(
    "SYNC_I falling with %s = 0 completes %i handshakes, and nothing runs before START",
    async (input, count) => {
      const rig = await inHandshake();
      rig.hold(input, false);
      rig.hold("SYNC_IA", false);
      rig.hold(input, true, 100);
      expect([rig.get("SYNC_OA"), rig.register(0)]).toEqual([false, 0]);
      rig.pulse("START");
      expect(rig.register(0)).toBe(count);
    },
  );

  test("SYNC_I falling because the host was lost needs a new handshake", async () => {
    const rig = await inHandshake();
    const request = (kind, mask, value) => ({ kind, index: 0, mask, value, atMs: rig.timeMs });
    rig.requests.push([request(REQUEST.hostLost, 0, 0), request(REQUEST.dropInputs, 0x1ff, 0)]);
    rig.advance(10);
    rig.hold("SYNC_IA", false);
    rig.pulse("START");
    rig.pulse("START");
    expect([...rig.levels("F88", "SYNC_OA"), rig.register(0)]).toEqual([1, 0, 0]);
    rig.pulse("SYNC_IA");
    expect(rig.register(0)).toBe(1);
  });
});

describe("each task runs a bounded number of records a scan, A first", () => {
  test("a spinning task starves neither the other nor the regulators", async () => {
    const rig = await started({ A: "#AR0=1\nM30", B: "G00 Y100\nM02", recordsPerScan: 10 });
    const before = rig.register(0);
    rig.advance(100);
    expect(rig.register(0) - before).toBe(500);
    rig.until("MC_B");
    rig.expectAt("Y", 100);
  });

  test("B sees in the same scan what A wrote", async () => {
    const rig = await started({ A: "#SF1\nM02", B: "#TNF1 2\n#SF2\nM02" });
    expect(rig.get("F2")).toBe(true);
  });
});

test("two tasks that both want an axis take turns, also across a stop", async () => {
  const rig = await started({ A: "G00 X100\nM30", B: "G00 X400\nM30" });
  rig.advance(1000);
  rig.hold("STOP", false, 300);
  rig.hold("STOP", true);
  rig.pulse("START");
  rig.advance(3000);
  const done = rig.moves.filter(({ outcome }) => outcome === "done").map(({ task }) => task);
  expect(done.join("")).toMatch(/^(AB){3,}A?$/);
});

test("a SYNC_I that rose during the self-test is no edge", async () => {
  const rig = await poweredOff({ mode: "start-stop", A: "M00\nM02" });
  rig.set("SYNC_IA", true);
  rig.powerOn().pulse("START");
  expect(rig.levels("F88", "SYNC_OA")).toEqual([1, 0]);
});

test("after a reset the move-done flag is 1, as MC is", async () => {
  const rig = await started({ A: "G00 X400\nM02" });
  rig.reset();
  expect(rig.levels("MC_A", "F72")).toEqual([1, 1]);
});

test("a lost host that also reported the valves' supply leaves the regulators on", async () => {
  const rig = await poweredOff({ mode: "start-stop", A: "M02", valveSupply: "I2.0" });
  rig.set("I2.0", true);
  const request = (kind, index, mask) => ({ kind, index, mask, value: 0, atMs: rig.timeMs });
  rig.powerOn().requests.push([request(REQUEST.hostLost, 0, 0), request(REQUEST.dropInputs, 2, 0x3ff)]);
  rig.advance(50);
  expect(rig.device.axes[0].servo.phase).toBe("holding");
  rig.requests.push([request(REQUEST.firstInputs, 2, 0x3ff)]);
  rig.advance(50);
  expect(rig.device.axes[0].servo.phase).toBe("off");
});
