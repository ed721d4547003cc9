// Fanuc's semicolon, and macro B's vacant variables and shortened names.
import { describe, expect, test } from "vitest";
import { only } from "../language/reading.ts";
import { emptyMemory, problems, run } from "./reader-harness.ts";

const warnings = (text: string) => problems("fanuc", text, "warning");

describe("a semicolon", () => {
  test.each([
    ";M3",
    " \t; G0 X400.",
    ";;X400.;Y1",
    "N20 ;M3",
    "(old) ;X-.5",
    ";(old) M3",
    ";#1=5",
    ";GOTO 9",
    ";/M3",
  ])("switches %j off, with a warning on its line", (line) => {
    const text = `X100.\n${line}\nY150.`;
    expect(run("fanuc", text)).toEqual(["X100", "Y150"]);
    expect(warnings(text)).toEqual(only(RegExp(`^2:${line.indexOf(";") + 1} .*";" does not run`)));
  });

  test("begins a line of prose, and closes the blocks of a listing, with no warning", () => {
    const text = "%\n; A bead (see the drawing\nO1 (A;B);\nN10 ;\nG0 X1. ;\n;\nY2.; (note)\nM30;;\n%";
    expect([run("fanuc", text), warnings(text)]).toEqual([["G0 X1", "Y2"], []]);
  });

  test.each([
    ["G0 X100. ;G0 X400.", ["G0 X100", "G0 X400"]],
    ["X1;Y2;", ["X1", "Y2"]],
    ["N10;Y2", ["Y2"]],
  ])("parts the blocks of %j, and a warning says that the second runs", (text, blocks) => {
    expect(run("fanuc", text)).toEqual(blocks);
    expect(warnings(text)).toEqual(only(RegExp(`^1:${text.indexOf(";") + 1} .*";" runs`)));
  });

  test.each(["mm mode", "End of program", "2nd pass", "when done", "go home", "A1"])(
    "is named for the prose %j",
    (prose) => {
      expect(problems("fanuc", `G21 ; ${prose}`)).toEqual(
        only(/";" ends a block, and a comment goes in \( \)/),
      );
    },
  );
});

describe("a vacant variable", () => {
  test("takes its default, and a real zero does not", () => {
    const text = "IF [#4 EQ #0] THEN #4 = 100.\nG0 X#4 Y100.";
    expect([run("fanuc", text), warnings(text)]).toEqual([["G0 X100 Y100"], []]);
    expect(run("fanuc", `#4 = 0\n${text}`)).toEqual(["G0 X0 Y100"]);
  });

  test.each([
    ["#1 EQ #0", 1],
    ["#0 NE #1", 0],
    ["#1 EQ 0", 0],
    ["#1 NE 0", 1],
    ["#1 EQ #2", 1],
    ["#[1+#0] EQ #0", 1],
    ["#1 GE 0", 1],
    ["#1 GT 0", 0],
    ["#1 * 5 EQ 0", 1],
    ["#1 + #1 EQ #0", 0],
    ["COS[#1] - #1", 1],
  ])("gives [%s] the value %d", (expression, value) => {
    expect(run("fanuc", `#1 = #0\nX[${expression}]`)).toEqual([`X${value}`]);
  });

  test("stays vacant when it is copied, and leaves its word out", () => {
    expect(run("fanuc", "#1 = 5\n#1 = #0\n#2 = #1\nG0 X#2 Y7 Z-#2 F[#2]\nX[#2+0]")).toEqual(["G0 Y7", "X0"]);
  });

  test.each([
    "X#7",
    "X-#7",
    "#1 = #7 + 1",
    "IF [#7 GT 0] THEN X1",
    "IF [#7 EQ #0] THEN #77 = 1\nX#7",
    "#7 = #8\nX#7",
  ])("that was never set is a fault in %j", (text) => {
    expect(run("fanuc", text)).toEqual(only(/#7 was never set.*#7 = #0/));
  });

  test.each(["IF [#11 EQ 1] THEN X1", "IF [#0 NE #11] THEN X1", "#2 = #11"])(
    "that no block sets is named in %j",
    (line) => {
      expect(warnings(`#1 = 1\n${line}`)).toEqual(only(/^2:\d+ No assignment in this file names #11/));
    },
  );

  test("is not written to a register", () => {
    const memory = emptyMemory();
    memory.registers[0] = 7;
    expect(run("fanuc", "#90000 = #0", memory).at(-1)).toMatch(/R0\) cannot be vacant/);
    expect(memory.registers[0]).toBe(7);
  });

  test("#0 can still be set, with a warning", () => {
    expect([run("fanuc", "#0 = 5\nX#0"), warnings("#0 = 5")]).toEqual([["X5"], only(/#0 is always vacant/)]);
  });

  test.each(["proteo", "centroid"] as const)("does not exist in %s", (dialect) => {
    expect(run(dialect, "IF [#4 EQ #0] THEN X1")).toEqual(only(/#4 was never set/));
  });
});

describe("a shortened name", () => {
  test.each([
    ["#1=0\nWH [#1 LT 3] DO1\nX[100+20*#1]\n#1=#1+1\nEND1", ["X100", "X120", "X140"]],
    ["#1=0\nWHI[#1LT1]DO1\nX1\n#1=1\nEN1", ["X1"]],
    ["IF[1EQ1]GO1\nX1\nN1 GO 20 (on)\nX2\nN20 #1=30\nGO#1\nX3\nN30 IF[1EQ1]TH#1=4\nX#1", ["X4"]],
    ["X[6AN3] Y[6XO3]", ["X2 Y5"]],
  ])("runs %j", (text, blocks) => {
    expect([run("fanuc", text), warnings(text)]).toEqual([blocks, []]);
  });

  test.each("SIN COS TAN ASIN ACOS ATAN SQRT ABS EXP ROUND FIX FUP".split(" "))("stands for %s", (name) => {
    const withName = (written: string) => run("fanuc", `X[${written}[0.6]] Y[${written}[0.3]]`);
    expect(withName(name.slice(0, 2))).toEqual(withName(name));
  });

  test("is not confused with G01 that has the letter O", () => {
    expect(problems("fanuc", "N1 X1\nGO1 X2")).toEqual(only(/Did you mean "G01"/));
    expect(warnings("N1 X1\nGO1")).toEqual(only(/^2:1 .*jumps to N1.*G01 with a zero/));
  });

  test("needs two letters, and the Fanuc dialect", () => {
    expect(problems("fanuc", "X[S[30]]")).toEqual(only(/not a function/));
    expect(problems("proteo", "X[SI[30]]")).toEqual(only(/Did you mean SIN/));
  });
});
