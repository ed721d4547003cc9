// The automatic backup, on real files and a clock that the test moves.
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readArchive } from "../../controller/backup/archive.ts";
import { BackupFolder } from "../../controller/backup/automatic/backup-folder.ts";
import { BackupKeeper } from "../../controller/backup/automatic/keeper.ts";
import { awaitsStick, declaredMountPoints } from "../../controller/backup/automatic/mounts.ts";
import { Schedule } from "../../controller/backup/automatic/schedule.ts";
import { scratchFolder } from "../rig.ts";
import { changeData, filesIn, machine, restored, taughtMm, teach } from "./machine.ts";

const DAY_S = 86_400;

function keeping(folder, backupDir = join(scratchFolder(), "backups")) {
  const stateDir = join(folder, "state");
  const keeper = new BackupKeeper({ file: join(folder, "spc200.yaml"), stateDir, backupDir });
  const names = () => (fs.existsSync(backupDir) ? fs.readdirSync(backupDir).sort() : []);
  let nowS = 0;
  return {
    ...{ stateDir, backupDir, names },
    newest: () => join(backupDir, names().at(-1)),
    /** Resolves to the warning. */
    async looks(afterS = 0) {
      nowS += afterS;
      for (let look = 0; look < 2; look++) await keeper.look(1000 * ++nowS);
      return keeper.problem;
    },
  };
}

test("edits and taught positions go out at the second look, counters after an hour, and the logs after a day", async () => {
  const folder = machine();
  const { looks, names, newest, stateDir, backupDir } = keeping(folder);
  const countAfter = async (afterS) => (await looks(afterS)) ?? names().length;
  expect(await countAfter()).toBe(1);
  fs.writeFileSync(join(folder, "1.nc"), "N000 G00 X200\n");
  expect(await countAfter()).toBe(2);
  fs.appendFileSync(join(folder, "spc200.yaml"), "# by hand\n");
  expect(await countAfter()).toBe(3);
  teach(stateDir, 30);
  expect(await countAfter()).toBe(4);
  changeData(stateDir, (data) => data.registers[0]++);
  expect([await countAfter(3500), await countAfter(100)]).toEqual([4, 5]);
  fs.writeFileSync(join(stateDir, "condition.log"), "a minute later");
  expect([await countAfter(DAY_S - 100), await countAfter(100)]).toEqual([5, 6]);

  const target = scratchFolder();
  await restored(newest(), target);
  const { "state/backup-series.json": series, ...machineFiles } = filesIn(folder);
  expect(filesIn(target)).toEqual(machineFiles);
  expect(JSON.parse(series).version).toBe(1);

  // A new start finds the folder up to date.
  await keeping(folder, backupDir).looks();
  expect(names().length).toBe(6);
});

test.each([
  ["nothing", [], 0],
  ["a counter", ["counters"], 23],
  ["a position", ["taught", "counters"], 153],
  ["everything", ["files", "taught", "counters"], 306],
])("when %s changes without pause, the first day brings a bounded number of backups", (_, changing, most) => {
  const schedule = new Schedule();
  const at = (second) => ({
    ...{ files: "", taught: "", counters: "" },
    ...Object.fromEntries(changing.map((kind) => [kind, String(second)])),
  });
  schedule.beginFrom(at(0), 0);
  let count = 0;
  for (let second = 1; second < DAY_S; second++) {
    if (!schedule.isDue(at(second), 1000 * second)) continue;
    schedule.written(at(second), 1000 * second);
    count++;
  }
  expect(count).toBeLessThanOrEqual(most);
  expect(count).toBeGreaterThanOrEqual(Math.min(most, 153));
});

test("old backups are thinned out, and no file of anyone else is deleted", () => {
  const [stick, stateDir] = [scratchFolder(), scratchFolder()];
  const folder = new BackupFolder(stick, stateDir);
  const first = folder.add(Buffer.of(1));
  for (let number = 2; number < 1235; number++)
    fs.linkSync(first, first.replace("000001", String(number).padStart(6, "0")));
  const others = ["notes.txt", "spc200-000002-abcdef.tgz", "spc200-backup.tgz"];
  for (const name of others) fs.writeFileSync(join(stick, name), "");
  folder.add(Buffer.of(1));
  const tenDownFrom = (last, step) => Array.from({ length: 10 }, (_, at) => last - at * step);
  expect(new Set(folder.list().flatMap(({ isOwn, number }) => (isOwn ? number : [])))).toEqual(
    new Set([...tenDownFrom(1235, 1), ...tenDownFrom(1231, 10), ...tenDownFrom(1201, 100)]),
  );
  expect(fs.readdirSync(stick)).toEqual(expect.arrayContaining(others));
});

test("a project with errors and damaged data are a warning, and are not backed up", async () => {
  const folder = machine();
  const { looks, names, stateDir } = keeping(folder);
  await looks();
  fs.writeFileSync(join(folder, "1.nc"), "N000 G00 X9999\n");
  expect(await looks()).toMatch(/^the project on disk fails its check: 1.nc, line 1/);
  fs.writeFileSync(join(folder, "1.nc"), "N000 G00 X99\n");
  fs.truncateSync(join(stateDir, "retained.bin"), 100);
  expect(await looks()).toMatch(/retained.bin is cut short/);
  fs.rmSync(stateDir, { recursive: true });
  expect(await looks()).toMatch(/this computer has none/);
  expect(names().length).toBe(1);
  teach(stateDir, 1);
  expect([await looks(), names().length]).toEqual([undefined, 2]);
});

test("a new computer adds nothing to the old stick while it is empty, and never deletes the old backups", async () => {
  const old = keeping(machine());
  for (const mm of [1, 2, 3]) {
    teach(old.stateDir, mm);
    await old.looks();
  }
  const before = filesIn(old.backupDir);
  const fresh = keeping(machine({ taughtMm: null }), old.backupDir);
  changeData(fresh.stateDir, (data) => data.registers[0]++);
  expect(await fresh.looks()).toMatch(/spc200-000003-\w+.tgz holds positions .* Restore that backup/);
  expect(filesIn(old.backupDir)).toEqual(before);
  for (let mm = 1; mm <= 12; mm++) {
    teach(fresh.stateDir, mm);
    expect(await fresh.looks(600)).toBeUndefined();
  }
  expect(filesIn(old.backupDir)).toMatchObject(before);
  expect(fresh.newest()).toMatch(/spc200-000015-/);
});

test("a folder that cannot be written is a warning until it can, and an empty stick gets a backup at once", async () => {
  const { looks, backupDir, newest } = keeping(machine());
  await looks();
  fs.rmSync(backupDir, { recursive: true });
  fs.writeFileSync(backupDir, "");
  expect(await looks()).toBe(`nothing can be written to ${backupDir}: a file is in the folder's place`);
  fs.rmSync(backupDir);
  expect(await looks()).toBeUndefined();
  expect(taughtMm((await readArchive(newest())).retained)).toBe(12.5);
});

test("a newest backup that is damaged is made anew at the start", async () => {
  const folder = machine();
  const { looks, backupDir, newest, names } = keeping(folder);
  await looks();
  fs.truncateSync(newest(), 100);
  await keeping(folder, backupDir).looks();
  expect(names().length).toBe(2);
});

test("a folder that once lay on a disk of its own counts as a missing stick without it", async () => {
  const [folder, mountPoint] = [machine(), scratchFolder()];
  const series = { version: 1, tag: "abcdef", stick: { folder: mountPoint, mountPoint } };
  fs.writeFileSync(join(folder, "state/backup-series.json"), JSON.stringify(series));
  expect(await keeping(folder, mountPoint).looks()).toMatch(/no disk is mounted at/);
  expect(fs.readdirSync(mountPoint)).toEqual([]);
});

test("fstab and the usual places tell where a stick belongs", () => {
  const fstab = [
    "PARTUUID=1 / ext4 defaults 0 1",
    "LABEL=A\t/mnt/my\\040stick vfat nofail 0 0",
    "#LABEL=B /mnt vfat nofail 0 0",
    "/data /mnt none bind 0 0",
    "LABEL=C /mnt/my vfat nofail 0 0",
    "",
  ].join("\n");
  expect(declaredMountPoints("/mnt/my stick/press4", fstab)).toEqual(["/mnt/my stick"]);
  expect(["/media/nobody/STICK", "/var/lib/spc200/backups"].map(awaitsStick)).toEqual([true, false]);
});
