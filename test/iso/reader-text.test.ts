// ISO text as people save it, its limits, and text that is broken at random.
import fc from "fast-check";
import { expect, test } from "vitest";
import { DIALECTS } from "../../spc200/iso/settings.ts";
import { problems, read, run } from "./reader-harness.ts";

test.each([
  "G1 X-1.5 F100\rY2\r",
  "G1 X-1.5 F100\r\n\r\nY2\r\n\x1a",
  "\ufeffg1\tx-1.5\tf100\ny2",
  "N10G01X-1.5F100.\nN20Y+2",
  "G 1 X - 1.5 F 100\n  Y 2  ",
  "G1\u00a0X\u22121.5\u202fF100\nY2",
  "G1 X\u20131,5 F100\nY2\x1a\x1a",
])("%j reads like a clean file", (text) => {
  for (const dialect of DIALECTS) expect(run(dialect, text)).toEqual(["G1 X-1.5 F100", "Y2"]);
});

test("lines count alike whatever ends them", () => {
  expect(problems("fanuc", "X1\r\n\rX2\n\n\t?")[0]).toMatch(/^5:2 /);
});

test("each dialect has its own comments and marks", () => {
  expect(run("proteo", ":G0 X0(1; ângulo) Y0; X9 (\n:N5 X1")).toEqual(["G0 X0 Y0", "X1"]);
  expect(run("fanuc", "%\nO0001(A;B);\nG0 X0; Y0;;\n%")).toEqual(["G0 X0", "Y0"]);
  expect(run("centroid", "G0 ; X0 Y0 ; a note")).toEqual(["G0"]);
});

test("a block marked for deletion runs, and a decimal comma is read, each with one warning", () => {
  const text = "/X1,5\nN5 /2 X2,5";
  expect(run("fanuc", text)).toEqual(["X1.5", "X2.5"]);
  expect(problems("fanuc", text, "warning")).toEqual([
    expect.stringMatching(/^1:1 There is no block delete switch/),
    expect.stringMatching(/^1:3 "1,5" is read as 1.5/),
  ]);
});

test.each([
  ["fanuc", "X1 00", /^1:1 A space splits the number/],
  ["fanuc", "X1.000,5", /^1:2 .*not a number/],
  ["fanuc", "#1=ATAN[1,2]", /comma inside/],
  ["fanuc", "GO1 X1", /Did you mean "G01"/],
  ["fanuc", "X1O", /^1:3 .*zero/],
  ["fanuc", "X1 (a note", /^1:4 This comment is never closed/],
  ["fanuc", "X1; a note", /^1:7 /],
  ["fanuc", "X Y1", /^1:3 Expected a number/],
  ["fanuc", "X1 N5", /^1:4 An N number/],
  ["fanuc", "X1\x1a\nX2", /^1:3 "\\x1a" cannot stand here/],
  ["fanuc", `X${"9".repeat(400)}`, /too large/],
  ["fanuc", ":X1", /Proteo/],
  ["proteo", "%", /Fanuc/],
  ["proteo", "$88 1", /Centroid/],
  ["centroid", "X(1+2)", /group only inside/],
] as const)("%s: %j is named", (dialect, text, message) => {
  expect(problems(dialect, text)).toEqual([expect.stringMatching(message)]);
});

test("brackets nest 32 deep and no deeper", () => {
  const nested = (depth) => `X${"[".repeat(depth)}1${"]".repeat(depth)}`;
  expect(run("fanuc", nested(32))).toEqual(["X1"]);
  expect(problems("fanuc", nested(33))).toEqual([expect.stringMatching(/^1:34 .*32 deep/)]);
});

test("loops nest 32 deep and no deeper", () => {
  const nested = (depth) => "WHILE [1] > [2]\n".repeat(depth) + "END\n".repeat(depth);
  expect(problems("proteo", nested(32))).toEqual([]);
  expect(problems("proteo", nested(33))).toEqual([expect.stringMatching(/^33:1 .*32 deep/)]);
});

test("a chain of operators may fill a line", () => {
  const chains = [
    `${"-".repeat(4000)}#1`,
    `${"#".repeat(4000)}1`,
    `${"#1^".repeat(1300)}1`,
    `${"#1+".repeat(1300)}1`,
  ];
  const text = ["#1=1", ...chains.map((chain) => `X[${chain}]`)].join("\n");
  expect(run("centroid", text)).toEqual(["X1", "X1", "X1", "X1301"]);
});

test("a line, a file and the list of problems have limits", () => {
  expect(problems("fanuc", `X1${" ".repeat(4093)}Y1`)[0]).toMatch(/4097 characters/);
  expect(problems("fanuc", "\n".repeat(10 * 2 ** 20 + 1))[0]).toMatch(/10 MiB/);
  expect(read("fanuc", "?\n".repeat(100_000)).diagnostics).toHaveLength(100);
  const jumps = Array.from({ length: 1000 }, (_, target) => `GOTO ${target}`);
  expect(read("fanuc", jumps.join("\n")).diagnostics).toHaveLength(100);
});

const BLOCKS = [
  "N1 G1 X[#1+2*SIN[#2]] F100",
  "#1=#1*1000/#2",
  "#2=#2-1",
  "IF [#1] > [2] THEN GOTO 1",
  "N2 X-#1 Y[#1/#2]",
  "#90000=#1",
  "#[#1+92000]=#2",
  "GOTO #2",
  "M30",
  "X[SQRT[#2]] ;",
];
const OWN_BLOCKS = {
  proteo: ["WHILE [#1] < [9]\n#1=EXP[#1]\nEND", ":G4 J[#2] (a)"],
  fanuc: ["WHILE[#2GT0]DO1;#2=#2-1;END1", "M98 P2 L#2\nM30\nO2\nM98 P#2\nM99", "M99 P#1"],
  centroid: ["$[87+#2] [#1^#1^#1]", "X[(#1 and ~#2) || !#1 % #2]"],
};

test.each(DIALECTS)("broken %s text gives a diagnostic, a fault or finite words", (dialect) => {
  const blocks = fc.array(fc.constantFrom(...BLOCKS, ...OWN_BLOCKS[dialect]), { maxLength: 8 });
  const slip = fc.tuple(
    fc.nat(),
    fc.nat(2),
    fc.constantFrom("", ..."[]()#$%/:;,.-+*^=!<09 \r\nNOGMXé\0\ud800"),
  );
  let runs = 0;
  const holds = fc.property(blocks, fc.array(slip, { maxLength: 3 }), (lines, slips) => {
    let text = ["#1=3 #2=2", ...lines].join("\n");
    for (const [place, cut, added] of slips) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + added + text.slice(at + cut);
    }
    const { program, diagnostics } = read(dialect, text);
    expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const { line, column } of diagnostics) expect(Math.min(line, column)).toBeGreaterThan(0);
    const told = [
      ...diagnostics.map(({ message }) => message),
      ...(program ? run(dialect, text, undefined, 100) : []),
    ];
    expect(told.join("\n")).not.toMatch(/NaN|Infinity|undefined/);
    if (program) runs++;
  });
  fc.assert(holds, { seed: 7, numRuns: 1000 });
  expect(runs).toBeGreaterThan(100);
});
