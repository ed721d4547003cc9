// What the built commands print with --json, in enough situations to bring out each optional field.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeRecording } from "../../../controller/diagnostics/recorder/recording-format.ts";
import { keepRun } from "../../../controller/identification/keep-run.ts";
import { runFileIn } from "../../../controller/identification/run-file.ts";
import { loadProject } from "../../../controller/index.ts";
import { Terminal } from "../../../controller/log/terminal.ts";
import { PneumaticCylinder } from "../../../io/simulated/cylinder.ts";
import { nameplateParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { IDENTIFICATION, STATUS } from "../../../spc200/process-image.ts";
import { json, start } from "../../cli/spawn.ts";
import { Cabinet } from "../../diagnostics/cabinet.ts";
import { IdentifyRig } from "../../identify/rig.ts";
import { startServer } from "../../modbus/fixtures.ts";
import { DEFAULT_AXIS } from "../../motion/rig.ts";
import { AXIS, ready, scratchFolder, started, writeProject } from "../../rig.ts";
import { expectListed, listed } from "./listed.ts";
import { withVersion1State } from "./version-1.ts";

const LIST = "json-fields.txt";
const A = "N000 G00 X200\nN001 G00 X@5";
const ISO = { mode: "start-stop", dialect: "fanuc", A: "G1 X260. Y260. F3000\nM30" };
/** A load that rings hard, for the fields of a resonance and of advice. */
const SPRUNG = { sprungShare: 0.5, sprungHz: 35 };
const sprungCylinder = () =>
  new PneumaticCylinder({ ...nameplateParameters(DEFAULT_AXIS, 250, 1), ...SPRUNG });

function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (value === null) return [`${path}: null`];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, path ? `${path}.${key}` : key));
}

function logFields(text) {
  const events = text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return events.flatMap((event) => fieldsOf(event).map((field) => `(${event.kind}) ${field}`));
}

function expectFields(command, fields) {
  expectListed(LIST, [...new Set(fields)].map((field) => `${command} ${field}`).sort(), `${command} `);
}

async function expectOutputs(command, ...argumentLists) {
  const outputs = await Promise.all(argumentLists.map((args) => json(command, ...args)));
  expectFields(
    command,
    outputs.flatMap((output) => fieldsOf(output)),
  );
}

/** A controller in virtual time behind a real server. It stands still unless the test advances it. */
async function served() {
  const rig = await ready({ A }, { X: sprungCylinder() });
  const { link, port } = await startServer();
  link.image = rig.device.image;
  return { rig, link, to: ["--to", `127.0.0.1:${port}`] };
}

test("the list covers the commands that have --json, and no other", () => {
  const commands = listed("commands.txt").flatMap((line) => /^spc200 (.*) --json$/.exec(line)?.[1] ?? []);
  const covered = listed(LIST).map((line) => line.split(" ")[0]);
  expect(new Set([...covered, "demo"])).toEqual(new Set([...commands, "error"]));
});

test("a command's error has the listed fields", async () => {
  const outputs = [json("check", writeProject({ A: "N000 G00 X9999" })), json("fit", "missing.csv")];
  expectFields(
    "error",
    (await Promise.all(outputs)).flatMap((output) => fieldsOf(output)),
  );
});

test("check has the listed fields", async () => {
  const warned = writeProject({ A, B: "N000 G00 Y200", X: { drive: { ...AXIS.drive, sprungHz: 35 } } });
  await expectOutputs("check", [warned], [writeProject({ ...ISO, A: "G0 X[200 + #90000]\nM30" })]);
});

test("doctor has the listed fields", async () => {
  const folder = writeProject({ A });
  writeFileSync(join(folder, "state"), "");
  await expectOutputs("doctor", [folder]);
});

test("simulate has the listed fields", async () => {
  const axes = { X: { ...AXIS, drive: { ...AXIS.drive, sprungPercent: 50, sprungHz: 35 } } };
  await expectOutputs(
    "simulate",
    [writeProject({ A }), "--orders", "A0,A1"],
    [writeProject(ISO), "--for", "2s"],
    [writeProject({ A, axes }), "--identify"],
  );
});

test("identify and fit have the listed fields", async () => {
  const { rig: controller, link, to } = await served();
  // Done beforehand, or the command would time out. Its request is then answered with this result.
  controller.identify("X");
  link.writeMemory = () => ++link.image.identification[IDENTIFICATION.endedCount] > 0;
  const rig = new IdentifyRig({ plant: SPRUNG });
  rig.identify();
  const folder = scratchFolder();
  keepRun(folder, { ...rig.identification.raw, axis: "X", ended: "measured" });
  await Promise.all([
    expectOutputs("identify", ["X", ...to]),
    expectOutputs("fit", [runFileIn(folder, "X")]),
  ]);
});

test("status has the listed fields", async () => {
  const [sound, troubled] = [await served(), await served()];
  const { rig } = troubled;
  rig.clock("A", 1);
  rig.device.image.status[STATUS.warnings] = 1;
  rig.device.image.linkCycleUs[0] = 2000;
  await expectOutputs("status", sound.to, troubled.to);
});

test("faults, events and recordings have the listed fields", async () => {
  const folder = writeProject({ A });
  const cabinet = new Cabinet(await loadProject(folder)).start();
  cabinet.pass(20, 1, () => cabinet.fault("no-air")).wall += 86_400_000;
  cabinet.pass(1, 0.025).stop();
  withVersion1State(folder);
  const fault = { time: "2025-03-08T12:00:00Z", faultName: "no-air", faultCode: "00000101", faultMs: 1 };
  const twoFaults = await encodeRecording({ ...fault, laterFaults: [fault] }, new Float64Array(0));
  writeFileSync(join(folder, "state/recordings/fault-000002.rec"), twoFaults);
  await Promise.all(["faults", "events", "recordings"].map((command) => expectOutputs(command, [folder])));
});

test("order, and the log of run, have the listed fields", async () => {
  const controller = start(
    "run",
    writeProject({ A, io: [{ type: "modbus-server", port: 0, watchdogMs: 0 }] }),
    "--json",
  );
  const [address] = await controller.printed(/127.0.0.1:\d+/);
  const orders = [await json("order", "A0", "--to", address), await json("order", "A1", "--to", address)];
  expectFields(
    "order",
    orders.flatMap((output) => fieldsOf(output)),
  );
  controller.child.kill();

  // What takes long on the real clock goes through the same writer in virtual time.
  const [path, identified] = [await started(ISO), await ready({ A }, { X: sprungCylinder() })];
  path.advance(2000);
  identified.identify("X");
  identified.clock("A", 1);
  identified.reset();
  let log = (await controller.ended).stdout;
  const terminal = new Terminal(path.device.settings, { style: "json" }, (text) => (log += text));
  terminal.show([...path.events, ...identified.events], path.device.image, 0);
  expectFields("run", logFields(log));
});

test("the log of demo has the fields of run", async () => {
  const demo = start("demo", "--port", "0", "--panel-port", "0", "--json");
  await demo.printed(/"kind":"move"/);
  demo.child.kill();
  const fields = logFields((await demo.ended).stdout).map((field) => `run ${field}`);
  expect(fields).toContain("run (move) positionMm: number");
  expect(listed(LIST)).toEqual(expect.arrayContaining(fields));
});
