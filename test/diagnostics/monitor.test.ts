import { describe, expect, test } from "vitest";
import { HandshakeMonitor } from "../../controller/diagnostics/handshake/handshake-monitor.ts";
import { loadProject, StartStopHost } from "../../controller/index.ts";
import { REQUEST } from "../../controller/scan/request-queue.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { through, wire } from "../host/wire.ts";
import { Rig, writeProject } from "../rig.ts";

const MOVES = { A: "N000 G00 X200\nN001 G00 X300\nN002 G08 X50\n", B: "N000 G00 Y200\nN003 G00 Y300\n" };
const SYNCS = { mode: "start-stop", A: "G00 X200\nM00\nG00 X260\nM00\nM30\n", B: "M00\nG00 Y230\nM30\n" };

/** A controller whose every scan goes to a monitor. */
async function watched(options, { powerOn = true } = {}) {
  const project = await loadProject(writeProject(options));
  const rig = new Rig(project);
  const monitor = new HandshakeMonitor(project);
  const scan = rig.device.scan.bind(rig.device);
  rig.said = [];
  rig.device.scan = (nowMs) => {
    scan(nowMs);
    const row = new Float64Array(ROW_LENGTH);
    row[ROW.timeMs] = nowMs;
    row[ROW.inputs] = rig.device.image.rawInputs[0];
    row[ROW.outputs] = rig.device.image.outputs[0];
    if (!rig.rowsAreLost) rig.said.push(...monitor.watch(row).map(({ text }) => text));
  };
  if (powerOn) rig.powerOn().advance(200);
  return rig;
}

/** "CLK_A=1 3 CLK_A=0": levels, and waits in ms. */
function play(rig, script) {
  for (const step of `${script} 20`.split(" ")) {
    const [input, level] = step.split("=");
    if (level) rig.set(input, level === "1");
    else rig.advance(Number(step));
  }
  return rig.said;
}

describe.each([
  [
    MOVES,
    [
      ["RECBIT1=1 2 CLK_A=1", /^The record lines changed 2 ms before CLK_A rose.*10 ms before/],
      ["RECBIT1=1 CLK_A=1", /changed less than a scan before CLK_A/],
      ["CLK_B=1 3 RECBIT3=1", /changed 3 ms after CLK_B rose, before ACK_B/],
      ["CLK_A=1 10 CLK_A=0 40 CLK_A=1", /task A was busy, 46 ms into its record.*RC_A = 1/],
      ["ENABLE=0 200 CLK_A=1", /CLK_A rose while READY = 0/],
      ["STOP=0 20 CLK_A=1", /CLK_A rose while STOP = 0/],
      ["RESET=1 20 CLK_A=1", /CLK_A rose while RESET = 1/],
      ["CLK_A=1 3 CLK_A=0", /CLK_A was 1 for only 3 ms.*filter of 5 ms.*until ACK_A = 1/],
      ["CLK_A=1 20 CLK_A=0 2 CLK_A=1", /CLK_A was 0 for only 2 ms.*ACK_A = 0/],
      ["STOP=0 30 RESET=1 2 RESET=0 STOP=1", /RESET was 1 for only 2 ms.*10 ms/],
      ["STOP=0 8 RESET=1", /RESET rose only 8 ms after STOP fell.*30 ms/],
      ["RESET=1 9 STOP=0", /STOP fell 9 ms after RESET rose, which is no reset/],
      ["STOP=0 2 STOP=1", /STOP was 0 for only 2 ms/],
      ["ENABLE=0 2 ENABLE=1", /ENABLE was 0 for only 2 ms/],
    ],
  ],
  [
    SYNCS,
    [
      ["START=1 3 START=0", /START was 1 for only 3 ms/],
      ["ENABLE=0 20 START=1", /START rose while READY = 0 \(ENABLE was 0\)/],
      ["STOP=0 4 START=1", /START rose only 4 ms after STOP fell/],
      ["STOP=0 50 STOP=1 START=1", /same scan as STOP/],
      ["SYNC_IB=1 2 SYNC_IB=0", /SYNC_IB was 1 for only 2 ms/],
      ["START=1 10 SYNC_IA=1 40 SYNC_IA=0", /SYNC_IA fell after 40 ms, before SYNC_OA/],
    ],
  ],
])("each mistake is named once, with its time (%#)", (options, mistakes) => {
  test.each(mistakes)("%s", async (script, words) => {
    expect(play(await watched(options), script)).toEqual([expect.stringMatching(words)]);
  });
});

test("a CLK that passes the filter but falls before ACK is named", async () => {
  const rig = await watched({ ...MOVES, scanMs: 2, inputFilterMs: 5 });
  expect(play(rig, "CLK_A=1 5 CLK_A=0")).toEqual([expect.stringMatching(/fell after 4 ms, before ACK_A/)]);
});

test("a START during the self-test is named", async () => {
  const rig = await watched(SYNCS, { powerOn: false });
  expect(play(rig, "ENABLE=1 STOP=1 20 START=1")).toEqual([expect.stringMatching(/self-test/)]);
});

test("a chattering line gives ten findings a second, and says that there are more", async () => {
  const said = play(await watched(MOVES), Array(100).fill("CLK_A=1 2 CLK_A=0 2").join(" "));
  expect(said).toHaveLength(11);
  expect(said[10]).toMatch(/left out/);
});

test("nothing is concluded across lost rows", async () => {
  const rig = await watched(MOVES);
  play(rig, "RECBIT1=1");
  rig.hold("CLK_A", true, 2);
  rig.rowsAreLost = true;
  play(rig, "20 CLK_A=0");
  rig.rowsAreLost = false;
  expect(play(rig, "20")).toEqual([]);
});

test.each([
  [MOVES, "RECBIT1", "CLK_A"],
  [MOVES, "RECBIT1", "RESET"],
  [SYNCS, "SYNC_IA", "START"],
])("a lost host, whose inputs all drop at once, has made no mistake (%#)", async (options, first, second) => {
  const rig = await watched(options);
  rig.hold(first, true, 20);
  rig.hold(second, true, 2);
  rig.requests.push([{ kind: REQUEST.dropInputs, index: 0, mask: 0xffff, value: 0, atMs: rig.timeMs }]);
  rig.advance(50);
  expect(rig.device.image.inputs[0]).toBe(0);
  expect(rig.said).toEqual([]);
});

describe.each([
  { scanMs: 1, cycleMs: 1, inputFilterMs: 5 },
  { scanMs: 3, cycleMs: 1, inputFilterMs: 5 },
  { scanMs: 1, cycleMs: 7, inputFilterMs: 0 },
])("our own host is never blamed: %j", ({ cycleMs, ...timing }) => {
  test("in Record Select, through stops, a fault and a recovery", async () => {
    const rig = await watched({ ...MOVES, ...timing }, { powerOn: false });
    let ackWire = 0xff;
    const { host, run, finish } = wire(
      through(rig, (outputs) => outputs & ackWire),
      { cycleMs },
    );
    const outcomes = (...orders) => {
      finish();
      return orders.map(({ result }) => result.reason ?? "done");
    };
    expect(outcomes(host.order("A", 1), host.order("B", 3))).toEqual(["done", "done"]);
    for (let afterMs = 8; afterMs < 30; afterMs++) {
      host.order("A", afterMs % 3);
      run(afterMs);
      host.stop();
      run(20);
      host.release();
      finish();
    }
    expect(outcomes(host.order("A", 9), host.order("B", 0))[0]).toBe("ready-lost");
    host.acknowledge();
    finish();
    ackWire = 0xbf;
    expect(outcomes(host.order("A", 0))).toEqual(["no-ack"]);
    ackWire = 0xff;
    expect(outcomes(host.order("A", 1))).toEqual(["done"]);
    expect(rig.said).toEqual([]);
  });

  test("in Start/Stop, through a stop, a fault and a reset", async () => {
    const rig = await watched({ ...SYNCS, ...timing }, { powerOn: false });
    const { host, run, finish } = wire(through(rig), { cycleMs, Kind: StartStopHost });
    const succeeds = (...requests) => {
      finish();
      for (const { result } of requests) expect(result.done).toBe(true);
    };
    succeeds(host.start());
    succeeds(host.sync("A"), host.sync("B"));
    host.sync("A");
    run(20);
    rig.device.reporter.raise({ name: "missing-record", detail: "made up" });
    finish();
    host.acknowledge();
    finish();
    succeeds(host.start());
    host.sync("A");
    run(3);
    host.stop();
    run(3);
    host.reset();
    finish();
    succeeds(host.start());
    succeeds(host.sync("A"));
    expect(rig.said).toEqual([]);
  });
});
