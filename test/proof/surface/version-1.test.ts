// Files of version 1 must open whole in every later version. The controller itself wrote the state and the recording.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadProject, Simulation } from "../../../controller/index.ts";
import { toRetained } from "../../../controller/retained/identification.ts";
import { importText } from "../../../controller/retained/import-text.ts";
import { readRetention } from "../../../controller/retained/start-up.ts";
import { Store } from "../../../controller/retained/store.ts";
import { INVALID_POSITION } from "../../../spc200/memory.ts";
import { openPanel } from "../../panel/server-bench.ts";
import { AXIS, scratchFolder, writeProject } from "../../rig.ts";
import { projectKeys } from "./project-keys.ts";
import { VERSION_1, withVersion1State } from "./version-1.ts";

const textOf = (name) => readFileSync(join(VERSION_1, name), "utf8");

function expectWhole({ positions, registers, flagWords, identification, faults }) {
  const except = (values, empty) =>
    Object.fromEntries([...values.entries()].filter(([, one]) => one !== empty));
  expect(except(positions, INVALID_POSITION)).toEqual({ 0: 16025, 99: -999999, 399: 999999 });
  expect(except(registers, 0)).toEqual({ 0: 7, 50: -32767, 99: 32767 });
  expect([...flagWords]).toEqual([1, 2, 0, 0x8000]);
  const exported = parse(textOf("export.yaml"));
  expect(identification).toEqual(exported.identification);
  expect(faults).toEqual(exported.faults);
}

test("every value of a version 1 project reaches the controller", async () => {
  const project = await loadProject(VERSION_1);
  const file = parse(textOf("spc200.yaml"));
  const { version, programs, positions, stateDir, valveSupply, axes, io, iso, panel, ...plain } = file;
  expect(projectKeys(file).filter(({ given }) => given.length > 0)).toHaveLength(129);
  // About the cabinet, not the file: this sensor spans the whole 0 to 10 V.
  expect(project.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^axes.U.drive.sensorVolts: .*broken/),
  ]);
  const ports = io.map(({ inputs, ...port }) => port);
  expect(project.io.map(({ inputMasks }) => [...inputMasks])).toEqual([
    [0x3ff, 0, 0, 0, 0, 0],
    [0, 0, 0, 1, 0, 0],
    [0, 0, 0, 0, 3, 0],
    [0, 0, 0, 0, 0, 1],
    [0, 0, 1, 0, 0, 0],
  ]);
  expect(project).toMatchObject({ ...plain, axes, io: ports, stateDir: join(VERSION_1, stateDir) });
  // The next test sees these two at work.
  const { outputs, offsets, ...isoValues } = iso;
  expect(project.iso).toMatchObject(isoValues);
  expect(project.panel).toEqual({ ...panel, passwordFile: join(VERSION_1, panel.passwordFile) });
});

test("the programs of a version 1 project, in all four dialects, do what they did", async () => {
  const sim = new Simulation(await loadProject(VERSION_1));
  for (const input of ["I2.0", "ENABLE", "STOP"]) sim.set(input, true);
  sim.advance(200);
  sim.set("START", true);
  sim.advance(500);
  expect(sim.get("Q0.0")).toBe(true);
  sim.advance(2500);
  expect([sim.fault, sim.get("Q0.0"), sim.get("F5")]).toEqual([undefined, false, true]);
  expect(["X", "Y", "Z"].map((axis) => sim.position(axis))).toEqual(
    [154.5, 150, 110].map((mm) => expect.closeTo(mm, 0)),
  );
  expect([0, 1, 2, 10, 11].map((register) => sim.register(register))).toEqual([1, 6, 8, 1200, 1]);
  expect([sim.positionRegister("Y", 0), sim.positionRegister("X", 2)]).toEqual([12.5, undefined]);
  sim.set("I2.0", false);
  sim.advance(100);
  expect(sim.fault?.name).toBe("valve-supply");
});

test("a version 1 state file opens whole, and so does its spare", () => {
  const folder = scratchFolder();
  cpSync(join(VERSION_1, "kept"), folder, { recursive: true });
  expectWhole(new Store(folder).load().snapshot.data);
  cpSync(join(folder, "retained.spare"), join(folder, "retained.bin"));
  expectWhole(new Store(folder).load().snapshot.data);
});

test("an axis that version 1 identified is still identified", async () => {
  const project = await loadProject(writeProject({ axes: { X: AXIS, Y: AXIS, U: AXIS } }));
  const { measurements, notes } = readRetention(project, join(VERSION_1, "kept"), false);
  expect(notes).toEqual([]);
  expect(Object.keys(measurements.X)).toHaveLength(14);
  expect(parse(textOf("export.yaml")).identification).toMatchObject(measurements);
});

// Even a new key with a default would change these, and an upgrade would then drop users' identifications.
test("each kind of drive keeps the fingerprint that version 1 stored with its identification", async () => {
  const { axes, scanMs } = await loadProject(VERSION_1);
  expect(Object.values(axes).map((axis) => toRetained({}, axis, scanMs).for_drive)).toEqual([
    1481757828, 1895179134, 4068126333, 3593255243,
  ]);
});

test("a version 1 state export imports whole, with no warning", () => {
  const { data, warnings } = importText("export.yaml", textOf("export.yaml"));
  expect(warnings).toEqual([]);
  expectWhole(data);
});

test("a version 1 flight recording is listed, and downloads whole", async () => {
  const panel = await openPanel({ prepare: withVersion1State });
  expect((await panel.page()).last("recordings").recordings).toEqual([
    {
      id: "fault-000001",
      time: "2026-12-21T17:38:48.731Z",
      faultName: "missing-record",
      faultCode: "00001005",
      faultMs: expect.closeTo(3205.588),
    },
  ]);
  const [header, ...rows] = (await panel.get("/recordings/fault-000001.csv")).text.trim().split("\n");
  const valuesOf = (row) =>
    Object.fromEntries(header.split(",").map((name, at) => [name, +row.split(",")[at]]));
  expect(rows).toHaveLength(5294);
  expect(valuesOf(rows[0])).toMatchObject({ time_ms: 407.205, X_position_mm: 249.989, ENABLE: 0 });
  expect(valuesOf(rows[2499]), "in the middle of order A1").toMatchObject({
    ...{ time_ms: 2917.599, X_position_mm: 319.02, X_reference_mm: 319.078, X_valve_V: 6.13 },
    ...{ ENABLE: 1, STOP: 1, RECBIT1: 1, RECBIT2: 0, READY: 1, RC_A: 0, RC_B: 1 },
  });
  expect(valuesOf(rows.at(-1))).toMatchObject({ time_ms: 5719.599, X_position_mm: 399.969, READY: 0 });
});
