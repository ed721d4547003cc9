// The words that a PLC has over Modbus and not over wires.
import { describe, expect, test } from "vitest";
import { CLK_A, CLK_B, cellWith, connection, dint, ENABLE, RESET, RUN } from "./cell.ts";

const START = RESET;
const UNCHANGED = 0x7fffffff;

describe("the record word", () => {
  const RECORDS = { A: "N000 G00 X240\nN003 G00 X230\nN999 G00 X270", B: "N000 G00 Y240\nN500 G00 Y280" };

  test("reaches N999, for each task by itself, in one write with CLK", async () => {
    const cell = await cellWith({}, RECORDS);
    cell.write(3000, [RUN | CLK_A | CLK_B, 0, 0, 0, 0, 0, 999, 500]);
    cell.poll(1000);
    cell.rig.expectAt("X", 270);
    cell.rig.expectAt("Y", 280);
    expect(cell.input(12, 2)).toEqual([999, 500]);
  });

  test("is of no use to a wired CLK, so N032 is then refused", async () => {
    await expect(cellWith({ inputs: [] }, { A: "N032 G00 X1" })).rejects.toThrow(/N031.*Modbus server/);
  });

  test("is the owner's alone, and is not left to a host at another address", async () => {
    const cell = await cellWith({}, RECORDS);
    expect([cell.write(3006, 3), cell.write(3006, 999, connection(1, "10.0.0.6"))]).toEqual([0, 6]);
    cell.handler.watchdog.release(cell.plc);
    cell.plc = connection(1, "10.0.0.6");
    cell.lines(RUN | CLK_A);
    expect([cell.rig.get("ACK_A"), cell.input(12)]).toEqual([true, [0]]);
  });

  test("counts as it stood when CLK rose", async () => {
    const cell = await cellWith({}, RECORDS);
    cell.write(3006, 999);
    cell.write(0, RUN | CLK_A);
    cell.run(2);
    cell.write(3006, 3);
    cell.poll(20);
    expect(cell.input(12)).toEqual([999]);
  });

  test.each([
    [999, 3, /999 in the record word, but 3 on RECBIT/],
    [65_535, 0, /does not exist/],
  ])("%i with RECBIT %i is a fault, and moves nothing", async (word, bits, cause) => {
    const cell = await cellWith({}, RECORDS);
    expect(cell.write(3006, word)).toBe(0);
    cell.lines(RUN | bits, RUN | bits | CLK_A);
    expect(cell.rig.fault).toMatchObject({ name: "missing-record", message: expect.stringMatching(cause) });
    expect(cell.rig.travelOver(200)).toBeLessThan(0.2);
  });
});

describe("the program word", () => {
  const PROGRAMS = {
    mode: "start-stop",
    A: "#AR1=1\nM02",
    programs: { 0: "#AR0=1\nM02", 5: "#AR5=1\nM00\n#AR6=1\nM30" },
  };
  const counts = (cell) => [0, 1, 5, 6].map((register) => cell.rig.register(register));

  test("0 leaves the choice to the project, and 100 is program 0", async () => {
    const cell = await cellWith({}, PROGRAMS);
    for (const word of [0, 100, 100, 0]) {
      cell.write(3008, word);
      cell.lines(RUN | START, RUN);
    }
    expect(counts(cell)).toEqual([2, 2, 0, 0]);
  });

  test("changes no program that runs or is halted, but counts after a reset", async () => {
    const cell = await cellWith({}, PROGRAMS);
    cell.write(3008, 5);
    cell.lines(RUN | START, RUN);
    cell.write(3008, 77);
    cell.lines(RUN | CLK_A, RUN, ENABLE, RUN, RUN | START, RUN, RUN | CLK_A, RUN);
    expect([counts(cell), cell.input(14)]).toEqual([[0, 0, 3, 2], [5]]);
    cell.write(3008, 100);
    cell.lines(ENABLE, ENABLE | START, RUN, RUN | START);
    expect([counts(cell), cell.input(14)]).toEqual([[1, 0, 3, 2], [0]]);
  });

  test("gives a program to a task that the project leaves without, until it is taken back", async () => {
    const cell = await cellWith({}, PROGRAMS);
    expect(cell.input(15)).toEqual([65_535]);
    cell.write(3009, 5);
    cell.lines(RUN | START, RUN);
    expect([counts(cell), cell.input(15)]).toEqual([[0, 1, 1, 0], [5]]);
    cell.write(3009, 0);
    cell.lines(ENABLE, ENABLE | START, RUN, RUN | START);
    expect([counts(cell), cell.input(15)]).toEqual([[0, 2, 1, 0], [65_535]]);
  });

  test("a missing program is a fault, and neither task starts", async () => {
    const cell = await cellWith({}, PROGRAMS);
    cell.write(3009, 77);
    cell.lines(RUN | START, RUN);
    expect(cell.rig.fault).toMatchObject({
      name: "missing-program",
      message: "task B: the host chose program 77, which does not exist",
    });
    expect(counts(cell)).toEqual([0, 0, 0, 0]);
  });
});

describe("a recipe", () => {
  const row = (cell, command, ...hundredths) =>
    cell.write(3010, [...[0, 1, 2, 3].flatMap((axis) => dint(hundredths[axis] ?? UNCHANGED)), command]);
  const stored = (cell) =>
    ["X", "Y"].flatMap((axis) => [0, 1].map((n) => cell.rig.positionRegister(axis, n)));
  const OLD = { positions: { X: { 0: 1, 1: 2 }, Y: { 0: 3, 1: 4 } } };

  test("changes nothing until it is applied, and then all axes in one scan", async () => {
    const cell = await cellWith({}, OLD);
    for (let repeat = 0; repeat < 3; repeat++) row(cell, 1000, 10_000, 30_000);
    row(cell, 1001, 20_000);
    cell.poll(20);
    expect([stored(cell), cell.input(43)]).toEqual([[1, 2, 3, 4], [1]]);
    row(cell, 2002);
    cell.run(1);
    expect([stored(cell), cell.input(43)]).toEqual([[100, 200, 300, 4], [2]]);
  });

  test("is not applied again when the command is repeated", async () => {
    const cell = await cellWith({}, OLD);
    row(cell, 1000, 10_000);
    row(cell, 2001);
    cell.write(1000, dint(5000));
    row(cell, 2001);
    cell.run(1);
    expect([stored(cell)[0], cell.input(43)]).toEqual([50, [2]]);
  });

  test("of 100 rows for four axes is applied whole", async () => {
    const cell = await cellWith();
    for (let n = 0; n < 100; n++) row(cell, 1000 + n, n, 100 + n, 200 + n, 300 + n);
    row(cell, 2100);
    cell.run(1);
    expect([...cell.rig.device.image.positions]).toEqual([...Array(400).keys()]);
  });

  test.each([
    ["a row that never arrived", [[1000, 100], [2002]], "2 rows were to be applied, but 1"],
    ["a restart halfway", [[1000, 100], [0], [1001, 100], [2002]], "2 rows were to be applied, but 1"],
    [
      "a value out of range",
      [[1000, 100], [1001, 5, 1_000_000], [1001, 5, 5], [2002]],
      "register 1 of axis Y",
    ],
    ["an unknown command", [[1000, 100], [7], [2001]], "7 is no command"],
  ])("with %s it is refused whole, with no exception, until it is discarded", async (_, commands, cause) => {
    const cell = await cellWith({}, OLD);
    for (const command of commands) expect(row(cell, ...command)).toBe(0);
    cell.run(1);
    expect([stored(cell), cell.input(43)]).toEqual([[1, 2, 3, 4], [3]]);
    expect(cell.serverLog).toEqual([expect.stringContaining(cause)]);
    row(cell, 0);
    expect(cell.input(43)).toEqual([0]);
  });
});

test("with junk in the rest of the polling block, its STOP gets through", async () => {
  const cell = await cellWith();
  for (const junk of [0xffff, 0x8000, 0x7fff, 1050]) {
    cell.lines(RUN);
    expect(cell.write(3000, [ENABLE, ...Array(19).fill(junk)])).toBe(0);
    cell.poll(10);
    expect(cell.rig.device.image.inputs[0]).toBe(ENABLE);
  }
});

test("the sequence comes back in the very scan that answers the inputs written with it", async () => {
  const cell = await cellWith({}, { A: "N000 G00 X240" });
  cell.write(3000, [RUN | CLK_A, ...Array(18).fill(0), 77]);
  const seen = Array.from({ length: 8 }, () => {
    cell.run(1);
    return [cell.input(40)[0], cell.rig.get("ACK_A")].join();
  });
  expect(seen).toEqual([...Array(4).fill("0,false"), ...Array(4).fill("77,true")]);
});

test("the sequence waits for free inputs too", async () => {
  const cell = await cellWith();
  cell.write(3000, [RUN, 0, 1, ...Array(16).fill(0), 7]);
  cell.run(4);
  expect(cell.input(40)).toEqual([0]);
  cell.run(1);
  expect(cell.input(40)).toEqual([7]);
});

test("a second server changes none of the host's words, and says which inputs it has", async () => {
  const cell = await cellWith([{}, { port: 5021, inputs: ["I2", "ENABLE"] }]);
  const [first, second] = cell.handlers;
  cell.write(3006, [1, 2, 3, 4]);
  cell.write(3019, 5);
  cell.handler = second;
  expect([cell.write(3000, Array(20).fill(0)), cell.input(41)]).toEqual([0, [ENABLE]]);
  cell.run(10);
  cell.handler = first;
  expect([cell.holding(3006, 4), cell.input(40, 2)]).toEqual([
    [1, 2, 3, 4],
    [5, 0x1ff],
  ]);
});

test("the status flags are those that a program reads", async () => {
  const cell = await cellWith({}, { mode: "start-stop", A: "G01 X400 FX20\nM02" });
  const set = () => {
    const [low, high] = cell.input(44, 2);
    return [...Array(32).keys()].filter((bit) => ((high << 16) | low) & (1 << bit)).map((bit) => 64 + bit);
  };
  expect(set()).toEqual([64, 65, 72, 73, 80, 81]);
  cell.lines(RUN | START);
  cell.poll(300);
  expect(set()).toEqual([64, 65, 73, 81, 84, 88]);
});

test("the last faults stand newest first, and a repeat is counted and pushes nothing out", async () => {
  const cell = await cellWith();
  const raise = (name, axis) => cell.rig.device.raise({ name, axis, detail: "made up" });
  raise("obstacle", "X");
  for (let repeat = 0; repeat < 30; repeat++) raise("missing-record");
  expect(cell.input(440, 6)).toEqual([0x1005, 0x7106, 0].flatMap(dint));
  expect([cell.input(460, 3), cell.input(42)]).toEqual([[30, 1, 0], [31]]);
});
