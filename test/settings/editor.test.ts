// The server's side of the form, on a stand-in controller that cannot restart.
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { axesWithTurnedLoops } from "../../controller/panel/editor/settings-effects.ts";
import { warningBit } from "../../spc200/faults/warnings.ts";
import { IDENTIFICATION, STATUS } from "../../spc200/process-image.ts";
import { openPanel } from "../panel/server-bench.ts";

const ofX = (settings) =>
  Object.entries(settings).map(([key, value]) => ({ path: ["axes", "X", key], value }));

async function editing(options) {
  const bench = await openPanel(options);
  const page = await bench.master();
  const path = (name = "spc200.yaml") => join(bench.folder, name);
  return {
    ...{ bench, page, path },
    read: (name) => readFileSync(path(name), "utf8"),
    files: () => readdirSync(bench.folder).filter((name) => name.startsWith("spc200")),
    check: (settings) => page.ask({ kind: "check-settings", changes: ofX(settings) }),
    save: (settings, revision = page.last("settings").revision) =>
      page.ask({ kind: "save-settings", changes: ofX(settings), revision }),
  };
}

test("a check gives each finding its key, also one in a program, and a save with errors changes nothing", async () => {
  const { check, save, files, bench } = await editing();
  const changes = { massKg: "1", limitsMm: ["0", "150"], toleranceMm: "1,000" };
  expect((await check(changes)).findings).toMatchObject([
    { severity: "error", address: "axes.X.toleranceMm", message: expect.stringMatching(/ambiguous/) },
    {
      severity: "error",
      address: "axes.X.limitsMm",
      message: expect.stringMatching(/^1.nc, line 2: the target 200/),
    },
    { severity: "warning", address: "axes.X.massKg" },
  ]);
  expect((await save(changes)).refusal).toMatch(/have errors/);
  expect([files(), bench.kinds()]).toEqual([["spc200.yaml"], ["take"]]);
});

test("a check says whether a restart is needed, and what is lost by it", async () => {
  const { check, bench } = await editing();
  expect(await check({ gain: "2", supplyBar: "6" })).toMatchObject({ restarts: false, consequences: [] });
  expect(await check({ massKg: "6" })).toMatchObject({ restarts: true, consequences: [] });
  bench.image.identification[IDENTIFICATION.identifiedMask] = 1;
  expect((await check({ toleranceMm: "1" })).consequences).toEqual([]);
  const drive = { type: "spi", sensorChannel: "0", valveChannel: "0" };
  expect((await check({ massKg: "6", zeroMm: "5", drive })).consequences.join("\n")).toMatch(
    /identification of X is dropped, because of massKg, drive.*\n.*another place, because of zeroMm.*\n.*regulators stay off/,
  );
});

test("a factor reaches the scan, the file and every page, and the previous file is kept", async () => {
  const { bench, page, save, read, files } = await editing();
  const [other, before, { revision }] = [await bench.page(), read(), page.last("settings")];
  expect((await save({ damping: "1,2" })).refusal).toBeUndefined();
  expect(bench.commands.slice(1)).toEqual([{ kind: "tune", axis: "X", gain: 1, damping: 1.2, filter: 1 }]);
  expect([read(), read("spc200.yaml.bak")]).toEqual([
    before.replace("  Y:", "    damping: 1.2\n  Y:"),
    before,
  ]);
  expect(files()).toEqual(["spc200.yaml", "spc200.yaml.bak"]);
  await other.sync();
  expect(other.last("settings").written.axes.X.damping).toBe("1.2");
  expect((await save({ gain: "2" }, revision)).refusal).toMatch(/saved since/);
  await save({ damping: "1.2" });
  expect([read("spc200.yaml.bak"), bench.kinds()]).toEqual([before, ["take", "tune", "tune"]]);
});

test("a file keeps its encoding, and each line its end", async () => {
  const encode = (text) =>
    Buffer.from(`# Maß\r\n${text.replace("boreMm: 25\n", "boreMm: 25\r\n")}`, "latin1");
  let plain = "";
  const prepare = (folder) => {
    plain = readFileSync(join(folder, "spc200.yaml"), "utf8");
    writeFileSync(join(folder, "spc200.yaml"), encode(plain));
  };
  const { save, path } = await editing({ prepare });
  await save({ gain: "2" });
  expect(readFileSync(path())).toEqual(encode(plain.replace("  Y:", "    gain: 2\n  Y:")));
});

test("saving and restarting need control, and axes at rest", async () => {
  const { bench, page, save, files } = await editing();
  const other = await bench.page();
  for (const request of [{ kind: "restart" }, { kind: "save-settings", changes: [], revision: "0" }])
    expect((await other.ask(request)).refusal).toMatch(/Take control/);
  bench.image.status[STATUS.panelAtRest] = 0;
  for (const answer of [await save({ gain: "2" }), await page.ask({ kind: "restart" })])
    expect(answer.refusal).toMatch(/An axis is moving/);
  expect(files()).toEqual(["spc200.yaml"]);
});

test("a file changed on disk is not overwritten, and a restart takes it only if it can run here", async () => {
  const { page, save, read, path } = await editing();
  const before = read();
  for (const [text, refusal] of [
    [before.replace("massKg: 5", "massKg: five"), /not restarted. spc200.yaml, line \d+: axes.X.massKg/],
    [`${before}stateDir: other\n`, /stateDir was changed/],
  ]) {
    writeFileSync(path(), text);
    for (const changes of [{ gain: "2" }, { massKg: "6" }])
      expect((await save(changes)).refusal).toMatch(/changed on disk/);
    expect((await page.ask({ kind: "restart" })).refusal).toMatch(refusal);
    expect(read()).toBe(text);
  }
});

test("a file that cannot be replaced stays whole, and the scan as it was", async () => {
  const { bench, save, read, path, files } = await editing();
  const before = read();
  mkdirSync(path("spc200.yaml.bak"));
  expect((await save({ gain: "2" })).refusal).toMatch(/cannot be saved.*Nothing was changed/);
  expect([read(), files(), bench.kinds()]).toEqual([before, ["spc200.yaml", "spc200.yaml.bak"], ["take"]]);
});

test.skipIf(process.getuid() === 0)("a read-only folder is found out before any restart", async () => {
  const { bench, save } = await editing();
  chmodSync(bench.folder, 0o555);
  const { refusal } = await save({ massKg: "6" });
  chmodSync(bench.folder, 0o755);
  expect(refusal).toMatch(/cannot be saved: this user lacks the permission/);
});

test("the demo says that it changes no file", async () => {
  const { save, files } = await editing({ retains: false });
  expect((await save({ gain: "2" })).refusal).toMatch(/The demo changes no file/);
  expect(files()).toEqual(["spc200.yaml"]);
});

test("a locked key, a line break and too many changes are refused", async () => {
  const { page, check, files } = await editing();
  const save = (changes) =>
    page.ask({ kind: "save-settings", changes, revision: page.last("settings").revision });
  expect((await save([{ path: ["panel", "port"], value: "1" }])).refusal).toMatch(/^panel cannot be set/);
  expect((await check({ valveType: "a\nstateDir: b" })).refusal).toMatch(/each value a line/);
  expect((await save(Array(201).fill(ofX({ gain: "2" })[0]))).refusal).toMatch(/at most 200 changes/);
  expect(files()).toEqual(["spc200.yaml"]);
});

test("saving one factor leaves the others that are being tried", async () => {
  const { bench, save } = await editing();
  bench.image.factors.set([1.2, 1.7, 1]);
  await save({ gain: "1.3" });
  expect(bench.commands.at(-1)).toEqual({ kind: "tune", axis: "X", gain: 1.3, damping: 1.7, filter: 1 });
});

test("a starting position that a retained one will win over is named before the restart", async () => {
  const { bench, page } = await editing({ positions: { X: { 1: 100, 2: 100 } } });
  bench.image.positions.set([12_000, 10_000], 1);
  const changes = ["1", "2"].map((register) => ({ path: ["positions", "X", register], value: "300" }));
  expect((await page.ask({ kind: "check-settings", changes })).consequences).toEqual([
    expect.stringMatching(/^X@1 stays at its retained 120.00 mm/),
  ]);
});

test("no restart is made while the retained data cannot be saved", async () => {
  const { bench, page, save, files } = await editing({ restart: () => expect.unreachable() });
  bench.image.status[STATUS.warnings] = warningBit("save-failed");
  for (const answer of [await save({ massKg: "6" }), await page.ask({ kind: "restart" })])
    expect(answer.refusal).toMatch(/would lose their latest changes/);
  expect(files()).toEqual(["spc200.yaml"]);
});

test.each([
  [{ timeoutMs: 1900 }, []],
  [{ sensorVolts: [0.5, 9.5] }, []],
  [{ sensorVolts: [9.5, 0.5], invertValve: true }, []],
  [{ sensorVolts: [9.5, 0.5] }, ["X"]],
  [{ invertValve: true }, ["X"]],
])("a reversed loop counts as turned round only by a change of its sign: %j", (change, turned) => {
  const withDrive = (more) => ({
    axes: { X: { drive: { type: "modbus", sensorVolts: [0, 10], invertValve: false, ...more } } },
  });
  expect(axesWithTurnedLoops(withDrive({}), withDrive(change))).toEqual(turned);
});
