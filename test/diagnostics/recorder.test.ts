import { randomFillSync } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FlightRecorder } from "../../controller/diagnostics/recorder/flight-recorder.ts";
import { History, toTrace } from "../../controller/diagnostics/recorder/history.ts";
import { KEPT_BYTES, KEPT_FILES } from "../../controller/diagnostics/recorder/recording-folder.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { describeFault } from "../../spc200/faults/faults.ts";
import { scratchFolder } from "../rig.ts";

const FAULT = describeFault({ name: "missing-record", detail: "made up" });
const MINUTE_MS = 60_000;

/** After `fromMs`, up to `toMs`. */
function scans(fromMs, toMs, scanMs = 10, noisy = false) {
  const rows = new Float64Array(((toMs - fromMs) / scanMs) * ROW_LENGTH);
  if (noisy) randomFillSync(rows);
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    rows[at + ROW.timeMs] = fromMs + (at / ROW_LENGTH + 1) * scanMs;
    rows[at + ROW.positionMm + 1] = rows[at + ROW.timeMs] / 7;
  }
  return rows;
}

const ends = (rows) => [rows[0], rows.at(-ROW_LENGTH)];

async function bench(folder, scanMs = 10, noisy = false) {
  const history = new History();
  const log = [];
  const recorder = new FlightRecorder(history, folder, (_, message) => log.push(message));
  await recorder.settled();
  let nowMs = 0;
  const run = async (ms) => {
    history.add(scans(nowMs + ms - Math.min(ms, 6000), nowMs + ms, scanMs, noisy));
    nowMs += ms;
    const changed = recorder.tick(nowMs);
    await recorder.settled();
    return changed;
  };
  const fault = (which = FAULT) => recorder.onFault({ kind: "fault", fault: which, timeMs: nowMs });
  const record = async (afterMs = 6000) => {
    await run(afterMs);
    fault();
    await run(2000);
  };
  return { recorder, log, run, fault, record, ids: () => recorder.list().map(({ id }) => id) };
}

test.each([0.5, 10])("the history holds the last 20 s at a scan of %d ms", (scanMs) => {
  const history = new History();
  expect(history.rows()).toHaveLength(0);
  for (let ms = 0; ms < 49_000; ms += 7000) history.add(scans(ms, ms + 7000, scanMs));
  expect(
    Buffer.from(history.rows().buffer).equals(Buffer.from(scans(29_000 - scanMs, 49_000, scanMs).buffer)),
  ).toBe(true);
  expect(ends(history.rows(39_000, 41_000))).toEqual([39_000, 41_000]);
  expect(history.rows(0, 1000)).toHaveLength(0);
});

test("a trace takes each axis from its own column", () => {
  const { axes } = toTrace(scans(60, 70), { mode: "record-select", axes: { Y: {} } });
  expect(axes).toEqual([{ axis: "Y", positionMm: [10], referenceMm: [0], valveVolts: [0] }]);
});

test("a recording holds 5 s before a fault and 2 s after, and a later run reads the same", async () => {
  const folder = join(scratchFolder(), "recordings");
  const first = await bench(folder);
  await first.record();
  const later = await bench(folder);
  expect(later.recorder.list()).toEqual(first.recorder.list());
  expect(later.recorder.list()).toMatchObject([{ faultCode: FAULT.code, faultMs: 6000 }]);
  expect(await later.run(10)).toBe(true);
  expect(await later.run(10)).toBe(false);
  expect(await later.recorder.read("fault-000001")).toEqual(scans(990, 8000));
  await later.record();
  expect(later.ids()).toEqual(["fault-000001", "fault-000002"]);
});

test("a burst of faults is one recording, which ends 10 s after the first at the latest", async () => {
  const { recorder, run, fault, ids } = await bench(undefined);
  await run(6000);
  for (let i = 0; i < 10; i++) {
    fault();
    await run(1000);
  }
  expect(ids()).toHaveLength(1);
  expect(ends(await recorder.read(ids()[0]))).toEqual([1000, 16_000]);
});

test("the later faults of a recording are kept with it, each with its own instant", async () => {
  const folder = scratchFolder();
  const { run, fault } = await bench(folder);
  await run(6000);
  fault();
  await run(500);
  fault(describeFault({ name: "obstacle", detail: "made up", axis: "Y" }));
  await run(2000);
  expect((await bench(folder)).recorder.list()).toMatchObject([
    { faultMs: 6000, laterFaults: [{ faultName: "obstacle", faultCode: "00007206", faultMs: 6500 }] },
  ]);
});

test("a recording under way is written at shutdown", async () => {
  const folder = scratchFolder();
  const { recorder, run, fault } = await bench(folder);
  await run(6000);
  fault();
  await run(300);
  await recorder.close();
  expect(ends(await (await bench(folder)).recorder.read("fault-000001"))).toEqual([1000, 6300]);
});

test("frequent faults are written five at once, then one in ten minutes; the newest wait in memory", async () => {
  const folder = scratchFolder();
  const { record, run, ids, log } = await bench(folder);
  for (let i = 0; i < 12; i++) await record();
  expect(readdirSync(folder)).toHaveLength(5);
  expect(ids().map((id) => Number(id.slice(-2)))).toEqual([1, 2, 3, 4, 5, 8, 9, 10, 11, 12]);
  expect(log.join()).toMatch(/fault-000006 is dropped/);
  await run(10 * MINUTE_MS);
  await run(10);
  expect(readdirSync(folder)).toHaveLength(6);
});

test("the oldest recordings go first, and other files are never deleted", async () => {
  const folder = scratchFolder();
  const newerFormat = Buffer.from("SPC200FR\x02\0\0\0 and more");
  const others = { "notes.txt": "mine", "fault-000001.rec": "mine too", "fault-000002.rec": newerFormat };
  for (const [name, bytes] of Object.entries(others)) writeFileSync(join(folder, name), bytes);
  const { record, ids } = await bench(folder);
  for (let i = 0; i < KEPT_FILES + 2; i++) await record(10 * MINUTE_MS);
  expect([ids()[0], ids().length]).toEqual(["fault-000005", KEPT_FILES]);
  expect(readdirSync(folder).sort()).toEqual(
    [...Object.keys(others), ...ids().map((id) => `${id}.rec`)].sort(),
  );
});

test("the recordings' total size is bounded", async () => {
  const folder = scratchFolder();
  const { record, ids } = await bench(folder, 0.5, true);
  for (let i = 0; i < 13; i++) await record(10 * MINUTE_MS);
  const bytes = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  expect(bytes).toBeLessThanOrEqual(KEPT_BYTES);
  expect(ids()).not.toContain("fault-000001");
  expect(ids().at(-1)).toBe("fault-000013");
}, 30_000);

test.each([
  ["cut short", (file) => file.subarray(0, file.length - 9)],
  ["cut within its head", (file) => file.subarray(0, 14)],
  ["empty", () => ""],
  ["with a bit flipped", (file) => file.map((byte, at) => (at === 40 ? byte ^ 1 : byte))],
])("a file that is %s is reported and left out", async (_, damage) => {
  const folder = scratchFolder();
  const running = await bench(folder);
  await running.record();
  await running.record();
  const path = join(folder, "fault-000001.rec");
  writeFileSync(path, damage(readFileSync(path)));
  for (const { recorder, ids, log } of [running, await bench(folder)]) {
    expect(await recorder.read("fault-000001")).toBeUndefined();
    expect(ids()).toEqual(["fault-000002"]);
    expect(log).toEqual([expect.stringContaining(`${path} is left out`)]);
  }
});

test("a recording that cannot be written is reported, stays readable, and is tried again at shutdown", async () => {
  const folder = join(scratchFolder(), "recordings");
  const { recorder, record, log } = await bench(folder);
  writeFileSync(folder, "");
  await record();
  expect(log).toEqual([expect.stringMatching(/cannot be saved.*a file is in the folder's place/)]);
  expect(ends(await recorder.read("fault-000001"))).toEqual([1000, 8000]);
  rmSync(folder);
  await recorder.close();
  expect(readdirSync(folder)).toEqual(["fault-000001.rec"]);
});

test("an id that is not in the list reads nothing", async () => {
  const parent = scratchFolder();
  await (await bench(parent)).record();
  mkdirSync(join(parent, "inner"));
  const { recorder } = await bench(join(parent, "inner"));
  for (const id of ["../fault-000001", join(parent, "fault-000001"), ""])
    expect(await recorder.read(id)).toBeUndefined();
});
