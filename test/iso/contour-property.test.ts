// Random contours of lines and arcs: the tool's path is unbroken and keeps its radius from them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { IsoError, type Segment } from "../../spc200/iso/action.ts";
import { distanceMm, Path, pointAt, segmentsOf } from "./contour-paths.ts";

const RUNS = { seed: 41, numRuns: 400 };
const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: min * 100, max: max * 100 })).map((n) => n / 100);
const corners = fc.array(
  fc.record({
    radiusMm: between(20, 60),
    bulgeDeg: fc.oneof(fc.constant(0), between(5, 40), between(-40, -5)),
  }),
  { minLength: 4, maxLength: 9 },
);
type Corners = { radiusMm: number; bulgeDeg: number }[];

/** Three quarters of a star about the origin, starting from 50,0. */
function star(path: Path, spikes: Corners, atCorner: () => void = () => {}): Path {
  let [x, y] = [50, 0];
  spikes.forEach(({ radiusMm, bulgeDeg }, i) => {
    const angle = (1.5 * Math.PI * (i + 1)) / spikes.length;
    const [nextX, nextY] = [radiusMm * Math.cos(angle), radiusMm * Math.sin(angle)];
    const lean = 0.5 / Math.tan((bulgeDeg * Math.PI) / 360);
    if (i > 0) atCorner();
    if (bulgeDeg === 0) path.to(nextX, nextY);
    else path.around((x + nextX) / 2 - lean * (nextY - y), (y + nextY) / 2 + lean * (nextX - x), bulgeDeg);
    [x, y] = [nextX, nextY];
  });
  return path;
}

function shapedIfItFits(path: Path): Segment[] | undefined {
  try {
    return segmentsOf(path.shaped());
  } catch (error) {
    if (error instanceof IsoError && /too large|does not fit/.test(error.message)) return undefined;
    throw error;
  }
}

test.each([
  ["arc", 1.0002],
  ["point", 1.5],
])("with outside corners by %s, the tool stays between 1 and %d radii from the contour", (outside, most) => {
  let fitted = 0;
  const property = fc.property(
    corners,
    between(0.5, 8),
    fc.constantFrom("left", "right"),
    (spikes, radiusMm, side) => {
      const path = star(new Path(50, 0).to(50, -1).tool(side, radiusMm, outside).to(50, 0), spikes);
      const walls = segmentsOf(path.raw).slice(2);
      const course = shapedIfItFits(path)?.filter(({ line }) => line > 3);
      if (!course) return;
      fitted++;
      const points = course.flatMap((segment) => [0, 0.25, 0.5, 0.75, 1].map((at) => pointAt(segment, at)));
      const radii = points.map(
        (point) => Math.min(...walls.map((wall) => distanceMm(point, wall))) / radiusMm,
      );
      expect(Math.min(...radii)).toBeGreaterThan(1 - 1e-6);
      expect(Math.max(...radii)).toBeLessThan(most);
    },
  );
  fc.assert(property, RUNS);
  expect(fitted).toBeGreaterThan(0.7 * RUNS.numRuns);
});

test("rounds of the radius asked for leave no corner", () => {
  const heading = (segment: Segment, share: number) => {
    const [a, b] = [pointAt(segment, share - 1e-3), pointAt(segment, share + 1e-3)];
    return Math.atan2(b[1] - a[1], b[0] - a[0]);
  };
  let fitted = 0;
  const property = fc.property(corners, between(0.5, 4), (spikes, sizeMm) => {
    const path = new Path(50, 0);
    const course = shapedIfItFits(star(path, spikes, () => path.round(sizeMm)));
    if (!course) return;
    fitted++;
    for (let i = 1; i < course.length; i++) {
      const { arc, from, line } = course[i];
      expect(Math.cos(heading(course[i - 1], 1) - heading(course[i], 0))).toBeCloseTo(1, 9);
      if (line % 2 === 1) continue;
      expect(arc && Math.hypot(from[0] - arc.centre[0], from[1] - arc.centre[1])).toBeCloseTo(sizeMm, 6);
    }
  });
  fc.assert(property, RUNS);
  expect(fitted).toBeGreaterThan(0.7 * RUNS.numRuns);
});
