// The planner and the follower, judged on the setpoints that they give the axes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Follower } from "../../spc200/iso/path/follower.ts";
import { beyondLimits, coordinateAt, lengthOf } from "../../spc200/iso/path/geometry.ts";
import { Planner } from "../../spc200/iso/path/planner.ts";

const LIMITS = {
  speedsMmS: [1000, 400, 150, 0],
  accelsMmS2: [5000, 2000, 800, 0],
  smoothingS: 0.03,
  followMm: 0.1,
  blendMm: 0.5,
};
const START = [0, 0, 0, 0];
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((value) => value / 1000);
const step = fc.record({
  scale: fc.constantFrom(0.01, 0.1, 1, 10, 60),
  offset: fc.tuple(between(-1, 1), between(-1, 1), fc.oneof(fc.constant(0), between(-1, 1))),
  sweepRad: fc.oneof(fc.constant(0), between(-7, 7)),
  plane: fc.constantFrom([0, 1], [2, 0], [1, 2]),
  speedMmS: fc.constantFrom(50, 300, Number.POSITIVE_INFINITY),
  corner: fc.constantFrom("exact", "follow", "blend", "blend"),
});

/** For an arc, the offset leads to its centre. */
function segmentsOf(steps) {
  let from = START;
  return steps.map(({ scale, offset, sweepRad = 0, plane, speedMmS, corner }, index) => {
    const to = from.map((mm, axis) => mm + scale * (offset[axis] ?? 0));
    const segment = { kind: "segment", line: index + 1, from, to, speedMmS, corner };
    if (sweepRad !== 0) {
      const [a, b] = plane;
      const centre = [to[a], to[b]];
      const [u, v] = [from[a] - centre[0], from[b] - centre[1]];
      to[a] += u * Math.cos(sweepRad) - v * Math.sin(sweepRad);
      to[b] += u * Math.sin(sweepRad) + v * Math.cos(sweepRad);
      segment.arc = { plane, centre, sweepRad };
    }
    from = to;
    return segment;
  });
}

/** The setpoints' positions, every millisecond. */
function travel(segments, onSample = () => {}) {
  const planner = new Planner(LIMITS);
  for (const segment of segments) planner.add(segment);
  while (!planner.brakeInTime(3));
  const follower = new Follower(planner);
  const points = [START];
  while (follower.index < planner.table.count) {
    follower.begin(points.at(-1));
    while (!follower.setpoints[0].finished) {
      follower.stepS = 0.001;
      follower.advance();
      points.push(follower.setpoints.map(({ positionMm }) => positionMm));
      onSample(follower.setpoints);
    }
    follower.pass();
  }
  return points;
}

function expectWithinLimits(segments) {
  const shares = { speed: 0, accel: 0, stated: 0 };
  const points = travel(segments, (setpoints) => {
    for (let axis = 0; axis < 3; axis++)
      shares.stated = Math.max(shares.stated, Math.abs(setpoints[axis].accelMmS2) / LIMITS.accelsMmS2[axis]);
  });
  for (let i = 2; i < points.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const [a, b, c] = [points[i - 2][axis], points[i - 1][axis], points[i][axis]];
      shares.speed = Math.max(shares.speed, (1e3 * Math.abs(c - b)) / LIMITS.speedsMmS[axis]);
      shares.accel = Math.max(shares.accel, (1e6 * Math.abs(c - 2 * b + a)) / LIMITS.accelsMmS2[axis]);
    }
  }
  for (const share of Object.values(shares)) expect(share).toBeLessThan(1.001);
  for (let axis = 0; axis < 3; axis++) expect(points.at(-1)[axis]).toBeCloseTo(segments.at(-1).to[axis], 4);
  return points;
}

test("a planned path is continuous, keeps each axis's speed and acceleration, and ends on its end", () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 14 }), (steps) => {
      expectWithinLimits(segmentsOf(steps));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a curve made of a thousand tiny lines keeps them too, without stopping at each", () => {
  const turn = (index) => [Math.cos(index / 100), Math.sin(index / 100)];
  const steps = Array.from({ length: 1000 }, (_, index) => ({
    scale: 0.2,
    offset: turn(index),
    speedMmS: 50,
    corner: "blend",
  }));
  expect(expectWithinLimits(segmentsOf(steps)).length).toBeLessThan(4150);
});

test.each([
  ["exact", 1e-9],
  ["follow", 0.1],
  ["blend", 0.5],
])("a corner that is %s is passed within %f mm", (corner, widestMm) => {
  const legs = [
    [1, 0],
    [0, 1],
  ].map((offset) => ({ scale: 50, offset, speedMmS: 300, corner }));
  const nearestMm = Math.min(...travel(segmentsOf(legs)).map(([x, y]) => Math.hypot(x - 50, y)));
  expect(nearestMm).toBeLessThanOrEqual(widestMm);
});

test("a helix runs at its feed", () => {
  const [helix] = segmentsOf([
    { scale: 30, offset: [1, 0, 1], sweepRad: 6, plane: [0, 1], speedMmS: 50, corner: "exact" },
  ]);
  expect(lengthOf(helix)).toBeCloseTo(Math.hypot(180, 30));
  const speeds = [];
  travel([helix], (setpoints) => speeds.push(Math.hypot(...setpoints.map(({ speedMmS }) => speedMmS))));
  expect(speeds[speeds.length >> 1]).toBeCloseTo(50, 1);
});

test("an arc is beyond the limits exactly when one of its points is", () => {
  fc.assert(
    fc.property(step, between(1, 90), (drawn, limitMm) => {
      const [segment] = segmentsOf([{ ...drawn, scale: 40 }]);
      for (let axis = 0; axis < 3; axis++) {
        const along = Array.from({ length: 501 }, (_, i) => Math.abs(coordinateAt(segment, axis, i / 500)));
        const excessMm = Math.max(...along) - limitMm;
        if (Math.abs(excessMm) > 0.01)
          expect(beyondLimits(segment, axis, [-limitMm, limitMm]) !== undefined).toBe(excessMm > 0);
      }
    }),
    { seed: 2, numRuns: 300 },
  );
});
