// What the G and M codes do.
import { describe, expect, test } from "vitest";
import { lengthOf } from "../../spc200/iso/path/geometry.ts";
import { ends, pointAt, rounded, run, type Setup, segments } from "./codes-run.ts";

describe("worked examples", () => {
  test("Proteo's X10 at 30° from Z ends at Z 17.32", () => {
    expect(ends("proteo", "G18 G1 F1000 X10 A30")).toBe("10,0,17.321");
  });

  test("Proteo's scale and rotation give their documented points", () => {
    expect(ends("proteo", "G5 X2 Y-2 Z-1\nG0 X10 Y10 Z10")).toBe("20,-20,-10");
    expect(ends("proteo", "G5 A45\nG0 G17 X20")).toBe("14.142,14.142,0");
  });

  test("Proteo's feed transition climbs from rest, holds, and falls to the new feed", () => {
    const moves = segments("proteo", "G1 X20 F2000 M102\nX80\nX100 F100 E1\nX105");
    const feeds = (line: number) =>
      moves.filter((move) => move.line === line).map((move) => move.speedMmS * 60);
    const seconds = (line: number) =>
      moves
        .filter((move) => move.line === line)
        .reduce((sum, move) => sum + lengthOf(move) / move.speedMmS, 0);
    expect(seconds(1)).toBeCloseTo(20 / (1000 / 60));
    expect(seconds(3)).toBeCloseTo(20 / (1050 / 60));
    expect(feeds(1)).toEqual([...new Set(feeds(1))].sort((a, b) => a - b));
    expect(feeds(3)).toEqual([...new Set(feeds(3))].sort((a, b) => b - a));
    expect(rounded([...feeds(2), ...feeds(4)])).toEqual([2000, 100]);
  });

  test.each([
    "G90 G3 X140. Y100. R60. F300.;G2 X120. Y60. R50.",
    "G90 G3 X140. Y100. I-60. F300.;G2 X120. Y60. I-50.",
    "G91 G3 X-60. Y60. R60. F300.;G2 X-20. Y-40. R50.",
    "G91 G3 X-60. Y60. I-60. F300.;G2 X-20. Y-40. I-50.",
  ])("Fanuc's pair of arcs is the same, spelled %s", (text) => {
    const arcs = segments("fanuc", `G92 X200. Y40. Z0;${text}`, { start: [200, 40, 0, 0] });
    expect(arcs.map(({ to }) => rounded(to).join())).toEqual(["140,100,0", "120,60,0"]);
    expect(arcs.map(({ arc }) => rounded(arc?.centre ?? []).join())).toEqual(["140,40", "90,100"]);
    expect(arcs[0].arc?.sweepRad).toBeCloseTo(Math.PI / 2, 9);
    expect(arcs[1].arc?.sweepRad).toBeCloseTo(-Math.atan2(40, 30), 9);
    expect(arcs.map(({ speedMmS }) => speedMmS)).toEqual([5, 5]);
  });
});

test.each<[string, "fanuc" | "proteo" | "centroid", string, string, Setup?]>([
  [
    "G91 adds to where the axes start",
    "centroid",
    "G91 X1\nY2\nG90 X0",
    "11,20,0 11,22,0 0,22,0",
    { start: [10, 20, 0, 0] },
  ],
  ["G20 counts inches until G21", "centroid", "G20 X1\nG21 Y1", "25.4,0,0 25.4,1,0"],
  [
    "integers count µm if the project says so",
    "fanuc",
    "X1500 Y2. Z[3];G20 X10000",
    "1.5,2,3 25.4,2,3",
    { fanucIntegers: "um" },
  ],
  ["only Fanuc's integers do", "proteo", "X15", "15,0,0", { fanucIntegers: "um" }],
  [
    "a work offset moves only the axes named",
    "fanuc",
    "G55 X1;Y1;G53 X5;G91 X1",
    "101,0,0 101,201,0 5,201,0 6,201,0",
  ],
  ["Proteo's G59 adds to the work offset", "proteo", "G55 G59 X0\nG58 X0", "107,0,0 100,0,0"],
  ["Fanuc's G59 is a work offset", "fanuc", "G55;G59 X0", "7,0,0"],
  [
    "Proteo's G52 presets one offset",
    "proteo",
    "X5\nG52 X20\nX21\nG55 X0\nG54 X20",
    "5,0,0 6,0,0 100,0,0 5,0,0",
  ],
  ["Fanuc's G52 is a local zero", "fanuc", "G55 G52 X20;X1;G52 X0;X1", "121,0,0 101,0,0"],
  ["G92 shifts all offsets", "fanuc", "X5;G92 X0;X1;G55 X0", "5,0,0 6,0,0 105,0,0"],
  ["G51 scales about its centre until G50", "fanuc", "G51 X10 Y0 P2000;X20 Y5;G50 X20", "30,10,0 20,10,0"],
  ["G51 scales by axis", "fanuc", "G51 X0 Y0 I-1000 J0.5;X20 Y6 Z1", "-20,3,1"],
  [
    "G68 rotates about its centre until G69",
    "fanuc",
    "G68 X10 Y0 R90;X20 Y0;G91 X1;G69 X1",
    "10,10,0 10,11,0 11,11,0",
  ],
  ["scaling comes before rotation", "fanuc", "G51 X0 Y0 I2. J1.;G68 X0 Y0 R90;X10 Y0", "0,20,0"],
  [
    "G16 takes a radius and an angle",
    "proteo",
    "G16 X10 Y45\nY90\nG91 X5\nG90 G15 X1",
    "7.071,7.071,0 0,10,0 0,15,0 1,15,0",
  ],
  ["G16 follows the plane", "proteo", "G18 G16 Z10 X30", "5,0,8.66"],
  ["a negative polar radius holds", "fanuc", "G16 X-10 Y0;Y90", "-10,0,0 0,-10,0"],
  [
    "Fanuc's G91 turns a bolt circle, or steps away",
    "fanuc",
    "G16 X10 Y0;G91 Y90;X5 Y90",
    "10,0,0 0,10,0 -5,10,0",
  ],
  ["A finds either axis", "proteo", "Y10 A45\nG91 X-5 A135", "10,10,0 5,15,0"],
  [
    "a tool length waits for a move of its axis",
    "fanuc",
    "G43 H2 X1;Z1;G44 Z1;G49;X2;Z1",
    "1,0,0 1,0,31 1,0,-29 2,0,-29 2,0,1",
  ],
  [
    "an incremental move takes the length up once",
    "fanuc",
    "G91 G43 H2 Z-1;Z-1;H0 Z0",
    "0,0,29 0,0,28 0,0,-2",
  ],
  ["Proteo's D turns the length on, upright to the plane", "proteo", "G19 D2 X0\nG49 X0", "30,0,0 0,0,0"],
  ["Fanuc's D does not", "fanuc", "D2 Z1", "0,0,1"],
  ["G60 arrives from one side", "fanuc", "G60 X10;G60 X5", "8,0,0 10,0,0 3,0,0 5,0,0"],
  [
    "G28 and G29 pass the same point",
    "fanuc",
    "G28 X10;G27 X500;G91 G29 X5",
    "10,0,0 500,0,0 500,0,0 10,0,0 15,0,0",
  ],
  ["G91 G28 goes straight up after G49", "fanuc", "G43 H2 Z0;G49;G91 G28 Z0", "0,0,30 0,0,30 0,0,300"],
  ["Fanuc's R with no way to go is no move", "fanuc", "G2 R5 F100", "0,0,0"],
  [
    "a preamble does nothing",
    "fanuc",
    "G0 G17 G21 G40 G49 G80 G90 G94 G97 G98;G15 G50 G69 G67 G23 G25 G40.1 G50.1 G11 M9",
    "",
  ],
  ["U is an axis where there is one", "fanuc", "U5 X1", "1,0,0", { axes: ["X", "U"] }],
])("%s", (_, dialect, text, expected, setup) => {
  expect(ends(dialect, text, setup)).toBe(expected);
});

describe("arcs", () => {
  test.each([
    ["G2 X10 R5", "5,5,0"],
    ["G3 X10 I5 K0", "5,-5,0"],
    ["G2 X8 R5", "4,2,0"],
    ["G2 X8 R-5", "4,8,0"],
    ["G3 X8 R-5", "4,-8,0"],
    ["G2 X8 I4 J3", "4,8,0"],
    ["G2 I5", "10,0,0"],
    ["G3 J5 Z4", "0,10,2"],
    ["G18 G2 Z10 K5", "5,0,5"],
    ["G19 G2 Y10 J5", "0,5,5"],
    ["G2 X10.04 I5", "5.02,5.02,0"],
    ["G2 X10.04 R5", "5.02,5.02,0"],
    ["G51 X0 Y0 I-2. J2.;G2 X10 I5", "-10,10,0"],
    ["G68 X0 Y0 R90;G2 X10 I5", "-5,5,0"],
    ["G20 G2 X2 I1", "25.4,25.4,0"],
  ])("%s is half way at %s", (text, middle) => {
    expect(pointAt(segments("fanuc", `F100;${text}`)[0], 0.5).join()).toBe(middle);
  });

  test("a helix's F is along the path, but for Fanuc along its arc", () => {
    const helix = `G2 I${3 / (2 * Math.PI)} Z4 F180`;
    expect(segments("proteo", helix)[0].speedMmS).toBeCloseTo(3);
    expect(segments("fanuc", helix)[0].speedMmS).toBeCloseTo(5);
  });

  test("a feed transition keeps to its arc", () => {
    const pieces = segments("proteo", "G2 I5 F100 E1");
    expect(pieces.length).toBeGreaterThan(1);
    for (const { to } of pieces) expect(Math.hypot(to[0] - 5, to[1])).toBeCloseTo(5, 9);
  });
});

test("each dialect has its own corner modes, and G0 and G9 stop", () => {
  const corners = (...args: Parameters<typeof segments>) =>
    segments(...args)
      .map(({ corner }) => corner)
      .join(" ");
  expect(corners("fanuc", "G1 F9 X1;G9 X2;X3;G61 X4;G64 X5;G0 X6")).toBe(
    "blend exact blend exact blend exact",
  );
  expect(corners("proteo", "G1 F9 X1\nG8 X2\nX3\nG64 X4\nG61 X5")).toBe("follow exact exact blend follow");
});

test("F is per minute in the unit in force, and G0 has none", () => {
  const moves = segments("centroid", "G20 G1 X1 F60\nG21 X2\nG0 X3");
  expect(moves.map(({ speedMmS }) => speedMmS)).toEqual([25.4, 25.4, Number.POSITIVE_INFINITY]);
});

test.each([
  ["proteo", "G4 X1.5", 1500],
  ["proteo", "G4 U2", 2000],
  ["proteo", "G4 F3", 3000],
  ["proteo", "G4 T100", 10_000],
  ["fanuc", "G20 G4 X1.5", 1500],
  ["fanuc", "G4 P250", 250],
  ["fanuc", "G4", 0],
  ["centroid", "G4 P2", 2000],
] as const)("%s's %s waits %d ms", (dialect, text, durationMs) => {
  expect(run(dialect, text)).toEqual([{ kind: "dwell", line: 1, durationMs }]);
});

test("outputs go on before the move and off after it, and the handshake comes last", () => {
  const kinds = run("fanuc", "M0 X1 M3;M5 X2 M1").map(({ kind }) => kind);
  expect(kinds).toEqual(["outputs", "segment", "synchronise", "segment", "outputs", "synchronise"]);
  expect(run("fanuc", "M3")).toEqual([{ kind: "outputs", line: 1, changes: [{ pin: 16, level: true }] }]);
});

test("S and T reach their registers only once the path before them is travelled", () => {
  const seen: string[] = [];
  run("fanuc", "X1;S1200;T7;X2", {
    watch: ({ kind }, _, registers) => seen.push(`${kind} ${registers[4]} ${registers[5]}`),
  });
  expect(seen).toEqual(["segment 0 0", "settle 0 0", "settle 1200 0", "segment 1200 7"]);
});

test("an axis that was moved during a wait is taken where it is", () => {
  const watch: Setup["watch"] = ({ kind }, position) => kind === "synchronise" && position.fill(50, 1, 2);
  expect(ends("fanuc", "X1;M0;G91 X1", { watch })).toBe("1,0,0 2,50,0");
});

test("a wait beside the path is not taken for a move by something else", () => {
  const contour = (wait: string) => `D1 G41 G1 F99 X10\nX20\n${wait}\nG91 X10\nG40\n${wait}\nY-10`;
  expect(ends("proteo", contour("M3"))).toBe(ends("proteo", contour("")));
});

test("a mirror keeps the tool on the same side of the part", () => {
  const path = "G41 D1 G1 F99 X10;X20";
  expect(ends("fanuc", path)).toMatch(/ 20,5,0$/);
  expect(ends("fanuc", `G51 X0 Y0 I-1.;${path}`)).toMatch(/ -20,5,0$/);
  expect(ends("fanuc", path.replace("G41", "G42"))).toMatch(/ 20,-5,0$/);
});

test("a rotation's rounding never moves an axis that is not there", () => {
  expect(segments("proteo", "G5 A180\nX10", { axes: ["X"] })[0].to).toEqual([-10, 0, 0, 0]);
});
