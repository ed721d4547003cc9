// Profiles: their durations, their limits, and that their derivatives belong together.
import fc from "fast-check";
import { expect, it } from "vitest";
import { MotionProfile } from "../../spc200/motion/trajectory/profile.ts";
import { Reference } from "../../spc200/motion/trajectory/reference.ts";
import { order } from "./rig.ts";

const UNLIMITED = { speedLimitMmS: 1e9, accelLimitMmS2: 1e9, decelLimitMmS2: 1e9, jerkLimitMmS3: 1e12 };
const LIMITED = {
  speedLimitMmS: 1500,
  accelLimitMmS2: 15_000,
  decelLimitMmS2: 15_000,
  jerkLimitMmS3: 400_000,
};

function trace(startMm, move, limits) {
  const profile = new MotionProfile();
  const reference = new Reference();
  Object.assign(profile, { startMm, endMm: move.targetMm }).plan(move, limits);
  const stepS = profile.durationS / 4000;
  const points = Array.from({ length: 4002 }, (_, index) => {
    profile.elapsedS = index * stepS;
    profile.sample(reference);
    return { ...reference };
  });
  const peak = (name) => Math.max(...points.map((point) => Math.abs(point[name])));
  return { durationS: profile.durationS, stepS, points, peak };
}

it("a trapezoid takes distance / speed plus half of each ramp", () => {
  expect(trace(0, order(400, { decelMmS2: 2500 }), UNLIMITED).durationS).toBeCloseTo(0.4 + 0.1 + 0.2, 6);
});

it("a short move is a triangle", () => {
  expect(trace(50, order(0), UNLIMITED).durationS).toBeCloseTo(2 * Math.sqrt(50 / 5000), 6);
});

it("a sine ramp takes the same time at twice the peak", () => {
  const sine = trace(0, order(400, { shape: "sine" }), UNLIMITED);
  expect(sine.durationS).toBeCloseTo(0.6, 6);
  expect(sine.peak("accelMmS2")).toBeCloseTo(10_000, 0);
  expect(trace(0, order(400, { shape: "sine" }), LIMITED).durationS).toBe(
    trace(0, order(400), LIMITED).durationS,
  );
});

it("a jerk limit adds the time of one edge", () => {
  expect(trace(0, order(400), LIMITED).durationS).toBeCloseTo(0.6 + ((Math.PI / 2) * 5000) / 400_000, 6);
});

it("a move of length zero takes no time", () => {
  const { durationS, points } = trace(7, order(7), LIMITED);
  expect(durationS).toBe(0);
  expect(points[0]).toMatchObject({ positionMm: 7, speedMmS: 0, standing: true });
});

it("every profile is continuous, keeps its limits and ends on its target", () => {
  const moves = fc.record({
    targetMm: fc.integer({ min: 1, max: 50_000 }).map((hundredths) => hundredths / 100),
    shape: fc.constantFrom("fastest", "trapezoid", "sine"),
    speedMmS: fc.integer({ min: 100, max: 3000 }),
    accelMmS2: fc.integer({ min: 500, max: 30_000 }),
    decelMmS2: fc.integer({ min: 500, max: 30_000 }),
  });
  fc.assert(
    fc.property(fc.constantFrom(0, 500.01), moves, (startMm, move) => {
      const { points, stepS, peak } = trace(startMm, move, LIMITED);
      const orderedMmS2 = Math.max(move.accelMmS2, move.decelMmS2) * (move.shape === "sine" ? 2 : 1);
      expect(peak("speedMmS")).toBeLessThan(Math.min(move.speedMmS, 1500) * 1.0001);
      expect(peak("accelMmS2")).toBeLessThan(Math.min(orderedMmS2, 15_000) * 1.0001);
      expect(peak("jerkMmS3")).toBeLessThan(400_000 * 1.0001);
      expect(points[0].positionMm).toBeCloseTo(startMm, 9);
      expect(points.at(-1).positionMm).toBe(move.targetMm);
      for (const [value, rate] of [
        ["positionMm", "speedMmS"],
        ["speedMmS", "accelMmS2"],
      ]) {
        const gaps = points
          .slice(1)
          .map(
            (to, index) => (to[value] - points[index][value]) / stepS - (to[rate] + points[index][rate]) / 2,
          );
        expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(0.1 * peak(rate));
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
