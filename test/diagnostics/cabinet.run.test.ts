// A controller with no panel, on the real clock: what a maintenance engineer finds afterwards.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ConditionFile } from "../../controller/diagnostics/condition/condition-file.ts";
import { SCRAPE_BURST } from "../../controller/diagnostics/metrics/metrics-server.ts";
import { eventually, json, launch, MAIN, running, runningIn, spc200 } from "../cli/spawn.ts";
import { expectListed } from "../proof/surface/listed.ts";
import { withVersion1State } from "../proof/surface/version-1.ts";
import { AXIS, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";

const A = "N000 G00 X100\nN001 G00 X300\n";
const kindsIn = async (folder) => (await json("events", folder)).events.map(({ kind }) => kind);

async function takenPort() {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  return server.address().port;
}

async function readInputs(port, address, count) {
  const socket = connect(port, "127.0.0.1");
  socket.write(Buffer.of(0, 1, 0, 0, 0, 6, 1, 4, address >> 8, address, 0, count));
  const [answer] = await once(socket, "data");
  socket.destroy();
  return Array.from({ length: count }, (_, at) => answer.readUInt16BE(9 + 2 * at));
}

test("a fault, its recording and a kill can be read afterwards, by command and over Modbus", async () => {
  const first = await running({ A });
  const { folder } = first;
  await spc200("order", "A0", "A1", "A17", ...first.to);
  await first.printed(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d +\d+\.\d{3} {2}FAULT +00001005/m);
  await eventually(() => existsSync(join(folder, "state/recordings/fault-000001.rec"))).toBe(true);
  expect(await readInputs(first.port, 1100, 2)).toEqual([0, 2]);
  expect(await kindsIn(folder)).toEqual(["start", "fault"]);
  first.child.kill("SIGKILL");
  await first.ended;
  expect((await spc200("events", folder)).stdout).toMatch(
    / fault +00001005 missing-record.*\n.* unclean-stop +.*killed/,
  );

  const csv = await spc200("recordings", folder, "--export", "1");
  expect(csv.stdout).toMatch(/^time_ms,X_position_mm.*,fault_00001005_missing_record\n/);
  expect(csv.stdout.match(/,1\n/g)).toHaveLength(1);

  const second = await runningIn(folder);
  await second.printed(/warning The last run did not end in order/);
  await eventually(() => readInputs(second.port, 1000, 5)).toEqual([1, 4, 5, 1, 0]);
  expect([await readInputs(second.port, 1024, 2), await readInputs(second.port, 1090, 1)]).toEqual([
    [0, 0x1005],
    [4],
  ]);
  // Modbus may show an entry a tick before the disk has it.
  await eventually(() => kindsIn(folder)).toEqual(["start", "fault", "unclean-stop", "start"]);
  second.child.kill("SIGKILL");
  await second.ended;
  const env = { ...process.env, SERVICE_RESULT: "watchdog", EXIT_CODE: "killed", EXIT_STATUS: "KILL" };
  await launch(process.execPath, [MAIN, "safe-state", folder], { env }).ended;
  // A mistake in the project must not hide the history.
  appendFileSync(join(folder, "1.nc"), "N002 G77\n");
  expect((await json("events", folder)).events.slice(-2)).toMatchObject([
    { kind: "start" },
    { kind: "unclean-stop", message: expect.stringMatching(/stopped answering \(watchdog killed KILL\)/) },
  ]);
});

test("after a start that failed, the next says why", async () => {
  const port = await takenPort();
  const folder = writeProject({ A, io: [{ type: "modbus-server", port }] });
  expect((await spc200("run", folder)).status).toBe(1);
  const file = join(folder, "spc200.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace(`port: ${port}`, "port: 0"));
  const { stdout } = await spc200("run", folder, "--for", "0.3s", "--json");
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.find(({ level }) => level === "warning").message).toMatch(
    new RegExp(`shut itself down at .*${port}`),
  );
  expect(Math.abs(Date.parse(lines.at(-1).time) - Date.now())).toBeLessThan(30_000);
  expect(await kindsIn(folder)).toEqual(["start", "shutdown", "start", "settings", "stop"]);
});

test("what adaptation has learnt is in use after a restart, and the totals go on", async () => {
  // Far more drag than the nameplate's, so that the learnt friction is far from 1 however the scans fall.
  const first = await running({ A, X: { drive: { ...AXIS.drive, viscousNsM: 200 } } });
  const stored = () => {
    const { sectors } = new ConditionFile(join(first.folder, "state"));
    return sectors.get(8, { safeParse: (data) => ({ data }) });
  };
  await spc200("order", "A0", "A1", "A0", ...first.to);
  first.child.kill();
  await first.ended;
  const before = stored();
  expect(Math.abs(before.learnt.frictionFactor - 1)).toBeGreaterThan(0.02);
  const { sectors } = new ConditionFile(join(first.folder, "state"));
  sectors.set(8, { ...before, learnt: { ...before.learnt, centreVolts: 0.24 } });
  sectors.saveAll();

  const second = await runningIn(first.folder);
  // It switches the regulator on, and moves nothing.
  await spc200("order", "A17", ...second.to);
  second.child.kill();
  await second.ended;
  const after = stored();
  expect(after.work.regulatedS).toBeGreaterThan(before.work.regulatedS);
  expect(after.work.moves).toBe(3);
  expect(after.learnt).toEqual({ ...before.learnt, centreVolts: 0.24 });
  const rows = (await spc200("recordings", first.folder, "--export", "last")).stdout.split("\n");
  const column = rows[0].split(",").indexOf("X_valve_V");
  const volts = rows.slice(1).map((row) => Number(row.split(",")[column]));
  expect(volts.find((one) => one !== 5)).toBeCloseTo(5.12, 1);
});

test("the history and the list of recordings are found although the project file is no YAML", async () => {
  const controller = await running({ A });
  await spc200("order", "A17", ...controller.to);
  controller.child.kill();
  await controller.ended;
  appendFileSync(join(controller.folder, "spc200.yaml"), "\nfoo: [");
  expect(await kindsIn(controller.folder)).toContain("fault");
  expect((await json("recordings", controller.folder)).recordings).toHaveLength(1);
});

test("promtool accepts the metrics, which are read-only, limited in rate and on loopback", async (context) => {
  need(context, "prometheus");
  const controller = await running({ A, metrics: { port: 0 } });
  const [, url] = await controller.printed(/Metrics on (http:\/\/127\.0\.0\.1:\d+\/metrics)/);
  const scrape = async () => (await fetch(url)).text();
  expect(await scrape()).toContain('spc200_faults_total{name="missing-record",axis=""} 0\n');
  await spc200("order", "A0", "A1", "A17", ...controller.to);
  await controller.printed(/FAULT/);
  const text = await scrape();
  for (const line of [
    'moves_total{axis="X"} 2',
    'moves_total{axis="Y"} 0',
    "faulted 1",
    "ready 0",
    'faults_total{name="missing-record",axis=""} 1',
  ])
    expect(text).toContain(`\nspc200_${line}\n`);
  expect(Number(/distance_meters_total\{axis="X"\} (.*)/.exec(text)[1])).toBeCloseTo(0.35, 2);
  const { status, stdout, stderr } = spawnSync("promtool", ["check", "metrics"], {
    input: text,
    encoding: "utf8",
  });
  expect([status, stdout + stderr]).toEqual([0, ""]);
  expectListed(
    "metrics.txt",
    [...text.matchAll(/^# TYPE (.*)/gm)].map(([, line]) => line),
  );

  expect((await fetch(url, { method: "POST" })).status).toBe(405);
  expect((await fetch(url.replace("metrics", ""))).status).toBe(404);
  const flood = await Promise.all(Array.from({ length: 3 * SCRAPE_BURST }, () => fetch(url)));
  expect(new Set(flood.map((answer) => answer.status))).toEqual(new Set([200, 429]));
});

test("a metrics port that is in use is a warning, and the machine runs", async () => {
  const controller = await running({ A, metrics: { port: await takenPort() } });
  await controller.printed(/warning This run has no metrics/);
  expect((await spc200("order", "A0", ...controller.to)).status).toBe(0);
});

test("a recording of version 1 is listed and exported, and an export replaces no other file", async () => {
  const folder = writeProject({ A });
  withVersion1State(folder);
  const out = join(folder, "fault.vcd");
  expect((await json("recordings", folder)).recordings).toMatchObject([{ id: "fault-000001" }]);
  expect((await spc200("recordings", folder, "--out", out)).status).toBe(0);
  expect(readFileSync(out, "utf8")).toMatch(/\$var wire 1 \w+ fault_/);
  writeFileSync(out, "my notes");
  const [foreign, missing] = await Promise.all([
    spc200("recordings", folder, "--out", out),
    spc200("recordings", folder, "--export", "9"),
  ]);
  expect([foreign.status, readFileSync(out, "utf8")]).toEqual([1, "my notes"]);
  expect(missing.stderr).toMatch(/--export 9: there is no such recording\. .* has fault-000001\./);
});
