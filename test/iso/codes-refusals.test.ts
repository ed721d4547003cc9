// What the G and M codes refuse: at load where a block alone shows it, and otherwise before its move.
import { expect, test } from "vitest";
import { IsoError } from "../../spc200/iso/action.ts";
import { DIALECT_RULES } from "../../spc200/iso/codes/tables/dialect-rules.ts";
import type { Dialect } from "../../spc200/iso/settings.ts";
import { read, run, type Setup } from "./codes-run.ts";

type Case = [Dialect, string, RegExp, Setup?];

test.each<Case>([
  ["fanuc", "G81 X1 Z-5 R2 Q1 F100", /^G81 is refused: Canned cycle/],
  ["fanuc", "G95", /spindle encoder/],
  ["fanuc", "G07.1 C10", /G7.1 .*rotary axis/],
  ["fanuc", "G92 S400", /G92 S is refused.*encoder/],
  ["proteo", "G92 S400", /G92 S.*encoder/],
  ["proteo", "M119", /M119 .*rotary axis/],
  ["centroid", "G68 R1", /not a code of the Centroid dialect/],
  ["fanuc", "G1.5", /not a code/],
  ["fanuc", "G0 G1 X1", /G1 conflicts with G0/],
  ["fanuc", "G92 G28 X1", /G28 conflicts with G92/],
  ["fanuc", "M3 M5", /M5 conflicts with M3/],
  ["fanuc", "M3 M50", /M50 undoes an output of M3/],
  ["fanuc", "G80 G80", /twice/],
  ["fanuc", "X1 X2", /Keep one X/],
  ["fanuc", "X1 Q2", /Nothing in this block uses Q2/],
  ["fanuc", "X1 A2", /A2.*rotary axis/],
  ["fanuc", "G4 P1 Y2", /Y2. G4 takes X, P/],
  ["fanuc", "G1 X1 R2", /R2 belongs to an arc/],
  ["fanuc", "U1", /axis U/],
  ["fanuc", "M8", /M8 .*iso\.outputs/],
  ["fanuc", "M5", /M5 .*iso\.outputs/, { outputs: { 3: [{ pin: 16, level: true }] } }],
  ["fanuc", "H9", /H9 .*iso\.tools/],
  ["fanuc", "G28 X0", /iso\.referencePoint/, { referencePoint: undefined }],
  ["fanuc", "G28", /nothing to work on/],
  ["fanuc", "F0", /no feed/],
  ["fanuc", "S40000", /0 to 32767/],
  ["fanuc", "G4 X1 P1", /two times/],
  ["fanuc", "G4 X-1", /negative time/],
  ["fanuc", "G68 X0", /no angle/],
  ["fanuc", "G51 X0", /one kind of factor/],
  ["proteo", "G5 X0", /scales by 0/],
  ["proteo", "G7 B0", /no size/],
  ["proteo", "G1 X1 M102", /a move and an F/],
  ["proteo", "G2 X1 I1 R1", /radius or the centre/],
])("%s's %s is an error at load", (dialect, text, message, setup) => {
  const { diagnostics } = read(dialect, text, setup);
  expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringMatching(message) }]);
});

test.each<Case>([
  ["fanuc", "S100", /iso\.sRegister/, { sRegister: undefined }],
  ["fanuc", "T1", /iso\.tRegister/, { tRegister: undefined }],
  ["fanuc", "M9", /does nothing/],
  ["fanuc", "G56", /iso\.offsets/],
  ["fanuc", "G51 P2", /scales by 0.002/],
  ["fanuc", "G2 X1 I1 R1", /R counts/],
])("%s's %s draws a warning", (dialect, text, message, setup) => {
  const { diagnostics } = read(dialect, text, setup);
  expect(diagnostics).toMatchObject([{ severity: "warning", message: expect.stringMatching(message) }]);
});

test.each<Case>([
  ["fanuc", "G1 X1", /no feed/],
  ["proteo", "G4 F1\nG1 X1", /no feed/],
  ["fanuc", "X1 I1", /belongs to an arc/],
  ["fanuc", "G2 X10 F9", /no centre/],
  ["fanuc", "G2 X10.1 I5 F9", /5.000 mm from its centre, and its end 5.100/],
  ["fanuc", "G2 X0.01 I5 F9", /from its centre/],
  ["fanuc", "G2 X10 R4 F9", /cannot join/],
  ["fanuc", "G2 X10 I5 K1 F9", /K1 is not in the arc's plane/],
  ["fanuc", "G18 G2 I5 F9", /needs an axis Z/, { axes: ["X", "Y"] }],
  ["proteo", "G2 R5 F9", /full circle/],
  ["proteo", "G5 X2\nG2 I5 F9", /squash or tilt/],
  ["proteo", "G5 A30\nG18 G2 I5 F9", /squash or tilt/],
  ["proteo", "X10 A90", /end is open/],
  ["proteo", "X10 Y1 A30", /just one of X and Y/],
  ["proteo", "G0 X10 F9 E1", /no feed to change/],
  ["fanuc", "G91 G53 X0", /Add G90/],
  ["fanuc", "G41 D1 G28 X0", /G40 before/],
  ["fanuc", "G41 X1", /with D/],
  ["fanuc", "G43 Z1", /with H/],
  ["fanuc", "G27 X499", /reference point is at 500/],
  ["fanuc", "G29 X1", /no G28 has named X/],
  ["fanuc", "X999999", /more than 100000 mm/],
  ["fanuc", "#1=99999;X[#1*#1]", /too large/],
  ["fanuc", "#1=81;G#1", /G81 is refused/],
  ["fanuc", "#1=8;M#1", /iso\.outputs/],
])("%s's %j is a fault when it is reached", (dialect, text, message, setup) => {
  expect(() => run(dialect, text, setup)).toThrow(IsoError);
  expect(() => run(dialect, text, setup)).toThrow(message);
});

test("an error points at its word", () => {
  expect(read("fanuc", "X1\nG1 X2 Q3").diagnostics).toMatchObject([{ line: 2, column: 7 }]);
  expect(() => run("fanuc", "X1\nG2 X90 R4")).toThrow(expect.objectContaining({ line: 2, column: 8 }));
});

test.each([
  [
    "fanuc",
    `G0 G1 G2 G3 G4 G5 G5.1 G7.1 G107 G8 G9 G10 G11 G15 G16 G17 G18 G19 G20 G21 G22 G23 G25 G26 G27 G28 G29 G30
     G31 G33 G37 G39 G40 G41 G42 G40.1 G41.1 G42.1 G150 G151 G152 G43 G44 G45 G46 G47 G48 G49 G50 G51 G50.1 G51.1
     G52 G53 G54 G54.1 G55 G56 G57 G58 G59 G60 G61 G62 G63 G64 G65 G66 G67 G68 G69 G73 G74 G76 G80 G81 G82 G83
     G84 G85 G86 G87 G88 G89 G90 G91 G92 G92.1 G94 G95 G96 G97 G98 G99 M2 M3 M30 M98 M99`,
  ],
  [
    "proteo",
    `G0 G1 G2 G3 G4 G5 G6 G7 G8 G9 G15 G16 G17 G18 G19 G20 G21 G32 G40 G41 G42 G43 G49 G52 G53 G54 G55 G56 G57
     G58 G59 G61 G64 G90 G91 G92 G94 G95 G96 G97 M3 M4 M5 M19 M20 M45 M102 M119 M120`,
  ],
  ["centroid", "G0 G1 G17 G90 G91 M26"],
] as const)("every code of the %s document has a row", (dialect, names) => {
  const { g, m } = DIALECT_RULES[dialect];
  expect(names.split(/\s+/).filter((name) => !(name[0] === "G" ? g : m).has(Number(name.slice(1))))).toEqual(
    [],
  );
});
