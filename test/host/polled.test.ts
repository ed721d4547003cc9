// A host whose cycle is faster than the poll that carries its lines, as on a PLC with a Modbus scanner.
import { describe, expect, test } from "vitest";
import { Host, StartStopHost } from "../../controller/index.ts";
import { CLK_A, cellWith, ENABLE, RESET, RUN, STOP } from "../modbus/cell.ts";

const A = "N000 G00 G90 X240\nN001 G01 G91 X5\nN002 G01 G90 X450 FX10";
const PHASES_MS = [0, 13, 26, 39, 52, 65, 78, 91];

/** Each poll reads the outputs, then writes what the host's last cycle left. */
function polled(cell, host, pollMs) {
  let [outputs, inputs] = [0, 0];
  const run = (ms) => {
    for (let done = 0; done < ms; done++) {
      inputs = host.cycle(cell.rig.timeMs, outputs);
      if (cell.rig.timeMs % pollMs === 0) {
        [outputs] = cell.input(0);
        cell.write(0, inputs);
      }
      cell.run(1);
    }
  };
  const outcome = (request) => {
    while (host.busy) run(1);
    return request && (request.result.reason ?? "done");
  };
  return { run, outcome };
}

describe.each([5, 20, 100])("through a poll of %i ms", (pollMs) => {
  test("the host recovers from a fault at eight phases of the poll, and no order is lost or run twice", async () => {
    const cell = await cellWith({}, { A });
    const host = new Host();
    const { run, outcome } = polled(cell, host, pollMs);
    expect(outcome(host.order("A", 0))).toBe("done");
    for (const [index, phaseMs] of PHASES_MS.entries()) {
      expect(outcome(host.order("A", 9))).toBe("ready-lost");
      run(2 * pollMs + (phaseMs % pollMs));
      outcome(index % 2 ? host.reset() : host.acknowledge());
      expect([host.systemError, cell.rig.fault]).toEqual([false, undefined]);
      expect(outcome(host.order("A", 1))).toBe("done");
    }
    cell.rig.expectAt("X", 240 + 5 * PHASES_MS.length);
  });

  test("a host that has restarted resets the fault that its absence raised", async () => {
    const cell = await cellWith({ watchdogMs: 150 }, { A });
    for (const phaseMs of PHASES_MS.slice(0, 4)) {
      cell.run(200 + 2 * phaseMs);
      expect(cell.rig.fault.name).toBe("host-lost");
      const host = new Host();
      const { outcome } = polled(cell, host, pollMs);
      outcome(host.reset());
      expect(outcome(host.order("A", 0))).toBe("done");
    }
  });
});

test("through a poll of 100 ms, acknowledge just after ENABLE is no START", async () => {
  const cell = await cellWith({}, { mode: "start-stop", A: "#AR0=1\nM02" });
  const host = new StartStopHost();
  const { run, outcome } = polled(cell, host, 100);
  for (const phaseMs of PHASES_MS.slice(0, 4)) {
    host.enable = false;
    run(300 + 2 * phaseMs);
    host.enable = true;
    outcome(host.acknowledge());
  }
  expect([cell.rig.get("READY"), cell.rig.register(0)]).toEqual([true, 0]);
});

test("with a pulseMs of two polls, a short stop, a START and a reset all arrive", async () => {
  const cell = await cellWith({}, { mode: "start-stop", A: "#AR0=1\nM00\n#AR1=1\nM30" });
  const host = new StartStopHost({ pulseMs: 200 });
  const { run, outcome } = polled(cell, host, 100);
  for (const phaseMs of PHASES_MS.slice(0, 4)) {
    run(2 * phaseMs);
    expect([outcome(host.start()), outcome(host.sync("A"))]).toEqual(["done", "done"]);
    host.stop();
    outcome(host.release());
    expect(cell.rig.get("F88")).toBe(false);
    outcome(host.reset());
  }
  expect([cell.rig.register(0), cell.rig.register(1)]).toEqual([8, 4]);
});

describe("the monitor and the log", () => {
  /** Each word in one write, a poll apart. */
  function poll(cell, pollMs, words, address = 0) {
    for (const word of words) {
      cell.write(address, word);
      cell.run(pollMs);
    }
    return cell.monitorSaid;
  }
  const idle = (count) => Array(count).fill(RUN);

  test("say nothing of a record and its CLK, or of STOP and RESET, in one write", async () => {
    const cell = await cellWith({}, { A });
    cell.lines(RUN | 1 | CLK_A, RUN, ENABLE | RESET, RUN);
    expect([cell.input(12), cell.rig.log]).toEqual([[0], expect.stringContaining("Reset.")]);
    expect([cell.monitorSaid, cell.rig.events.filter(({ level }) => level === "warning")]).toEqual([[], []]);
  });

  test("still name a record that is written just before its CLK, or just behind it", async () => {
    const cell = await cellWith({}, { A });
    poll(cell, 2, [RUN | 1, RUN | 1 | CLK_A]);
    cell.lines(RUN | 1 | CLK_A, RUN);
    expect(cell.monitorSaid).toEqual([expect.stringContaining("changed 2 ms before CLK_A")]);
    cell.poll(500);
    cell.write(0, RUN | CLK_A);
    cell.rig.advance(0.4);
    cell.lines(RUN | 2 | CLK_A);
    expect(cell.rig.log).toContain("written after CLK_A; N000 was taken");
  });

  test("measure the host's period, and say once that a shorter pulse can be lost", async () => {
    const cell = await cellWith({}, { A });
    expect(poll(cell, 100, idle(20))).toEqual([
      expect.stringMatching(/every 100 ms.*RESET of 10 ms.*lost.*200 ms/),
    ]);
    expect(cell.input(274)).toEqual([100]);
    cell.run(600);
    expect(cell.input(274)).toEqual([0]);
  });

  test("name a STOP that came without its RESET, but not one that came with it, nor a long one", async () => {
    const cell = await cellWith({}, { A });
    poll(cell, 100, idle(8)).length = 0;
    expect(poll(cell, 100, [ENABLE | RESET, RUN, ENABLE, ENABLE, ENABLE, RUN])).toEqual([]);
    expect(poll(cell, 100, [ENABLE, RUN])).toEqual([
      expect.stringMatching(/one write, 100 ms.*pulse was lost/),
    ]);
  });

  test("name a fault that no RESET has answered, once", async () => {
    const cell = await cellWith({}, { A });
    poll(cell, 100, idle(8)).length = 0;
    expect(poll(cell, 100, [RUN | 9 | CLK_A, ...idle(110)])).toEqual([
      expect.stringMatching(/stood for 5 s, and no RESET.*can have been lost/),
    ]);
  });

  test.each([
    ["polls faster than the pulse", 5, idle(20), 0],
    ["writes only what changes", 100, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((record) => RUN | record), 0],
    [
      "has restarted, and so writes one 0 as its sequence",
      100,
      [1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 1].map((sequence) => [RUN, ...Array(18).fill(0), sequence]),
      3000,
    ],
    ["confirms its levels", 100, Array(20).fill([RUN, ...Array(18).fill(0), 1]), 3000],
  ])("say nothing of a host that %s", async (_, pollMs, words, address) => {
    const cell = await cellWith({}, { A });
    const stop = address === 0 ? RUN ^ STOP : words[0].with(0, ENABLE);
    expect(poll(cell, pollMs, [...words, stop, stop, words[0]], address)).toEqual([]);
  });
});
