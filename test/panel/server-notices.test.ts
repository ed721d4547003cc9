import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { VIEWER_SILENCE_TICKS } from "../../controller/panel/server/client.ts";
import { helloOf } from "../../controller/panel/server/hello.ts";
import { ROW_LENGTH } from "../../controller/trace/row.ts";
import { FaultLog } from "../../spc200/faults/fault-log.ts";
import { describeFault } from "../../spc200/faults/faults.ts";
import { eventually } from "../cli/spawn.ts";
import { writeProject } from "../rig.ts";
import { openPanel, PROGRAM } from "./server-bench.ts";

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const countOf = (page, kind) => page.notices.filter((notice) => notice.kind === kind).length;

test.each(["record-select", "start-stop"])("hello describes a %s project", async (mode) => {
  const io = [{ type: "modbus-server", port: 0 }];
  const bench = await openPanel({
    mode,
    io,
    X: { zeroMm: 50 },
    A: `N000 G00 X100\nN001 G00 X1\n${mode === "start-stop" ? "N002 M30" : ""}`,
  });
  const { axes, signals, charts } = (await bench.page()).notices[0];
  expect(axes[0].strokeMm).toEqual([-50, 450]);
  expect(signals[9]).toMatchObject({ address: "I0.9", name: "ENABLE", wire: "coil 9" });
  const withChildren = (state) => [state, ...state.children.flatMap(withChildren)];
  expect(charts.map(({ title }) => title)).toEqual(["Supervisor", "Task A", "Task B"]);
  for (const states of charts.flatMap(({ regions }) => regions.map(withChildren))) {
    const targets = states.flatMap(({ transitions }) => transitions.flatMap(({ target }) => target ?? []));
    expect(targets.length).toBeGreaterThan(0);
    expect(states.map(({ path }) => path)).toEqual(expect.arrayContaining(targets));
  }
});

test("a signal is shown with the GPIO pin or the remote address that carries it", async () => {
  const project = await loadProject(writeProject({ A: PROGRAM }));
  const inputMasks = [0x3ff, 0xffff];
  const io = [
    { type: "gpio", inputMasks, pins: { enable: 17, READY: { bcm: 4 } } },
    {
      type: "modbus-client",
      inputMasks,
      read: [{ table: "input-registers", address: 5, signals: ["unused", "I1"] }],
      write: [{ table: "coils", address: 8, signals: ["RC_A", "ACK_A"] }],
    },
  ];
  const { signals } = helloOf({ project: { ...project, io } });
  expect(Object.fromEntries(signals.map(({ address, wire }) => [address, wire]))).toMatchObject({
    "I0.9": "GPIO 17",
    "Q0.7": "GPIO 4",
    "I1.15": "remote input register 6.0",
    "Q0.6": "remote coil 9",
    "I0.0": "",
  });
});

test("memory is sent on connecting and when it changes", async () => {
  const bench = await openPanel();
  const page = await bench.page();
  bench.tick(6);
  bench.image.positions[101] = 1234;
  bench.tick(6);
  await page.sync();
  expect([countOf(page, "memory"), countOf(page, "live")]).toEqual([2, 6]);
  expect(page.last("memory").positionsMm.Y.slice(0, 2)).toEqual([null, 12.34]);
});

test("the scope gets the past and then the present, each row once", async () => {
  const bench = await openPanel();
  bench.tick(100);
  const page = await bench.page();
  await page.ask({ kind: "scope", on: true });
  bench.tick(10);
  await page.ask({ kind: "scope", on: false });
  bench.tick(2);
  await page.sync();
  expect(page.rowTimes).toEqual(upTo(2750));
});

test("a page that does not keep up misses live data, and is then closed", async () => {
  const bench = await openPanel();
  const page = await bench.page({ autoPong: false });
  await page.ask({ kind: "scope", on: true });
  bench.tick(VIEWER_SILENCE_TICKS + 10);
  expect(await page.closed).toBe(1008);
  expect(countOf(page, "live")).toBeLessThan(20);
  expect(page.rowTimes.length).toBeLessThan(1000);
});

test("an export made in pieces has one header and every row", async () => {
  const bench = await openPanel();
  bench.tick(40);
  const [header, ...rows] = (await bench.get("/scope.csv")).text.trim().split("\n");
  expect(header).toMatch(/^time_ms,X_position_mm/);
  expect(rows.map((row) => Number(row.split(",")[1]))).toEqual(upTo(1000));
  const { text } = await bench.get("/scope.vcd");
  expect(text.match(/\$timescale/g)).toHaveLength(1);
  expect(text.match(/^#\d+/gm)).toEqual(upTo(1000).map((ms) => `#${ms}000`));
});

test("a fault is shown whole, joins the history, and leaves a recording", async () => {
  const bench = await openPanel();
  const page = await bench.page();
  const fault = describeFault({ name: "retained-damaged", detail: "é".repeat(200).padStart(201, "x") });
  new FaultLog(bench.image).add(fault);
  bench.tick(1, [{ kind: "fault", fault, timeMs: 10 }]);
  bench.tick(200);
  await eventually(() => {
    bench.tick();
    return page.last("recordings").recordings;
  }).toHaveLength(1);
  expect(page.last("live").fault).toEqual(fault);
  expect(page.last("faults").faults).toMatchObject([fault]);
  const { bytes } = await bench.get(`/recordings/${page.last("recordings").recordings[0].id}.rows`);
  expect([bytes.length % (8 * ROW_LENGTH), bytes.readDoubleLE(0)]).toEqual([0, 1]);
});

test("a host that keeps erring does not flood the controller's log", async () => {
  const bench = await openPanel();
  bench.tick(300, [], (timeMs) => 0x280 | (timeMs % 100 < 2 ? 0x40 : 0));
  const { lines } = (await bench.page()).last("log");
  expect(lines.filter(({ topic }) => topic === "handshake").length).toBeGreaterThan(0);
  expect(bench.logged[0]).toMatch(/^warning Handshake: /);
  expect(bench.logged.length).toBeLessThanOrEqual(5);
});
