import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { readArchive } from "../../controller/backup/archive.ts";
import { checkArchived } from "../../controller/backup/restore/check-archived.ts";
import { Installation } from "../../controller/backup/restore/install.ts";
import { planRestore } from "../../controller/backup/restore/plan.ts";
import { backup } from "../../controller/cli/service/backup.ts";
import { exportState, importState } from "../../controller/cli/state.ts";
import { enterDataChange } from "../../controller/diagnostics/events/afterwards.ts";
import { loadProject } from "../../controller/index.ts";
import { realDisk } from "../../controller/retained/disk.ts";
import { lockFolder } from "../../controller/retained/lock.ts";
import { readRetention } from "../../controller/retained/start-up.ts";
import { VERSION_1 } from "../proof/surface/version-1.ts";
import { scratchFolder } from "../rig.ts";
import {
  backedUp,
  changeData,
  dataIn,
  filesIn,
  historyIn,
  machine,
  PROGRAM,
  printedBy,
  restored,
  taughtMm,
  teach,
} from "./machine.ts";

const OTHER = { A: "N000 G00 X300\n", taughtMm: 99, scanMs: 2 };

test("a version 1 machine comes back whole, but for its password and its recordings", async () => {
  const [file, folder] = [await backedUp(VERSION_1), join(scratchFolder(), "new")];
  const said = await restored(file, folder);
  const [was, now] = [filesIn(VERSION_1), filesIn(folder)];
  const texts = ["centroid.nc", "fanuc.nc", "main.nc", "proteo.nc", "spc200.yaml"];
  expect(Object.keys(now).sort()).toEqual([...texts, "kept/retained.bin", "kept/retained.spare"].sort());
  for (const name of texts) expect(now[name], name).toBe(was[name]);
  expect(dataIn(join(folder, "kept"))).toEqual(dataIn(join(VERSION_1, "kept")));
  expect(gunzipSync(fs.readFileSync(file)).includes(was["password.txt"].trim())).toBe(false);

  // The advice is all that is missing.
  await expect(loadProject(folder)).rejects.toThrow(/password.txt does not exist/);
  execFileSync("sh", ["-c", said.split("\n").at(-1)]);
  expect((await loadProject(folder)).programs.size).toBe(4);
});

test("the logs and the identification runs travel, the stop hook's records do not, and tar can list it", async () => {
  const folder = machine();
  const travelling = ["state/condition.log", "state/identification-X.csv"];
  for (const name of [
    ...travelling,
    "state/running.json",
    ".spc200.yaml.running",
    "state/backup-series.json",
  ])
    fs.writeFileSync(join(folder, name), name);
  enterDataChange(join(folder, "state"), "On the old Pi.");
  const [file, target] = [await backedUp(folder), scratchFolder()];
  expect(execFileSync("tar", ["tzf", file], { encoding: "utf8" }).trim().split("\n")).toEqual([
    ...["manifest.json", "project.yaml", "programs/01-1.nc", "state/retained.bin", "state/events.log"],
    ...travelling,
  ]);
  await restored(file, target);
  expect(travelling.map((name) => filesIn(target)[name])).toEqual(travelling);

  // Logs that continue the backup's are newer.
  fs.writeFileSync(join(target, "state/condition.log"), "newer");
  await restored(file, target, { force: true });
  expect(filesIn(target)["state/condition.log"]).toBe("newer");
  const restore = expect.stringMatching(/^data: Restored the backup of spc200-/);
  expect(historyIn(target)).toEqual(["data: On the old Pi.", restore, restore]);
});

test("the logs of a new Pi's trial runs give way to the machine's, and are kept", async () => {
  const [dead, target] = [machine(), machine({ taughtMm: null })];
  for (const [folder, text] of [
    [dead, "On the old Pi."],
    [target, "A trial."],
  ]) {
    enterDataChange(join(folder, "state"), text);
    fs.writeFileSync(join(folder, "state/condition.log"), text);
  }
  const said = await restored(await backedUp(dead), target, { force: true });
  const [ending] = /\.replaced-\w+(?=: .*state\/events\.log, state\/condition\.log)/.exec(said);
  expect(filesIn(target)).toMatchObject({
    "state/condition.log": "On the old Pi.",
    [`state/condition.log${ending}`]: "A trial.",
  });
  expect(historyIn(target)).toEqual(["data: On the old Pi.", expect.stringMatching(/^data: Restored/)]);
});

test("the password stays out, also behind a symbolic or a hard link", async () => {
  const folder = machine({ panel: { passwordFile: "password.txt" } });
  fs.writeFileSync(join(folder, "password.txt"), "N000 G00 X123.45");
  fs.symlinkSync("../password.txt", join(folder, "state/events.log"));
  expect(gunzipSync(fs.readFileSync(await backedUp(folder))).includes("123.45")).toBe(false);

  fs.rmSync(join(folder, "1.nc"));
  fs.linkSync(join(folder, "password.txt"), join(folder, "1.nc"));
  await expect(backedUp(folder)).rejects.toThrow(/1.nc is also the panel's password file/);
});

test("backup refuses damaged data and a project with errors, and replaces only an earlier backup", async () => {
  const folder = machine();
  const out = await backedUp(folder);
  teach(join(folder, "state"), 20);
  await printedBy(() => backup(folder, { out }));
  await expect(backup(folder, { out: join(folder, "1.nc") })).rejects.toThrow(/is not an earlier backup/);
  fs.truncateSync(join(folder, "state/retained.bin"), 5000);
  await expect(backup(folder, { out })).rejects.toThrow(/is cut short. Run spc200 state recover/);
  fs.writeFileSync(join(folder, "1.nc"), "N000 G00 X9999\n");
  await expect(backup(folder, { out })).rejects.toThrow(/1.nc:1:\d+: error/);
  expect(taughtMm((await readArchive(out)).retained)).toBe(20);
});

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("paths that lead out of the folder are brought in, and all else in a %s file stays", async (_, encode) => {
  const [old, target] = [scratchFolder(), scratchFolder()];
  const text = (one, two, three, state) =>
    [
      "version: 1   # Presse 4, Größe B",
      "mode: record-select",
      "tasks: { A: 1 }",
      "programs:",
      `  01: ${one}   # shared`,
      `  2: { file: ${two}, dialect: spc200 }`,
      `  3: ${three}`,
      "  4: parts\\größe.nc",
      `stateDir: ${state} # on the second card`,
      "axes: { X: { strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: simulated } } }",
      "",
    ].join("\r\n");
  for (const folder of ["press/parts", "shared"]) fs.mkdirSync(join(old, folder), { recursive: true });
  fs.writeFileSync(
    join(old, "press/press4.yaml"),
    encode(text("..\\shared\\a.nc", `${old}/a.nc`, "../shared/a.nc", `${old}/data`)),
  );
  const programs = {
    "shared/a.nc": "N000 G00 X10\r\n",
    "a.nc": "N000 G00 X20\r\n",
    "press/parts/größe.nc": PROGRAM,
  };
  for (const [name, program] of Object.entries(programs)) fs.writeFileSync(join(old, name), encode(program));
  teach(join(old, "data"), 12.5);
  const before = filesIn(old);

  const said = await restored(await backedUp(join(old, "press/press4.yaml")), target);
  expect(said).toMatch(/press4.yaml is now named spc200.yaml.*stateDir is now state/s);
  expect(filesIn(target)).toMatchObject({
    "spc200.yaml": encode(text("programs/a.nc", "programs-2/a.nc", "programs/a.nc", "state")).toString(
      "latin1",
    ),
    "programs/a.nc": before["shared/a.nc"],
    "programs-2/a.nc": before["a.nc"],
    "parts/größe.nc": before["press/parts/größe.nc"],
  });
  expect(taughtMm(dataIn((await loadProject(target)).stateDir))).toBe(12.5);
  expect(filesIn(old)).toEqual(before);
});

test("a project file keeps its own name where that is in use", async () => {
  const folder = machine();
  fs.renameSync(join(folder, "spc200.yaml"), join(folder, "press4.yaml"));
  await restored(await backedUp(join(folder, "press4.yaml")), folder, { force: true });
  expect(fs.readdirSync(folder).filter((name) => name.endsWith(".yaml"))).toEqual(["press4.yaml"]);
});

test("nothing is replaced without --force or beside a controller, and what is replaced is kept", async () => {
  const [source, target] = [machine(), machine(OTHER)];
  const [file, before] = [await backedUp(source), filesIn(target)];
  await expect(restored(file, target)).rejects.toThrow(/already holds spc200.yaml, 1.nc, .* add --force/);
  const release = await lockFolder(join(target, "state"));
  await expect(restored(file, target, { force: true })).rejects.toThrow(/Another spc200 is using/);
  release();
  expect(filesIn(target)).toEqual(before);

  const [ending] = /\.replaced-\w+/.exec(await restored(file, target, { force: true }));
  const kept = Object.entries(before).map(([name, bytes]) => [name + ending, bytes]);
  expect(filesIn(target)).toEqual({ ...filesIn(source), ...Object.fromEntries(kept) });
});

test("a controller counts also if its state folder is another than the backup's", async () => {
  const target = machine({ stateDir: "elsewhere" });
  onTestFinished(await lockFolder(join(target, "elsewhere")));
  await expect(restored(await backedUp(machine()), target, { force: true })).rejects.toThrow(
    /Another spc200/,
  );
});

test("a backup without retained data does not inherit those in the folder", async () => {
  const target = machine();
  expect(await restored(await backedUp(machine({ taughtMm: null })), target, { force: true })).toMatch(
    /no retained data/,
  );
  expect(readRetention(await loadProject(target), join(target, "state"), false).damage).toBeUndefined();
  expect(dataIn(join(target, "state"))).toBeUndefined();
});

test("no link is followed out of the folder", async () => {
  const [file, outside, target] = [await backedUp(machine()), machine(OTHER), scratchFolder()];
  const before = filesIn(outside);
  for (const name of ["state", "1.nc"]) fs.symlinkSync(join(outside, name), join(target, name));
  fs.symlinkSync(join(outside, "spc200.yaml"), join(target, "spc200.yaml.restoring"));
  await expect(restored(file, target, { force: true })).rejects.toThrow(/state is a link that leads out of/);
  fs.unlinkSync(join(target, "state"));
  fs.mkdirSync(join(target, "state"));
  fs.symlinkSync(join(outside, "1.nc"), join(target, "state/events.log"));
  await expect(restored(file, target, { force: true })).rejects.toThrow(
    /events.log is a link that leads out/,
  );
  fs.unlinkSync(join(target, "state/events.log"));
  await restored(file, target, { force: true });
  expect(filesIn(target)["1.nc"]).toBe(PROGRAM);
  expect(filesIn(outside)).toEqual(before);
});

test("what root restores belongs to the folder's owner", async (context) => {
  context.skip(process.getuid() !== 0, "it needs root");
  const target = scratchFolder();
  fs.chownSync(target, 1234, 2345);
  await restored(await backedUp(VERSION_1), target);
  const owners = fs.readdirSync(target, { recursive: true }).map((name) => fs.statSync(join(target, name)));
  expect(new Set(owners.map(({ uid, gid }) => `${uid}:${gid}`))).toEqual(new Set(["1234:2345"]));
});

test("a disk that fails at any step changes nothing, and a power cut leaves the old machine, the new, or none that starts", async () => {
  const source = machine();
  const file = await backedUp(source);
  const archived = await readArchive(file);
  const machineIn = async (folder) => {
    const { scanMs } = await loadProject(folder);
    return [scanMs, filesIn(folder)["1.nc"], taughtMm(dataIn(join(folder, "state")))].join();
  };
  const outcomes = new Set();
  let halfRestored = "";
  for (let failing = 0, hasFailed = true; hasFailed; failing++) {
    const [target, afterCut] = [machine(OTHER), scratchFolder()];
    const before = filesIn(target);
    const { project } = await checkArchived(archived, join(target, "spc200.yaml"));
    let step = 0;
    const counted =
      (work) =>
      (...args) => {
        if (step++ !== failing) return work(...args);
        fs.cpSync(target, afterCut, { recursive: true });
        throw Object.assign(new Error(), { code: "ENOSPC" });
      };
    const disk = {
      ...realDisk,
      create: counted(realDisk.create),
      rename: counted(realDisk.rename),
      syncFolder: counted(() => {}),
    };
    try {
      new Installation(planRestore(archived, project), disk).carryOut();
      hasFailed = false;
    } catch ({ message }) {
      expect(message).toMatch(/the disk is full. Nothing was changed/);
      expect(filesIn(target)).toEqual(before);
      outcomes.add(
        await machineIn(afterCut).catch((error) => /A restore was cut short/.exec(error.message)?.[0]),
      );
      if (outcomes.size === 2) halfRestored = afterCut;
    }
  }
  expect([...outcomes]).toEqual([`2,${OTHER.A},99`, "A restore was cut short", `1,${PROGRAM},12.5`]);
  await restored(file, halfRestored, { force: true });
  expect(await machineIn(halfRestored)).toBe(`1,${PROGRAM},12.5`);
});

test("data of an axis that the project lacks get a warning from import, restore and the start, and are kept", async () => {
  const [folder, target] = [machine(), scratchFolder()];
  teach(join(folder, "state"), 40, "Z");
  changeData(join(folder, "state"), (data) => (data.identification.U = { gain: 1 }));
  const warning = /1 position of axis Z, which the project lacks.*an identification of axis U, which/s;
  expect(await restored(await backedUp(folder), target)).toMatch(warning);
  const out = join(folder, "export.yaml");
  await printedBy(() => exportState(folder, { out }));
  expect(await printedBy(() => importState(out, target))).toMatch(warning);
  const { notes, data } = readRetention(await loadProject(target), join(target, "state"), false);
  expect(notes.map(({ message }) => message).join()).toMatch(warning);
  expect(data).toEqual(dataIn(join(folder, "state")).data);
  expect(historyIn(target).at(-1)).toBe("data: Imported the retained data from export.yaml.");
});
