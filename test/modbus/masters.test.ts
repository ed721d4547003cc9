// The server, as the masters that exist use it.
import { describe, expect, test } from "vitest";
import { CLK_A, cellWith, connection, dint, ENABLE, pdu, RESET, RUN, real, swapped } from "./cell.ts";

const LONG_MOVE = { A: "N000 G01 X450 FX10\nN001 G01 X260" };

describe("word order", () => {
  test("with low-first, a REAL of 100.0 moves the axis to 100 mm", async () => {
    const cell = await cellWith({ wordOrder: "low-first" });
    expect(cell.write(2000, swapped(real(100)))).toBe(0);
    cell.lines(RUN | CLK_A, RUN);
    cell.poll(1500);
    cell.rig.expectAt("X", 100);
    expect(cell.input(60, 2)).toEqual(swapped(real(100)));
    expect(cell.input(50, 2)).toEqual(swapped(real(cell.rig.position("X"))));
  });

  test("low-first swaps the words of DINTs and REALs, and leaves the text of a fault alone", async () => {
    const [high, low] = [await cellWith(), await cellWith({ wordOrder: "low-first" })];
    high.write(1200, dint(-70_000));
    low.write(1200, swapped(dint(-70_000)));
    for (const cell of [high, low]) cell.lines(RUN | 7, RUN | 7 | CLK_A);
    expect(low.rig.positionRegister("Y", 0)).toBe(-700);
    for (const address of [10, 20, 32, 46, 50, 62, 440]) {
      expect(high.input(address, 2)).not.toEqual(swapped(high.input(address, 2)));
      expect(low.input(address, 2)).toEqual(swapped(high.input(address, 2)));
      expect(low.holding(5000 + address, 2)).toEqual(low.input(address, 2));
    }
    expect(low.holding(2200, 2)).toEqual(swapped(real(-700)));
    expect(low.input(300, 20)).toEqual(high.input(300, 20));
    expect(high.input(46, 2)).toEqual(dint(12_345_678));
  });

  test.each([
    ["high-first", 1000, swapped(dint(15_450)), "with wordOrder: low-first it would be 154.5 mm"],
    ["low-first", 1000, dint(15_450), "with wordOrder: high-first it would be 154.5 mm"],
    ["low-first", 1002, swapped(real(100)), "as a REAL at holding register 2002 it would be 100 mm"],
    ["high-first", 2000, swapped(real(100)), "with wordOrder: low-first it would be 100 mm"],
    ["high-first", 2000, swapped(real(154.5)), "with wordOrder: low-first it would be 154.5 mm"],
    ["high-first", 2200, dint(15_450), "as a DINT at holding register 1200 it would be 154.5 mm"],
    ["high-first", 2000, real(10_000), "10000 mm for position register 0 of axis X is beyond"],
    ["high-first", 2000, real(Number.POSITIVE_INFINITY), "is beyond"],
  ])("%s, at %i: %j is refused, and the log says what was meant", async (wordOrder, address, words, hint) => {
    const cell = await cellWith({ wordOrder });
    expect(cell.write(address, words)).toBe(3);
    expect(cell.serverLog).toEqual([expect.stringContaining(hint)]);
    expect(cell.holding(1000 + (address % 1000), 2).sort()).toEqual([0, 0x8000]);
  });

  test("a REAL is rounded to 0.01 mm, positions across the range survive it, and NaN is an invalid register", async () => {
    const cell = await cellWith();
    const stored = (mm) => cell.write(2000, real(mm)) || cell.holding(1000, 2);
    for (let hundredths = -999_999; hundredths <= 999_999; hundredths += 3003)
      expect(stored(hundredths / 100)).toEqual(dint(hundredths));
    expect([12.344, -12.346, 1e-6, -0].map(stored)).toEqual([1234, -1235, 0, 0].map(dint));
    expect(stored(Number.NaN)).toEqual([0x8000, 0]);
    expect(cell.holding(2000, 2)).toEqual([0x7fc0, 0]);
  });
});

test("a merged read may cover any gap, which reads 0", async () => {
  const cell = await cellWith();
  expect(cell.holding(0, 10)).toEqual([RUN, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
  expect(cell.input(200, 26).slice(14, 20)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(cell.input(0, 40).slice(38)).toEqual([0, 0]);
  for (const [first, end, code] of [
    [0, 1800, 3],
    [2000, 3020, 3],
    [5000, 5956, 3],
    [0, 956, 4],
  ])
    for (let start = first; start < end; start += 125)
      expect(cell.send(pdu(code, start, Math.min(125, end - start)))).toBe(0);
});

test("a scanner's idle 0 in the command register succeeds, and aborts nothing", async () => {
  const cell = await cellWith();
  cell.write(300, 7401);
  cell.poll(20);
  expect(cell.write(300, 0)).toBe(0);
  cell.poll(20);
  expect([cell.input(220), cell.serverLog]).toEqual([[1], []]);
});

describe("a master that writes one register at a time", () => {
  test("is refused by default, and the log names splitWrites", async () => {
    const cell = await cellWith();
    expect([cell.write(1000, 0), cell.write(1001, 15_450)]).toEqual([2, 2]);
    expect(cell.serverLog[0]).toContain("splitWrites: true");
  });

  test.each([
    ["high-first", 1000, dint(70_000)],
    ["low-first", 1000, swapped(dint(70_000))],
    ["low-first", 2000, swapped(real(700))],
  ])("%s, at %i: the first word waits, also across connections", async (wordOrder, address, words) => {
    const cell = await cellWith({ splitWrites: true, wordOrder }, { positions: { X: { 0: 5 } } });
    expect(cell.write(address, words[0], connection(2))).toBe(0);
    cell.poll(10);
    expect(cell.rig.positionRegister("X", 0)).toBe(5);
    expect(cell.write(address + 1, words[1], connection(3))).toBe(0);
    cell.poll(10);
    expect(cell.rig.positionRegister("X", 0)).toBe(700);
  });

  test("a second word is refused without its first: never sent, used up, too old, or another client's", async () => {
    const cell = await cellWith({ splitWrites: true, watchdogMs: 0 });
    expect(cell.write(1001, 1)).toBe(2);
    expect([cell.write(1000, 0), cell.write(1001, 2), cell.write(1001, 3)]).toEqual([0, 0, 2]);
    expect([cell.write(1000, 0), cell.write(1001, 4, connection(1, "10.0.0.6"))]).toEqual([0, 2]);
    cell.run(10_000);
    expect([cell.write(1001, 5), cell.rig.positionRegister("X", 0)]).toEqual([2, 0.02]);
    expect(cell.serverLog.join()).toMatch(/1000 from 10.0.0.5 is dropped/);
  });

  test("that sends the words the wrong way round never gets two values joined", async () => {
    const cell = await cellWith({ splitWrites: true, wordOrder: "low-first", watchdogMs: 0 });
    for (const hundredths of [10_000, 30_000, 20_000]) {
      expect([cell.write(1001, 0), cell.write(1000, hundredths)]).toEqual([2, 0]);
      cell.run(600);
    }
    expect(cell.rig.positionRegister("X", 0)).toBe(undefined);
  });

  test("a block that is cut in the middle of a position is joined", async () => {
    const cell = await cellWith({ splitWrites: true });
    expect([cell.write(1000, [0, 1, 1]), cell.write(1003, [2, 0, 3])]).toEqual([0, 0]);
    expect(cell.holding(1000, 6)).toEqual([0, 1, 1, 2, 0, 3]);
  });
});

describe("function 22", () => {
  test("sets and clears one input, and is answered with the request", async () => {
    const cell = await cellWith({}, LONG_MOVE);
    const request = pdu(22, 0, ~CLK_A, 0xffff);
    expect(cell.handler.handle(request, cell.plc)).toEqual(request);
    cell.poll(20);
    expect([cell.holding(0), cell.rig.get("ACK_A")]).toEqual([[RUN | CLK_A], true]);
    cell.send(pdu(22, 0, ~CLK_A, 0));
    expect(cell.holding(0)).toEqual([RUN]);
  });

  test("keeps a flag that a program sets between the request and the scan, and a register's sign", async () => {
    const cell = await cellWith();
    cell.write(100, -2 & 0xffff);
    cell.send(pdu(22, 200, ~1, 1));
    cell.send(pdu(22, 100, ~4, 0));
    cell.rig.device.image.flagWords[0] |= 0x8000;
    cell.run(1);
    expect([cell.holding(200), cell.rig.register(0)]).toEqual([[0x8001], -6]);
  });

  test("does not bring a lost host's bits back", async () => {
    const cell = await cellWith();
    cell.handler.host.lose("gone");
    cell.send(pdu(22, 0, ~1, 1));
    expect(cell.holding(0)).toEqual([ENABLE | 1]);
  });
});

describe("one PLC on several connections", () => {
  function readOnAnother(cell, ms, address) {
    for (let done = 0; done < ms; done += 20) {
      cell.input(10, 2, connection(2, address));
      cell.run(20);
    }
  }

  test("by default it is refused and lost, and both log lines name owner: address", async () => {
    const cell = await cellWith();
    expect(cell.write(2, 1, connection(2))).toBe(6);
    readOnAnother(cell, 600);
    expect(cell.rig.fault.name).toBe("host-lost");
    expect(cell.serverLog).toEqual(Array(2).fill(expect.stringContaining("set owner: address")));
  });

  test("with owner: address they write and feed together, also once the writer has closed", async () => {
    const cell = await cellWith({ owner: "address" });
    expect(cell.write(2, 1, connection(2))).toBe(0);
    cell.handler.watchdog.release(cell.plc);
    readOnAnother(cell, 1500);
    expect([cell.rig.fault, cell.holding(0, 3, connection(2))]).toEqual([undefined, [RUN, 0, 1]]);
  });

  test("with owner: address another address neither writes nor feeds", async () => {
    const cell = await cellWith({ owner: "address" });
    expect(cell.write(2, 1, connection(2, "10.0.0.6"))).toBe(6);
    readOnAnother(cell, 600, "10.0.0.6");
    expect(cell.rig.fault.name).toBe("host-lost");
  });
});

describe("a PLC that restarts", () => {
  async function lostInAMove(hostLost) {
    const cell = await cellWith({ hostLost, watchdogMs: 100 }, LONG_MOVE);
    cell.lines(RUN | CLK_A, RUN);
    cell.run(110);
    expect(cell.rig.fault.name).toBe("host-lost");
    cell.plc = connection(2);
    return cell;
  }

  test("by default it has to acknowledge, and the log names the setting", async () => {
    const cell = await lostInAMove("acknowledge");
    cell.lines(RUN);
    cell.poll(1000);
    expect([cell.rig.fault.name, cell.serverLog.at(-1)]).toEqual([
      "host-lost",
      expect.stringContaining("hostLost: clear-on-return"),
    ]);
  });

  test("with clear-on-return the fault clears once the axes stand, and nothing moves until a new edge", async () => {
    const cell = await lostInAMove("clear-on-return");
    cell.write(0, RUN | CLK_A);
    cell.run(10);
    expect([cell.rig.device.atRest, cell.rig.fault.name]).toEqual([false, "host-lost"]);
    cell.poll(1000);
    expect([cell.rig.fault, ...cell.rig.levels("READY", "RC_A", "ACK_A")]).toEqual([undefined, 1, 0, 0]);
    expect(cell.rig.moves.map(({ outcome }) => outcome)).toEqual(["cut"]);
    cell.lines(RUN | 1, RUN | 1 | CLK_A, RUN);
    cell.poll(1500);
    cell.rig.expectAt("X", 260);
  });

  test.each([
    ["held through the break", CLK_A, 1000],
    ["raised in the break", 0, 20],
  ])(
    "with clear-on-return a CLK that was %s is no edge in a later request either",
    async (_, before, laterMs) => {
      const cell = await cellWith({ hostLost: "clear-on-return" }, { A: "N000 G01 G91 X20" });
      cell.lines(RUN | before);
      cell.poll(600);
      cell.run(600);
      const coil = (pin, level) => cell.send(pdu(5, pin, level ? 0xff00 : 0));
      coil(7, true);
      cell.poll(laterMs);
      coil(6, true);
      cell.poll(20);
      expect(cell.rig.levels("READY", "ACK_A")).toEqual([1, 0]);
      for (const level of [false, true]) {
        coil(6, level);
        cell.poll(20);
      }
      expect(cell.rig.get("ACK_A")).toBe(true);
    },
  );

  test("with clear-on-return a host that writes only what changes orders as before", async () => {
    const cell = await lostInAMove("clear-on-return");
    cell.send(pdu(5, 7, 0xff00));
    cell.poll(1000);
    cell.send(pdu(5, 6, 0xff00));
    cell.poll(20);
    expect(cell.rig.get("ACK_A")).toBe(true);
  });

  test("with clear-on-return it stands while the host only reads, and clears again after a second loss", async () => {
    const cell = await lostInAMove("clear-on-return");
    for (let loss = 0; loss < 2; loss++) {
      cell.run(200);
      cell.poll(1000);
      expect(cell.rig.fault.name).toBe("host-lost");
      cell.lines(RUN);
      expect(cell.rig.fault).toBe(undefined);
    }
  });

  test.each(["before", "after"])(
    "clear-on-return clears nothing if another fault came %s it",
    async (when) => {
      const cell = await cellWith({ hostLost: "clear-on-return", watchdogMs: 100 });
      const raise = () => cell.rig.device.raise({ name: "obstacle", detail: "made up", axis: "X" });
      if (when === "before") raise();
      cell.run(110);
      if (when === "after") raise();
      cell.lines(RUN);
      cell.poll(500);
      expect(cell.rig.get("READY")).toBe(false);
      cell.lines(RUN | RESET, RUN);
      expect(cell.rig.get("READY")).toBe(true);
    },
  );
});
