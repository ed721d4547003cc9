// `spc200 safe-state` after the project's files have changed under a run.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { safeState } from "../../controller/cli/safe-state.ts";
import { loadProject } from "../../controller/index.ts";
import { lockFolder } from "../../controller/retained/lock.ts";
import { recordRunningHardware } from "../../controller/safety/running-hardware.ts";
import {
  LAST_SAVE_LIMIT_MS,
  PORTS_LIMIT_MS,
  stoppingLimitMs,
  THREAD_END_LIMIT_MS,
} from "../../controller/safety/shutdown-limits.ts";
import { launch, MAIN, ROOT } from "../cli/spawn.ts";
import { localCoupler } from "../remote-io/fixtures.ts";
import { AXIS, scratchFolder, writeProject } from "../rig.ts";
import { need, UNSHARE } from "../system-programs.ts";
import { refuse } from "./coupler-device.mjs";

const RECORD = ".spc200.yaml.running";

/** A run has begun, and left its valve open and READY at 1. */
async function leftOpen() {
  const { server, tables, device } = await localCoupler();
  const [sensor, valve] = [0, 7].map((address) => ({ address, counts: [0, 10_000] }));
  const folder = writeProject({
    A: "N000 G00 X100",
    stateDir: "kept",
    axes: { X: { ...AXIS, drive: { type: "modbus", ...server, sensor, valve } } },
    io: [{ type: "modbus-client", ...server, write: [{ address: 0, signals: ["READY"] }] }],
  });
  const file = join(folder, "spc200.yaml");
  const run = async () => recordRunningHardware(await loadProject(folder));
  expect(await run()).toBeUndefined();
  tables.coil[0] = 1;
  const said = [];
  for (const stream of ["log", "error"])
    vi.spyOn(console, stream).mockImplementation((line) => said.push(line));
  onTestFinished(() => vi.restoreAllMocks());
  return {
    folder,
    file,
    device,
    said,
    run,
    edit: (from, to) => writeFileSync(file, readFileSync(file, "utf8").replace(from, to)),
    forget: () => [RECORD, "kept"].map((name) => rmSync(join(folder, name), { recursive: true })),
    terminals: () => ({
      ready: tables.coil[0],
      7: tables["holding register"][7],
      8: tables["holding register"][8],
    }),
  };
}

const SAFE = { ready: 0, 7: 5000, 8: 0 };
const SAFE_AS_EDITED = { ready: 0, 7: 0, 8: 5000 };

test.each([
  ["no longer parses", ({ file }) => writeFileSync(file, "axes: [")],
  ["is gone", ({ file }) => rmSync(file)],
  [
    "names another valve and another stateDir",
    ({ edit }) => edit(/address: 7([\s\S]*)kept/, "address: 8$1new"),
  ],
])("the running settings are used when the project file %s", async (_name, change) => {
  const run = await leftOpen();
  change(run);
  await safeState(run.folder);
  expect(run.terminals()).toEqual(SAFE);
  expect(run.said).toEqual([
    expect.stringContaining("last run's hardware"),
    expect.stringContaining("written"),
  ]);
});

test.each([RECORD, "kept"])("either copy is enough: without %s", async (name) => {
  const run = await leftOpen();
  run.edit("address: 7", "address: 8");
  rmSync(join(run.folder, name), { recursive: true });
  await safeState(run.folder);
  expect(run.terminals()).toEqual(SAFE);
});

test("it refuses beside a controller whose stateDir has been edited since", async () => {
  const run = await leftOpen();
  onTestFinished(await lockFolder(join(run.folder, "kept")));
  run.edit("kept", "new");
  await expect(safeState(run.folder)).rejects.toThrow(/Another spc200/);
});

test("with no record it takes the file's hardware, and minds no program and no other mistake", async () => {
  const run = await leftOpen();
  run.forget();
  rmSync(join(run.folder, "1.nc"));
  run.edit("boreMm: 25", "boreMm: wide");
  await safeState(run.folder);
  expect(run.terminals()).toEqual(SAFE);
});

test("a drive with a mistake is left alone and named, and the rest is made safe", async () => {
  const run = await leftOpen();
  run.forget();
  run.edit("unitId: 1", "unitID: 2");
  await expect(safeState(run.folder)).rejects.toThrow(/not complete[\s\S]*axes.X.drive: unknown key/);
  expect(run.terminals()).toEqual({ ...SAFE, 7: 0 });
});

test.each(["{", '{ "version": 2 }'])("the record %s is named, and passed over", async (text) => {
  const run = await leftOpen();
  for (const name of [RECORD, "kept/running.json"]) writeFileSync(join(run.folder, name), text);
  await safeState(run.folder);
  expect([run.terminals(), run.said[0]]).toEqual([SAFE, expect.stringContaining("is not used")]);
});

test("a record that was copied with its folder is another machine's", async () => {
  const run = await leftOpen();
  const copy = scratchFolder();
  run.edit("address: 7", "address: 8");
  cpSync(run.folder, copy, { recursive: true });
  await safeState(copy);
  expect(run.terminals()).toEqual(SAFE_AS_EDITED);
});

test("a coupler that refuses at first is asked again, and one that is gone is named", async () => {
  const run = await leftOpen();
  let count = 0;
  run.device.before = () => count++ < 10 && refuse();
  await safeState(run.folder);
  expect(run.terminals()).toEqual(SAFE);
  await run.device.cut();
  await expect(safeState(run.folder)).rejects.toThrow(
    /not complete[\s\S]*valve of axis X[\s\S]*outputs could not/,
  );
});

test.for([
  ["full", 'mount -t tmpfs -o size=4k none "$0" && cat /dev/zero > "$0/filler" 2>/dev/null'],
  ["read-only", 'mount --bind -o ro "$0" "$0"'],
])(
  "a run that finds the disk %s says so, and no earlier run's record is taken for its own",
  async ([, spoil], context) => {
    need(context, "mount-namespace");
    const run = await leftOpen();
    run.edit("address: 7", "address: 8");
    const readOnly = 'mount --bind -o ro "$1" "$1"';
    const both = '"$2" "$3" run "$1" --for 1ms; "$2" "$3" safe-state "$1"';
    const [unshare, ...options] = UNSHARE;
    const script = ["sh", "-c", `${readOnly}; ${spoil}; ${both}`, join(run.folder, "kept"), run.folder];
    const { status, stderr } = await launch(unshare, [...options, ...script, process.execPath, MAIN]).ended;
    expect([status, stderr]).toEqual([0, expect.stringContaining("will read the project file instead")]);
    expect(run.terminals()).toEqual(SAFE_AS_EDITED);
  },
);

test("under systemd the hook lets the last resort's process finish first", async () => {
  const run = await leftOpen();
  const release = await lockFolder(join(run.folder, "kept", "last-resort"));
  vi.stubEnv("SERVICE_RESULT", "signal");
  onTestFinished(() => vi.unstubAllEnvs());
  const hook = safeState(run.folder);
  await sleep(300);
  expect(run.terminals().ready).toBe(1);
  release();
  await hook;
  expect(run.terminals().ready).toBe(0);
});

test("the unit gives a shutdown the time that all its steps may take", () => {
  const [, seconds] = /^TimeoutStopSec=(\d+)$/m.exec(readFileSync(`${ROOT}deploy/spc200.service`, "utf8"));
  const stoppingMs = stoppingLimitMs({ axes: { X: { clamp: { engageMs: 2000 } } } });
  expect(stoppingMs + 3 * THREAD_END_LIMIT_MS + 2 * PORTS_LIMIT_MS + LAST_SAVE_LIMIT_MS).toBeLessThan(
    1000 * seconds,
  );
});
