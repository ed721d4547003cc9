import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { ProgramEditor } from "../../controller/panel/editor/program-editor.ts";
import { flatten } from "../../controller/trace/flat-path.ts";
import { json, spc200 } from "../cli/spawn.ts";
import { writeProject } from "../rig.ts";

/** Program 1 is the ISO text. `native` becomes program 2, which task A then runs. */
function isoProject(text, { dialect = "fanuc", native, ...settings } = {}) {
  const folder = writeProject({ mode: "start-stop", A: text, ...settings });
  const file = `${folder}/spc200.yaml`;
  let yaml = readFileSync(file, "utf8").replace(
    "1.nc",
    `{ file: 1.nc, dialect: ${dialect} }${native ? "\n  2: 2.nc" : ""}`,
  );
  if (native) {
    writeFileSync(`${folder}/2.nc`, native);
    yaml = yaml.replace("A: 1", "A: 2");
  }
  writeFileSync(file, yaml);
  return folder;
}

const load = (text, settings) => loadProject(isoProject(text, settings));
const errorsOf = (text, settings) =>
  load(text, settings).then(
    () => [],
    (error) => error.diagnostics.filter(({ severity }) => severity === "error"),
  );

describe("the project file", () => {
  test("has defaults for ISO programs", async () => {
    expect((await load("G0 X10.")).iso).toEqual({
      ...{ fanucIntegers: "mm", followMm: 0.1, blendMm: 0.5, approachMm: 1 },
      ...{ offsets: {}, outputs: {}, tools: {} },
    });
  });

  test("gives offsets, outputs and tools by their numbers", async () => {
    const iso = {
      offsets: { g55: { x: 5 } },
      outputs: { M03: { "Q2.0": 1, "Q0.1": 0 } },
      tools: { 2: { radiusMm: 3 } },
    };
    const { offsets, outputs, tools } = (await load("G0 X10.", { iso })).iso;
    expect(offsets).toEqual({ 55: { X: 5 } });
    expect(outputs).toEqual({
      3: [
        { pin: 32, level: true },
        { pin: 1, level: false },
      ],
    });
    expect(tools).toEqual({ 2: { radiusMm: 3, lengthMm: 0 } });
  });

  test.each([
    [{ iso: { outputs: { M3: { "Q0.7": 1 } } } }, "control output READY"],
    [{ iso: { outputs: { M3: { "I2.0": 1 } } } }, "not an output"],
    [{ iso: { outputs: { M3: { "Q2.0": 2 } } } }, "0 or 1"],
    [{ iso: { outputs: { M30: { "Q2.0": 1 } } } }, "cannot switch an output"],
    [{ iso: { outputs: { M3: {}, M03: {} } } }, "given twice"],
    [{ iso: { offsets: { G54: { Z: 1 } } } }, "no axis Z"],
    [{ iso: { offsets: { G53: { X: 1 } } } }, "G54"],
    [{ iso: { tools: { 1: { radiusMm: "wide" } } } }, "not a plain number"],
    [{ iso: { blendMm: 0 } }, "0.01 to 20"],
    [{ iso: { sRegister: 1, tRegister: 1 } }, "already takes S"],
    [{ iso: 5 }, "does not fit"],
    [{ dialect: "fanuk" }, "Did you mean fanuc?"],
    [{ mode: "record-select" }, "mode: start-stop"],
  ])("refuses %j", async (settings, words) => {
    expect(await errorsOf("G0 X10.", settings)).toMatchObject([{ message: expect.stringContaining(words) }]);
  });

  test("takes 10 MiB of an ISO program, and 1 MiB of any other", async () => {
    const padded = (mib) => `G0 X10.\n${`(${"-".repeat(61)})\n`.repeat(mib * 16_384)}`;
    expect(await errorsOf(padded(2))).toEqual([]);
    expect((await errorsOf(padded(10)))[0].message).toContain("the limit is 10 MiB");
    expect((await errorsOf(padded(2), { dialect: "spc200" }))[0].message).toContain("the limit is 1 MiB");
  });

  test("lets an SPC200 program call an ISO program", async () => {
    expect((await load("G0 X10.", { native: "L1\nG00 G91 X400\nM30" })).warnings).toEqual([]);
  });
});

describe("the dry run", () => {
  test.each([
    ["a target beyond the limits", "G0 X10.\nX600.", 2, "600.00"],
    ["an arc's bulge", "G0 X100. Y20.\nG3 X200. R50. F500.", 2, "-30.00"],
    ["a radius too small", "G0 X100. Y100.\nG2 X200. R10. F500.", 2, "10"],
    ["a division by zero", "#1=0\nG0 X[5/#1]", 2, "zero"],
    ["steps that add up", "G0 X0.\nM98 P1 L6\nM30\nO1\nG91 X100.\nM99", 5, "600.00"],
    ["an error after one that depends on the start", "G91 G0 X300.\nG90 Y501.", 2, "501.00"],
  ])("finds %s", async (_, text, line, words) => {
    expect(await errorsOf(text)).toMatchObject([
      { line, source: text.split("\n")[line - 1], message: expect.stringContaining(words) },
    ]);
  });

  test("finds a loop that never lets its path end", async () => {
    const text = "WHILE [1] > [0]\nG0 X10\nG0 X20\nEND";
    expect((await errorsOf(text, { dialect: "proteo" }))[0].message).toContain("more than 200000 segments");
  }, 30_000);

  test.each([
    ["a long first step", "G91 G0 X499.", "end"],
    ["an arc from where the axes stand", "G2 X100. Y100. I5. F500.", "start-position"],
    ["a small arc to a fixed end", "G2 X100. Y100. R1. F500.", "start-position"],
    ["a division by a register", "G0 X[100/#90000]", "live-value"],
    ["an endless cycle", "G0 X10.\nG4 P10\nG0 X20.\nM99", "step-limit"],
  ])("lets %s pass", async (_, text, until) => {
    expect((await load(text)).dryRuns.get(1).until).toBe(until);
  });
});

test("check says how Fanuc integers were read, and how far it got", async () => {
  const { stdout } = await spc200("check", isoProject("G0 X100\nM30", { iso: { fanucIntegers: "um" } }));
  expect(stdout).toMatch(/fanuc, 2 blocks, task A\n.*X100 is 0.1 mm.*\n.*reached its end/);
});

describe("the picture of a path", () => {
  const from = [100, 7, 0, 0];
  const circle = {
    from,
    to: from,
    speedMmS: 50,
    arc: { plane: [2, 0], centre: [0, 0], sweepRad: 2 * Math.PI },
  };
  const sample = (line, x, z, asideMm = [undefined, 0, undefined, 0]) => ({
    line,
    positionMm: [x, 7, z, 0],
    asideMm,
  });

  test("is in the plane used most, and measures from the arc itself", () => {
    const samples = [sample(1, 0, 100.1), sample(2, 0.997 * -60, 0.997 * 80), sample(3, 100.2, 0)];
    const { plane, deviation } = flatten({ segments: [circle], samples }, ["X", "Y", "Z"]);
    expect([plane, deviation.line, deviation.mm]).toEqual([["X", "Z"], 2, expect.closeTo(0.3, 2)]);
  });

  test("does not count what another task does with an axis", () => {
    const segments = [{ from: [0, 0, 0, 0], to: [100, 0, 0, 0], speedMmS: 50 }];
    const samples = [sample(1, 50, 80, [undefined, 0, 0.05, 0])];
    expect(flatten({ segments, samples }, ["X", "Z"]).deviation.mm).toBeCloseTo(0.05);
  });

  test("is drawn by simulate, with the figure that it reports", async () => {
    const folder = isoProject("G0 X200. Y250.\nG2 I30. F6000.\nM30");
    const { path } = await json("simulate", folder, "--for", "4s", "--trace", `${folder}/path.svg`);
    expect(path.deviationMm).toBeGreaterThan(0);
    expect(readFileSync(`${folder}/path.svg`, "utf8")).toContain(
      `deviation ${path.deviationMm.toFixed(2)} mm`,
    );
  });
});

test("the panel's editor checks and saves an ISO program, and its caller", async () => {
  const folder = isoProject("G0 X10.\nM30\n", { native: "L1\nM30\n" });
  const sent = [];
  const link = {
    project: await loadProject(folder),
    retention: {},
    log() {},
    replacePrograms: async (programs) => void sent.push(programs),
  };
  const editor = new ProgramEditor(link);
  await editor.load();
  const save = (program, text) =>
    editor.save({ program, text, revision: editor.views()[program - 1].revision }, "test");
  expect(editor.views()[0]).toMatchObject({ text: "G0 X10.\nM30\n", editable: true, records: [] });
  expect(await save(1, "G0 X10.\nX900.\n")).toMatchObject({
    diagnostics: [{ line: 2 }],
    refusal: expect.any(String),
  });
  expect((await save(1, "G0 X[5*4]\n")).refusal).toBeUndefined();
  expect((await save(2, "L1\nM02\n")).refusal).toBeUndefined();
  expect(sent.at(-1)).toEqual((await loadProject(folder)).programs);
});
