import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { eventually, json, launch, MAIN, runningIn, spc200 } from "../cli/spawn.ts";
import { openPage } from "../panel/server-bench.ts";
import { scratchFolder, writeProject } from "../rig.ts";

const BACKUP = `retainedVersion: 1
positions:
  X:
    0: 20.50
  U:
    99: -0.01
registers:
  R7: -32767
flags:
  F63: 1
identification:
  X:
    frictionN: 1.2340
faults:
  - time: 2025-01-31T14:05:00.000Z
    code: "00004004"
    name: host-lost
    message: "Tür: \\"a\\" # b"
complete: true
`;

const project = (settings = {}) =>
  writeProject({
    A: "N000 G00 G90 X100",
    io: [{ type: "modbus-server", port: 0, watchdogMs: 0 }],
    ...settings,
  });
const connect = ({ port }) => ModbusClient.connect({ host: "127.0.0.1", port });
const storeIn = (folder) => join(folder, "state", "retained.bin");
const exported = async (folder) => (await spc200("state", "export", folder)).stdout.replace(/^#.*\n/gm, "");

function importInto(folder, text) {
  fs.writeFileSync(join(folder, "backup.yaml"), text);
  return spc200("state", "import", join(folder, "backup.yaml"), folder);
}

test("SIGKILL during saves loses nothing older than 1 s", async () => {
  const folder = project();
  let [count, owed] = [0, 0];
  for (const killAfter of ["first save", "page", "page", "first save", "done"]) {
    const controller = await runningIn(folder);
    const plc = await connect(controller);
    const registers = await plc.readHoldingRegisters(100, 100);
    expect(controller.seen.stdout).not.toContain("FAULT");
    expect(new Set(registers).size).toBe(1);
    expect(registers[0]).toBeGreaterThanOrEqual(owed);
    expect(registers[0]).toBeLessThanOrEqual(count);
    if (killAfter === "done") return plc.close();

    const acknowledged = [{ atMs: 0, count: registers[0] }];
    const armedMs = performance.now() + (killAfter === "page" ? 1200 : 0);
    let killedMs = 0;
    fs.mkdirSync(join(folder, "state"), { recursive: true });
    // The kill follows the save's first touch of the folder.
    const watcher = fs.watch(join(folder, "state"), () => {
      if (killedMs || performance.now() < armedMs) return;
      killedMs = performance.now();
      controller.child.kill("SIGKILL");
    });
    while (!killedMs) {
      await plc.writeRegisters(100, Array(100).fill(++count)).then(
        () => acknowledged.push({ atMs: performance.now(), count }),
        () => {},
      );
      await sleep(5);
    }
    watcher.close();
    await Promise.all([controller.ended, plc.close()]);
    owed = acknowledged.findLast(({ atMs }) => atMs <= killedMs - 1000).count;
  }
});

test("a run in which nothing changes writes its events, and nothing else", async () => {
  const folder = project({ positions: { X: { 0: 10 } } });
  expect((await spc200("run", folder, "--for", "200ms")).status).toBe(0);
  expect(fs.readdirSync(join(folder, "state"))).toEqual(["events.log"]);
});

test("a retained position wins and start-up says so; --load-positions takes the file's", async () => {
  const folder = project({ positions: { X: { 0: 10 } } });
  await importInto(folder, BACKUP);
  const before = fs.statSync(storeIn(folder)).mtimeMs;
  for (const [args, said, hundredths] of [
    [[], /X@0 keeps its retained 20.50 mm.*10.00 mm/, 2050],
    [["--load-positions"], /X@0 takes the project file's/, 1000],
  ]) {
    expect(fs.statSync(storeIn(folder)).mtimeMs).toBe(before);
    const controller = await runningIn(folder, ...args);
    const plc = await connect(controller);
    expect(await plc.readHoldingRegisters(1000, 4)).toEqual([0, hundredths, 0x8000, 0]);
    await plc.close();
    controller.child.kill();
    expect((await controller.ended).stdout).toMatch(said);
  }
  expect(await exported(folder)).toBe(BACKUP.replace("  X:\n    0: 20.50\n", ""));
});

test("damage is a stage A fault and the file stays as it is, until state recover", async () => {
  const folder = project();
  await importInto(folder, BACKUP);
  fs.truncateSync(storeIn(folder), 100);
  const { stdout } = await spc200("run", folder, "--for", "300ms");
  expect(stdout).toMatch(/FAULT.*retained-damaged: .*retained.bin is cut short.*state recover/);
  expect(fs.statSync(storeIn(folder)).size).toBe(100);
  expect((await spc200("state", "recover", folder)).stdout).toMatch(/Kept .*damaged-[\s\S]* s ago/);
  expect(await exported(folder)).toBe(BACKUP);

  fs.rmSync(storeIn(folder));
  fs.truncateSync(join(folder, "state", "retained.spare"));
  expect((await spc200("state", "recover", folder)).stderr).toContain("--empty");
  await spc200("state", "recover", folder, "--empty");
  expect(await json("faults", folder)).toEqual({ ok: true, faults: [] });
});

test("a newer format is refused, with the advice to upgrade", async () => {
  const folder = project();
  const head = Buffer.alloc(4096);
  head.write("SPC200RD\x02");
  head.writeUInt32LE(crc32(head.subarray(0, 12)), 12);
  fs.mkdirSync(join(folder, "state"));
  fs.writeFileSync(storeIn(folder), head);
  expect(await spc200("run", folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("upgrade"),
  });
});

test("a folder in use is refused, also through a link; export still works, and shutdown saves", async () => {
  const first = await runningIn(project());
  const link = join(scratchFolder(), "link");
  fs.symlinkSync(join(first.folder, "state"), link);
  const second = project({ stateDir: link });
  for (const result of await Promise.all([spc200("run", second), importInto(second, BACKUP)]))
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("Another spc200") });
  const plc = await connect(first);
  await plc.writeRegister(100, 1);
  await eventually(() => exported(first.folder)).toContain("R0: 1");
  await plc.writeRegister(100, 2);
  await plc.close();
  first.child.kill();
  await first.ended;
  expect(await exported(first.folder)).toContain("R0: 2");
});

test("a folder that cannot be written is reported at start-up, and enters the history once it can", async () => {
  const folder = project();
  fs.writeFileSync(join(folder, "state"), "");
  const controller = await runningIn(folder);
  await controller.printed(/ warning +00005004 save-failed/);
  fs.rmSync(join(folder, "state"));
  await controller.printed(/save-failed is over/);
  expect((await json("faults", folder)).faults).toMatchObject([{ name: "save-failed" }]);
});

test("while nothing can be saved, the PLC, status and the panel all show a warning, and READY stays", async () => {
  const folder = project({ panel: { port: 0 } });
  await importInto(folder, BACKUP);
  const controller = await runningIn(folder);
  const page = await openPage(Number((await controller.printed(/Panel on http:\/\/127.0.0.1:(\d+)/))[1]));
  const plc = await connect(controller);
  const seen = async () => [
    (await plc.readInputRegisters(214, 1))[0],
    page.last("live")?.warnings.map(({ name }) => name),
  ];
  await plc.writeCoils(7, [true, false, true]);
  await eventually(seen).toEqual([0, []]);

  // Nothing changes in memory, so only a look at the folder can find this.
  fs.renameSync(join(folder, "state"), join(folder, "gone"));
  fs.writeFileSync(join(folder, "state"), "");
  await eventually(seen).toEqual([1, ["save-failed"]]);
  const { status, stdout } = await spc200("status", ...controller.to);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/mode: READY.*Warning 00005004 save-failed.*Remedy/s),
  ]);

  fs.rmSync(join(folder, "state"));
  await eventually(seen).toEqual([0, []]);
  expect(await exported(folder)).toContain("20.50");
  plc.close();
});

test("a log that nobody reads holds up neither saving nor the shutdown", async () => {
  const folder = project({ positions: { X: { 0: 10 } } });
  await importInto(folder, BACKUP);
  const pipe = join(folder, "log");
  await launch("mkfifo", [pipe]).ended;
  const fd = fs.openSync(pipe, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
  expect(() => {
    for (;;) fs.writeSync(fd, Buffer.alloc(4096));
  }).toThrow(/EAGAIN/);
  const command = [process.execPath, MAIN, "run", folder, "--load-positions", "--for", "100ms"];
  expect((await launch("sh", ["-c", 'exec "$@" > "$0"', pipe, ...command]).ended).status).toBe(0);
  fs.closeSync(fd);
  expect(await exported(folder)).not.toContain("20.50");
});

test("an import is checked whole before anything is written, and keeps what it replaces", async () => {
  const folder = project();
  await importInto(folder, Buffer.from(`\ufeff${BACKUP.replaceAll("\n", "\r\n")}`, "utf16le"));
  const bad = BACKUP.replace("20.50", "20mm").replace("F63", "F64").replace("complete: true\n", "");
  expect((await importInto(folder, bad)).stderr).toMatch(/:4:8: error[\s\S]*:10:3: error[\s\S]*cut short/);
  const { stdout } = await importInto(folder, "retainedVersion: 1\ncomplete: true\n");
  expect(fs.readFileSync(/ as (.*)\.\n/.exec(stdout)[1], "utf8").replace(/^#.*\n/gm, "")).toBe(BACKUP);
  expect((await spc200("state", "export", folder, "--out", join(folder, "spc200.yaml"))).status).toBe(1);
});
