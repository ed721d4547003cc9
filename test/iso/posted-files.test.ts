// What CAM posts write: their frames and headers, and dwells in another control's unit.
import { describe, expect, test } from "vitest";
import { readPrograms } from "../../spc200/language/read/read-programs.ts";
import { only } from "../language/reading.ts";
import { ends, run, SETTINGS } from "./codes-run.ts";

/** With those of the dry run. Each as "severity line:column message". */
function messages(dialect, text, changes = {}) {
  const axis = { limitsMm: [-1000, 1000] };
  const context = { mode: "start-stop", tasks: {}, positions: [], axes: { X: axis, Y: axis, Z: axis } };
  const sources = [{ number: 1, file: "a.nc", text, dialect }];
  return readPrograms(sources, { ...context, iso: { ...SETTINGS, ...changes } }).diagnostics.map(
    ({ severity, line, column, message }) => `${severity} ${line}:${column} ${message}`,
  );
}

describe("a post's frame", () => {
  test("loads for Centroid, and G28 goes to the reference point", () => {
    const text =
      "%\nO01234\n; bead\n(T1 D=4.; flat)\nN10 G90 G17\nG0 X[(1+1)*50] Y100 (in)\nG28 G91 X0 Y0\nM30\n%\n";
    expect(messages("centroid", text)).toEqual([]);
    expect(ends("centroid", text)).toBe("100,100,0 100,100,0 500,400,0");
  });

  test("holds one Centroid program", () => {
    expect(messages("centroid", "O1\nX1\nM30\nO2\nX2\nM30\n")).toEqual(
      only(/^error 4:1 .*holds one program/),
    );
  });

  test.each(["%1234\nO1234", "O1234\n%1234", "% 1 (part)"])("may begin with %j", (head) => {
    const text = `${head}\nG0 X5.\nM30\n%\n`;
    expect([messages("fanuc", text), ends("fanuc", text)]).toEqual([[], "5,0,0"]);
  });
});

describe.each(["fanuc", "centroid"] as const)("a header in %s", (dialect) => {
  test("may have G91.1, which leaves G90 in force", () => {
    const text = "G90 G94 G91.1 G40 G49 G17\nG0 X100.\nG2 X120. I10. F1200.";
    expect([messages(dialect, text), ends(dialect, text)]).toEqual([[], "100,0,0 120,0,0"]);
  });

  test("may not have G90.1", () => {
    expect(messages(dialect, "G90.1")).toEqual(only(/^error 1:1 G90.1 is refused: Absolute arc centres/));
  });

  test.each(["G64 P0.05", "G64 P0.05 Q0.02 G1 X5. F100."])(
    "may have %j, and is told what counts",
    (block) => {
      expect(messages(dialect, block)).toEqual(only(/^warning 1:5 .*P0.05.*0.5 mm.*iso.blendMm/));
      expect(run(dialect, `G61\n${block}\nG1 X9. F100.`).at(-1)).toMatchObject({ corner: "blend" });
    },
  );

  test("may not give G61 a tolerance", () => {
    expect(messages(dialect, "G61 P0.05")).toEqual(only(/^error .*Nothing in this block uses P0.05/));
  });
});

describe("a dwell", () => {
  test.each([
    ["fanuc", "G4 P1.5", /^error 1:4 G4 P1.5 waits 1.5 ms.*G4 X1.5 or G4 P1500/],
    ["fanuc", "G04 P2.00000", /^error .*G4 X2.0 or G4 P2000/],
    ["fanuc", "G4 P500.", /^warning .*waits 500 ms.*G4 X0.5/],
    ["fanuc", "G4 P3", /^warning .*waits 3 ms.*G4 X3.0 or G4 P3000/],
    ["fanuc", "#1=1.5\nG4 P#1\nM99", /^warning 2:4 .*waits 1.5 ms/],
    ["fanuc", "G4 X1500", /^warning .*25 minutes.*G4 X1.5/],
    ["fanuc", "G4 X2", /^warning .*waits 2 ms.*G4 X2.0/, { fanucIntegers: "um" }],
    ["fanuc", "G4 F2.", /^warning 1:4 G4 F2 does not wait: F is the feed.*X in s or P in ms/],
    ["fanuc", "G4 S2", /^warning 1:4 G4 S2 does not wait/],
    ["centroid", "G4 P4000", /^warning 1:4 .*67 minutes.*G4 P4.0;.*G4 P4000.0/],
    ["centroid", "#1=4000\nG4 P#1", /^warning 2:4 .*67 minutes/],
    ["proteo", "G4 F500", /^warning .*G4 F0.5/],
    ["proteo", "G4 T1.5", /^warning .*waits 150 ms.*G4 X1.5 or G4 T15/],
  ])("in %s, %j, is told its unit", (dialect, text, message, changes = {}) => {
    expect(messages(dialect, text, changes)).toEqual(only(message));
  });

  test.each([
    ["fanuc", "G4 P0.\nG4 P10\nG4 P400000\nG4 X0.002\nG4 X2\nG4 X1500.\n#1=1000/3\nG4 P#1"],
    ["fanuc", "G4 X1500", { fanucIntegers: "um" }],
    ["centroid", "G4 P0.001\nG4 P99\nG4 P4000.\n#1=600\nG4 P#1"],
    ["fanuc", "G4\nG4 P500 F100. S2"],
    ["proteo", "G4 T5\nG4 T100\nG4 U60"],
  ])("in %s, %j, draws no message", (dialect, text, changes = {}) => {
    expect(messages(dialect, text, changes)).toEqual([]);
  });
});
