// Running one record from the panel: what is shown agrees with the program, and what runs is what was shown.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RecordPlanner } from "../../controller/panel/server/commissioning/record-planner.ts";
import { ProgramRunner } from "../../spc200/language/program-runner.ts";
import { readPrograms } from "../../spc200/language/read/read-programs.ts";
import { ready, writeProject } from "../rig.ts";
import { panelOnRig } from "./rig-panel.ts";
import { openPage } from "./server-bench.ts";

/** X and Y stand at 250 mm, and their maxima are 1000 mm/s and 5000 mm/s². */
async function planOf(options, record, program = 1, prepare = () => {}) {
  const rig = await ready({ mode: "start-stop", ...options });
  prepare(rig);
  rig.device.image.commandedMm.fill(250);
  return new RecordPlanner(rig.project).plan(rig.project.programs, program, record, rig.device.image);
}

describe("in Start/Stop mode a record has the modes", () => {
  test.each([
    ["of the records before it", "N0 G01 G91 X5 FX10\nN9 X30\nN10 M02", {}, { targetMm: 280, speedMmS: 100 }],
    ["of power-on", "N9 X30\nN10 G01 G91 X5 FX10\nN11 M02", {}, { targetMm: 30, shape: "fastest" }],
    [
      "of its ramps and its class",
      "G08 X10\nG09 X20 Y5\nG61 X5\nG02 Y9 FY1\nN9 X30 FX40\nM02",
      {},
      { shape: "sine", speedMmS: 400, accelMmS2: 500, decelMmS2: 1000, qualityClass: 5 },
    ],
    [
      "that a jump brings",
      "G01 X5 FX10\nE05 9\nG91 X5 FX90\nN9 X30\nM02",
      {},
      { targetMm: 30, speedMmS: 100 },
    ],
    ["of a record below it", "E05 10\nN9 X30\nN10 G01 G91 X5 FX10\nE05 9", {}, { targetMm: 280 }],
    ["that a subprogram leaves", "G01 X5 FX90\nL3\nN9 X30\nM02", { 3: "G91 X1 FX10" }, { speedMmS: 100 }],
    [
      "from before its own call of a subprogram, not another call",
      "G91 X1\nL3\nG01 G90 X5 FX10\nL3\nN9 X30\nM02",
      { 3: "#SF1\nM02" },
      { targetMm: 30, speedMmS: 100 },
    ],
  ])("%s", async (_, A, programs, move) => {
    expect(await planOf({ A, programs }, 9)).toMatchObject({
      moves: [move],
      assumptions: [],
      refusal: undefined,
    });
  });

  test("of its caller, and says where each comes from", async () => {
    const options = { A: "G01 G91 X5 FX10\nL3\nM02", programs: { 3: "G08 X10\nX30" } };
    expect(await planOf(options, 1, 3)).toMatchObject({
      moves: [{ fromMm: 250, targetMm: 280, speedMmS: 100 }],
      origins: "It takes G91, G01, FX (100 mm/s) from N000 of program 1; G08 X (500 mm/s²) from N000.",
    });
  });
});

test("a target that the program itself writes, and a workpiece that it sets, are named as assumptions", async () => {
  const A = "N0 G28 @1 X100\nN1 M37 X50\nN9 G00 G90 X@1\nN10 G28 @1 X450\nM30";
  const plan = await planOf({ A, X: { workpieceKg: 2 } }, 9, 1, (rig) =>
    rig.setPositionRegister("X", 1, 450),
  );
  expect(plan).toMatchObject({
    moves: [{ targetMm: 450 }],
    assumptions: [expect.stringMatching(/also writes X@1/), expect.stringMatching(/M37/)],
  });
});

describe("where the ways to a record disagree", () => {
  test.each([
    ["a branch", "#TF1 9\nG91 X5\nN9 X30\nM02", {}],
    ["the first cycle and the next", "N9 X30\nG91 X5\nM30", {}],
    ["an M30 in a subprogram", "N9 X30\nL3\nM02", { 3: "G91 X5\nM30" }],
    ["a jump through a register", "E05 R1\nG91 X5\nN9 X30\nM02", {}],
    ["a call through a register", "LR1\nN9 X30\nM02", { 3: "G91 X5", 4: "G90 X5" }],
  ])("on G90 or G91, as by %s, it is refused", async (_, A, programs) => {
    const refusal = expect.stringMatching(/G9\d from .*, or G9\d from .*Write G90 or G91/);
    expect(await planOf({ A, programs }, 9)).toMatchObject({ moves: [], refusal });
  });

  test("on the speed or the shape, the more cautious is taken and named", async () => {
    const options = { A: "G00 X5\nL3\nM02", B: "G01 X5 FX10\nL3\nM02", programs: { 3: "X30" } };
    const { moves, assumptions } = await planOf(options, 0, 3);
    expect(moves).toMatchObject([{ shape: "trapezoid", speedMmS: 100, hastiestMmS: 1000 }]);
    expect(assumptions).toEqual([
      expect.stringMatching(/G01 from N000 of program 2, or G00 from N000 of program 1/),
      expect.stringMatching(
        /FX \(100 mm\/s\) from N000 of program 2, or FX \(1000 mm\/s\) from the task's start/,
      ),
    ]);
  });
});

test.each([
  ["the host orders the records", { mode: "record-select", A: "G01 G91 X5 FX10\nX30" }, 1, 1, /as written/],
  [
    "no task calls the program",
    { A: "M02", programs: { 3: "G01 G91 X5 FX10\nX30" } },
    3,
    1,
    /as a main program/,
  ],
  ["nothing leads to the record", { A: "M02\nG01 G91 X5 FX10\nX30\nM02" }, 1, 2, /records above it/],
  ["the speed came from a register", { A: "G01 G91 X5 FX@1\nX30\nM02" }, 1, 1, /N000 reads X@1/],
])("where %s, the plan says what it assumed", async (_, options, program, record, assumption) => {
  const plan = await planOf(options, record, program, (rig) => rig.setPositionRegister("X", 1, 0.1));
  expect(plan.moves).toMatchObject([{ targetMm: 280, speedMmS: 100 }]);
  expect(plan.assumptions).toEqual([expect.stringMatching(assumption)]);
});

test("a Record Select record that states its own modes needs no assumption", async () => {
  const plan = await planOf({ mode: "record-select", A: "G01 G91 X5 FX10\nG02 G90 X30 FX20" }, 1);
  expect(plan).toMatchObject({ moves: [{ targetMm: 30, speedMmS: 200 }], assumptions: [] });
});

test.each([
  [
    "G91 X251",
    { moves: [{ targetMm: 501 }], refusal: expect.stringMatching(/501.00 mm, is beyond its limits/) },
  ],
  ["Y@7", { refusal: "N000 cannot run: Y@7 has never been written." }],
  ["G04 10", { refusal: expect.stringMatching(/steers the program's flow/) }],
  ["G08 X10", { refusal: expect.stringMatching(/only sets modes/) }],
  ["#AR5=-2", { writes: [{ area: "register", index: 5, before: 7, after: 5 }] }],
  ["#AR5=32767", { refusal: expect.stringMatching(/R5 would become 32774/) }],
  ["#SF3", { writes: [{ area: "flag", index: 3, before: 0, after: 1 }] }],
  ["G28 @4 Y1.5", { writes: [{ area: "position", axis: "Y", index: 4, before: null, after: 1.5 }] }],
  ["M38 @4 X", { writes: [{ area: "position", axis: "X", index: 4, before: null, after: "here" }] }],
  ["#SQ0.1", { effect: expect.stringMatching(/output Q0.1 to 1/) }],
  ["M37 X50", { effect: expect.stringMatching(/workpiece of 2 kg on X/) }],
])("the plan of %s says what it does, or why it cannot", async (text, expected) => {
  const options = { A: `${text}\nM02`, X: { workpieceKg: 4 } };
  expect(await planOf(options, 0, 1, (rig) => rig.setRegister(5, 7))).toMatchObject(expected);
});

test("whichever way the device's own runner takes, the plan has its distance mode, and is never hastier", async () => {
  const { project, device } = await ready({ mode: "start-stop", A: "M02", programs: { 3: "M02", 4: "M02" } });
  const planner = new RecordPlanner(project);
  const line = fc.oneof(
    fc.constantFrom(
      "X1",
      "X1",
      "X1",
      "G00 X1",
      "G01 X1",
      "G02 X1 FX20",
      "X1 FX10",
      "G90 X1",
      "G91 X1",
      "G08 X10",
    ),
    fc.constantFrom("X1", "G01 X1 FX50", "G09 X30", "G61 X5", "L3", "L4", "M02", "M30"),
    fc.tuple(fc.constantFrom("#TF0", "#TF0", "E05"), fc.nat(5)).map((words) => words.join(" ")),
  );
  const text = fc.array(line, { minLength: 6, maxLength: 6 }).map((lines) => `${lines.join("\n")}\n`);
  const counts = { certain: 0, cautious: 0, refused: 0 };
  const ways = fc.array(fc.boolean(), { minLength: 60, maxLength: 60 });
  for (const [texts, turns] of fc.sample(fc.tuple(fc.tuple(text, text, text), ways), {
    seed: 15,
    numRuns: 300,
  })) {
    const sources = [1, 3, 4].map((number, at) => ({ number, file: `${number}.nc`, text: texts[at] }));
    const { programs } = readPrograms(sources, project);
    const request = (ordered) => {
      const [leg] = ordered.legs;
      const { program, record } = leg.place;
      const { moves, assumptions, refusal } = planner.plan(programs, program, record, device.image);
      const { relative, shape, speedMmS, accelMmS2, decelMmS2, qualityClass } = leg;
      const kind = refusal ? "refused" : assumptions.length > 0 ? "cautious" : "certain";
      counts[kind]++;
      ordered.moves = [];
      const where = `${texts.join("\n")}\nprogram ${program}, record ${record}`;
      if (kind === "certain")
        expect(moves, where).toMatchObject([
          { relative, shape, speedMmS, accelMmS2, decelMmS2, qualityClass },
        ]);
      if (kind !== "cautious") return;
      expect(moves[0].relative, where).toBe(relative);
      expect(moves[0].hastiestMmS, where).toBeGreaterThanOrEqual(speedMmS);
      for (const rate of ["speedMmS", "accelMmS2", "decelMmS2"])
        expect(moves[0][rate], where).toBeLessThanOrEqual(leg[rate]);
    };
    const runner = new ProgramRunner("A", programs.get(1), {
      ...device,
      settings: { ...project, programs },
      mover: { request, isBusy: () => false },
      reporter: { report() {}, raise() {} },
    });
    runner.rewind(1);
    for (const turn of turns) {
      device.image.flagWords[0] = Number(turn);
      if (runner.run(1) === "ended") break;
    }
  }
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(100);
});

describe("through the server", () => {
  async function master(options) {
    const bench = await panelOnRig(writeProject({ panel: {}, ...options }), { stepMs: 0, retains: false });
    const page = await openPage(bench.port);
    await page.ask({ kind: "take" });
    const plan = async (record) => (await page.ask({ kind: "plan-record", program: 1, record })).plan;
    const run = async (record, { id }) =>
      (await page.ask({ kind: "record", program: 1, record, plan: id })).refusal;
    return { ...bench, page, plan, run };
  }

  test.each(["record-select", "start-stop"])(
    "in %s mode, X30 after a G91 at FX10 goes 30 mm at a tenth of the top speed",
    async (mode) => {
      const { rig, plan, run } = await master({ mode, A: "N000 G01 G91 X10 FX10\nN001 X30\n" });
      const shown = await plan(1);
      expect(await run(1, shown)).toBeUndefined();
      const speedsMmS = Array.from(
        { length: 800 },
        () => rig.advance(1) ?? rig.device.axes[0].servo.referenceMmS,
      );
      expect(Math.max(...speedsMmS)).toBeCloseTo(100);
      expect(shown.moves[0].targetMm).toBeCloseTo(280, 0);
      rig.expectAt("X", shown.moves[0].targetMm);
    },
  );

  test("a plan is refused once a register, the axis's place or the program has changed, or for another record", async () => {
    const { rig, page, plan, run, commands } = await master({ A: "N000 G00 G90 X@1\nN001 G00 G91 X0.1\n" });
    const changed = /no longer what was shown/;
    rig.setPositionRegister("X", 1, 100);
    const toRegister = await plan(0);
    expect(await run(1, toRegister)).toMatch(changed);
    rig.setPositionRegister("X", 1, 400);
    expect(await run(0, toRegister)).toMatch(changed);

    const step = await plan(1);
    expect(await run(1, step)).toBeUndefined();
    rig.advance(1000);
    expect(await run(1, step)).toMatch(changed);

    const beforeSave = await plan(1);
    expect((await page.save("N000 G00 G90 X@1\nN001 G00 G91 X100\n")).refusal).toBeUndefined();
    expect(await run(1, beforeSave)).toMatch(changed);
    expect(commands.filter(({ kind }) => kind === "move")).toHaveLength(1);
  });

  test("the noise of an axis whose regulator is off does not change a plan, but a push does", async () => {
    const { rig, plan } = await master({ A: "N000 G00 G91 X10\n" });
    rig.hold("ENABLE", false, 500);
    const [ids, readings] = [new Set(), new Set()];
    for (let look = 0; look < 20; look++) {
      rig.advance(7);
      ids.add((await plan(0)).id);
      readings.add(rig.device.image.commandedMm[0].toFixed(2));
    }
    expect([ids.size, readings.size > 1]).toEqual([1, true]);
    rig.plants.X.positionMm += 1;
    rig.advance(200);
    expect(ids).not.toContain((await plan(0)).id);
  });

  test("a page without control sees a plan, and cannot run it", async () => {
    const { port, commands } = await master({ A: "N000 G00 G90 X100\n" });
    const watcher = await openPage(port);
    const { plan } = await watcher.ask({ kind: "plan-record", program: 1, record: 0 });
    const { refusal } = await watcher.ask({ kind: "record", program: 1, record: 0, plan: plan.id });
    expect([plan.moves[0].targetMm, refusal]).toEqual([100, expect.stringMatching(/does not have control/)]);
    expect(commands).toEqual([{ kind: "take" }]);
  });
});
