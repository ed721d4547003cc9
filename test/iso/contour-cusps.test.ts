// Cusps, where a contour turns back along its own tangent, written with rounded numbers.
import fc from "fast-check";
import { expect, test } from "vitest";
import { rounded, segments } from "./codes-run.ts";
import { distanceMm, pointAt } from "./contour-paths.ts";

const withTool = (radiusMm: number) => ({ tools: { 1: { radiusMm, lengthMm: 0 } } });

test.each([0, 0.001, -0.001, 0.01, -0.01])(
  "the tool stops short of a cusp whose centre is %d mm off",
  (offMm) => {
    const arc = `G2 X${200 + offMm} Y160. I${offMm} J-20.`;
    const text = `G0 X280. Y197.\nG41 D1 G1 X270. Y200. F3000.\nX200.\n${arc}\nG40 G1 X190. Y150.`;
    const course = segments("fanuc", text, withTool(3)).filter(({ line }) => line === 3 || line === 4);
    // The circle of radius 20 + 3 cuts the line 17 above its centre at √240.
    expect(course.map(({ to }) => rounded(to))).toEqual([
      [expect.closeTo(200 + offMm + Math.sqrt(240), 2), 197, 0],
      [expect.closeTo(200 + offMm, 2), 157, 0],
    ]);
    expect(course[1].arc?.centre).toEqual([expect.closeTo(200 + offMm, 3), expect.closeTo(180, 3)]);
  },
);

test.each([0, 0.01, -0.01])("a cusp %d mm off, after a move too short for the tool, is refused", (offMm) => {
  const text = `G0 X280. Y197.\nG41 D1 G1 X270. Y200. F3000.\nX200.01\nX200.\nG2 X200. Y160. I${offMm} J-20.`;
  expect(() => segments("fanuc", text, withTool(3))).toThrow(/too large/);
});

test.each([0, 0.03, -0.03])("a cusp %d mm off does not hide a neck behind it", (offMm) => {
  const cusp = `X200.\nG2 X220. Y180. I${offMm} J-20.\nG1 X240.\nX250. Y196.\nX260. Y180.`;
  const text = `G0 X280. Y197.\nG41 D1 G1 X270. Y200. F3000.\n${cusp}`;
  expect(() => segments("fanuc", text, withTool(3))).toThrow(/too large for the gap/);
});

test.each(["X201. Y160. I1. J-20.", "X203. Y159.776 I3. J-20.", "X200. Y160.1 R-20."])(
  "a cusp that overlaps by more than rounding explains, G2 %s, is refused",
  (words) => {
    const text = `G0 X280. Y197.\nG41 D1 G1 X270. Y200. F3000.\nX200.\nG2 ${words}`;
    expect(() => segments("fanuc", text, withTool(3))).toThrow(/turns back across line 3, by 0\.\d+ mm/);
  },
);

test("G7 rounds a cusp alike when its centre is 0.01 mm off", () => {
  for (const offMm of [0, 0.01, -0.01]) {
    const text = `G0 X270 Y200\nG1 X200 F3000\nG7 B3\nG2 X${200 + offMm} Y160 I${offMm} J-20`;
    expect(rounded(segments("proteo", text)[1].to)[0]).toBeCloseTo(200 + offMm + Math.sqrt(240), 2);
  }
});

const between = (min: number, max: number) => fc.noBias(fc.double({ min, max, noNaN: true }));
const cusps = fc.record({
  /** The radii of the two moves, signed by the side that they curve to. 0 is a line. */
  radiiMm: fc.constantFrom([0, 20], [20, 0], [20, -30], [-15, 15], [15, 90], [90, 15], [0, 55], [55, 0]),
  mirror: fc.constantFrom(1, -1),
  code: fc.constantFrom("G41", "G42"),
  toolMm: between(0.5, 3),
  turnRad: between(0, 2 * Math.PI),
  tip: fc.tuple(between(100, 101), between(100, 101)),
  decimals: fc.constantFrom(2, 3, 9),
});

test("at random rounded cusps of lines and arcs, the tool keeps its radius from both", () => {
  const property = fc.property(cusps, ({ radiiMm, mirror, code, toolMm, turnRad, tip, decimals }) => {
    const place = ([u, v]: number[]) => [
      tip[0] + u * Math.cos(turnRad) - mirror * v * Math.sin(turnRad),
      tip[1] + u * Math.sin(turnRad) + mirror * v * Math.cos(turnRad),
    ];
    const words = (letters: string, values: number[]) =>
      values.map((value, axis) => letters[axis] + value.toFixed(decimals)).join(" ");
    // Each leaves the tip along u, and is 35 mm long.
    const [first, second] = radiiMm.map((radiusMm) => ({
      radiusMm,
      centre: place([0, radiusMm]),
      end: place(
        radiusMm ? [radiusMm * Math.sin(35 / radiusMm), radiusMm * (1 - Math.cos(35 / radiusMm))] : [35, 0],
      ),
    }));
    const move = ({ radiusMm, centre }: typeof first, from: number[], to: number[], sense: number) =>
      radiusMm
        ? `G${sense * mirror * radiusMm > 0 ? 3 : 2} ${words("XY", to)} ${words("IJ", [centre[0] - from[0], centre[1] - from[1]])}`
        : `G1 ${words("XY", to)}`;
    const contour = [move(first, first.end, tip, -1), move(second, tip, second.end, 1)].join("\n");
    const [walls, course] = ["G40", code].map((side) =>
      segments("fanuc", `${side} D1 G1 F600 ${words("XY", first.end)}\n${contour}`, withTool(toolMm)).filter(
        ({ line }) => line > 1,
      ),
    );
    const clearancesMm = course
      .flatMap((segment) => [0, 0.25, 0.5, 0.75, 1].map((share) => pointAt(segment, share)))
      .map((point) => Math.min(...walls.map((wall) => distanceMm(point, wall))));
    expect(Math.min(...clearancesMm)).toBeGreaterThan(toolMm - 0.001);
    expect(Math.max(...clearancesMm)).toBeLessThan(toolMm + 0.001);
  });
  fc.assert(property, { seed: 41, numRuns: 200 });
});
