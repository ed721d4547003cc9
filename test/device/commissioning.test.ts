// The panel's commands, as the scan carries them out.
import { describe, expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { ProgramUpload } from "../../controller/threads/program-upload.ts";
import { leafStates } from "../../statecharts/chart.ts";
import { supervisorMachine } from "../../statecharts/supervisor.ts";
import { ready, writeProject } from "../rig.ts";

const A = "N000 G00 G90 X100\nN001 G01 G91 X50 FX50\nN002 G00 G90 X400\nN003 G00 G90 X@7";

function send(rig, command) {
  const refusal = rig.device.commissioner.apply(command);
  rig.advance(1);
  return refusal;
}

async function inControl(options = { A }) {
  const rig = await ready(options);
  expect(send(rig, { kind: "take" })).toBeUndefined();
  return rig;
}

function moveTo(targetMm) {
  const rates = { speedMmS: 1000, accelMmS2: 5000, decelMmS2: 5000 };
  return { kind: "move", moves: [{ axis: "X", targetMm, shape: "fastest", qualityClass: 3, ...rates }] };
}

function holdJog(rig, durationMs, changes = {}) {
  const jog = { kind: "jog", axis: "X", direction: 1, speedMmS: 50, press: 1, ...changes };
  for (let ms = 0; ms < durationMs; ms += 50) {
    send(rig, jog);
    rig.advance(49);
  }
}

function expectStill(rig, act = () => {}) {
  const fromMm = rig.position("X");
  act();
  rig.advance(1000);
  expect(Math.abs(rig.position("X") - fromMm)).toBeLessThan(0.4);
}

describe("control", () => {
  test("drops READY, so the host's orders are refused until it is released", async () => {
    const rig = await inControl();
    const active = leafStates(supervisorMachine).filter(
      (_, bit) => rig.device.image.chartStates[0] & (1 << bit),
    );
    expect([rig.get("READY"), active]).toEqual([false, expect.arrayContaining(["master.panel.idle"])]);
    expectStill(rig, () => rig.pulse("CLK_A"));
    expectStill(rig, () => send(rig, { kind: "release" }));
    expect(rig.get("READY")).toBe(true);
  });

  test("cannot be taken during a move, and nothing is obeyed without it", async () => {
    const rig = await ready({ A });
    expect(send(rig, moveTo(100))).toMatch(/Take control/);
    expect(send(rig, { kind: "register", index: 1, value: 5 })).toMatch(/Take control/);
    rig.pulse("CLK_A");
    expect(send(rig, { kind: "take" })).toMatch(/moving/);
    expect([rig.get("READY"), rig.register(1)]).toEqual([true, 0]);
  });
});

describe("a jog", () => {
  test("keeps to its speed limit, and stands within 300 ms of the last renewal", async () => {
    const rig = await inControl();
    holdJog(rig, 1000, { speedMmS: 900 });
    expect(rig.position("X")).toBeGreaterThan(290);
    expect(rig.position("X")).toBeLessThan(301);
    rig.advance(250);
    expect(Math.abs(rig.plants.X.speedMmS)).toBeLessThan(1);
    expectStill(rig, () => holdJog(rig, 500));
    expect(rig.fault).toBeUndefined();
  });

  test("ends at the software limit", async () => {
    const rig = await inControl({ A: "N000 G00 X250", X: { limitsMm: [100, 270] } });
    holdJog(rig, 1500);
    expect(rig.position("X")).toBeCloseTo(270, 0);
    expect(send(rig, { kind: "jog", axis: "X", direction: 1, speedMmS: 10, press: 2 })).toMatch(/limit/);
  });

  test.each(["STOP", "ENABLE"])(
    "is ended by the host's %s, and a held button does not restart it",
    async (input) => {
      const rig = await inControl();
      holdJog(rig, 300);
      rig.set(input, false);
      holdJog(rig, 1000);
      holdJog(rig, 100, { press: 2 });
      expectStill(rig, () => {
        rig.set(input, true);
        holdJog(rig, 500, { press: 2 });
      });
    },
  );

  test("is never continued by the host's START", async () => {
    const rig = await inControl({ mode: "start-stop", A: "N000 G04 500\nN001 M02" });
    holdJog(rig, 300);
    send(rig, { kind: "release" });
    rig.advance(200);
    expectStill(rig, () => rig.pulse("START"));
  });
});

describe("a planned move", () => {
  test("moves without a signal to the host, whose next move must be absolute", async () => {
    const rig = await inControl();
    send(rig, moveTo(100));
    rig.advance(100);
    expect([rig.get("ACK_A"), rig.get("RC_A")]).toEqual([false, true]);
    rig.advance(900);
    expect(rig.position("X")).toBeCloseTo(100, 0);
    send(rig, { kind: "release" });
    rig.hold("RECBIT1", true, 20);
    rig.pulse("CLK_A");
    expect(rig.fault?.name).toBe("relative-after-cut");
  });

  test("is refused, with no fault, for a target past a limit; one to a taught position runs", async () => {
    const rig = await inControl();
    expectStill(rig, () => expect(send(rig, moveTo(600))).toMatch(/beyond its limits/));
    send(rig, { kind: "teach", axis: "X", register: 7 });
    expect(rig.positionRegister("X", 7)).toBeCloseTo(250, 0);
    expect([send(rig, moveTo(rig.positionRegister("X", 7))), rig.fault]).toEqual([undefined, undefined]);
  });
});

test("the scan runs a single record only if it moves nothing, and a bad register is a refusal and no fault", async () => {
  const A = "G00 X100\n#AR1=5\nG29 @7 X1\nM37 X50\nM02";
  const rig = await inControl({ mode: "start-stop", A, X: { workpieceKg: 4 } });
  const run = (record) => send(rig, { kind: "record", program: 1, record });
  expectStill(rig, () => expect(run(0)).toMatch(/only has a meaning in its program/));
  expect([run(1), rig.register(1)]).toEqual([undefined, 5]);
  expect([run(2), rig.fault]).toEqual([expect.stringMatching(/cannot run/), undefined]);
  expect([run(3), rig.device.axes[0].servo.workpieceKg]).toEqual([undefined, 2]);
});

test("a step runs one record of one task, passes M00, and the host's START goes on from there", async () => {
  const rig = await inControl({
    mode: "start-stop",
    A: "N000 #AR1=1\nN001 G00 X100\nN002 M00\nN003 #AR1=10\nN004 M02",
    B: "N000 G00 Y100\nN001 M02",
  });
  const step = () => {
    expect(send(rig, { kind: "step", task: "A" })).toBeUndefined();
    rig.advance(1000);
    return [rig.register(1), Math.round(rig.position("X")), rig.device.image.lines[0], rig.get("MC_A")];
  };
  expect([step(), step(), step()]).toEqual([
    [1, 250, 2, true],
    [1, 100, 3, true],
    [1, 100, 4, true],
  ]);
  expect(rig.position("Y")).toBeCloseTo(250, 0);
  send(rig, { kind: "release" });
  rig.pulse("START");
  expect(rig.register(1)).toBe(11);
});

test("an identification keeps READY at 0 after it, and halt aborts one", async () => {
  const rig = await inControl();
  send(rig, { kind: "identify", axis: "X" });
  rig.advance(3000);
  send(rig, { kind: "halt" });
  rig.advance(1100);
  expectStill(rig);
  expect(send(rig, { kind: "identify", axis: "X" })).toBeUndefined();
  rig.advance(45_000);
  expect(rig.events.filter(({ kind }) => kind === "identified")).toHaveLength(1);
  expect(rig.get("READY")).toBe(false);
});

test.each([
  ["record-select", "CLK_A", ""],
  ["start-stop", "START", "\nN001 M02"],
])(
  "in %s mode, new programs are taken only at rest, and are then the ones that run",
  async (mode, go, end) => {
    const rig = await inControl({ mode, A: `N000 G00 X100${end}` });
    const { programs } = await loadProject(writeProject({ mode, A: `N000 G00 X333${end}` }));
    holdJog(rig, 100);
    const upload = new ProgramUpload(rig.project.programs, async (command) => send(rig, command));
    expect(await upload.replace(programs)).toMatch(/moving/);
    rig.advance(500);
    expect(await upload.replace(programs)).toBeUndefined();
    send(rig, { kind: "release" });
    rig.pulse(go);
    rig.advance(1000);
    expect(rig.position("X")).toBeCloseTo(333, 0);
  },
);
