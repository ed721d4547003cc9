// The estimator, held against the plant's true state.
import { describe, expect, test } from "vitest";
import { Draws } from "../../bench/motion/plants/draws.ts";
import { idealMeasurements } from "../../bench/motion/plants/ideal-measurements.ts";
import { standardPlant } from "../../bench/motion/plants/matrix.ts";
import { mpyeValve } from "../../io/simulated/conditions.ts";
import { Covariance } from "../../spc200/motion/estimation/covariance.ts";
import { STATES } from "../../spc200/motion/estimation/states.ts";
import { order, Rig } from "./rig.ts";

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

function identified(axis = {}, plant = {}) {
  const rig = new Rig(axis, plant);
  const spec = { ...standardPlant("built-in"), settings: rig.settings, truth: rig.cylinder.parameters };
  rig.servo.setMeasurements(idealMeasurements(spec));
  rig.run(1);
  return rig;
}

test("the covariance's written-out products give what the full matrices of a Kalman filter give", () => {
  const draws = new Draws(1);
  const square = (cell) =>
    Array.from({ length: STATES }, (_, i) => Array.from({ length: STATES }, (_, j) => cell(i, j)));
  const times = (a, b) => square((i, j) => a[i].reduce((sum, value, k) => sum + value * b[k][j], 0));
  const turned = (a) => square((i, j) => a[j][i]);
  const root = square(() => draws.between(-1, 1));
  const before = times(root, turned(root));
  const covariance = new Covariance();
  covariance.cells.set(before.flat());
  covariance.added.fill(0.1);
  covariance.measurementVariance = 2;
  for (const name of Object.keys(covariance.slopes)) covariance.slopes[name] = draws.between(-1, 1);
  const unit = new Float64Array(square((i, j) => Number(i === j)).flat());
  covariance.slopes.apply(unit, STATES, STATES, 1);
  const step = square((i, j) => unit[i * STATES + j]);
  const moved = times(times(step, before), turned(step));
  const predicted = square((i, j) => moved[i][j] + (i === j ? 0.1 : 0));
  const corrected = square(
    (i, j) => predicted[i][j] - (predicted[i][0] * predicted[0][j]) / (predicted[0][0] + 2),
  );

  covariance.predict();
  covariance.correct();
  expect([...covariance.cells]).toEqual(corrected.flat().map((cell) => expect.closeTo(cell, 9)));
});

describe("with 0.1 mm of noise", () => {
  const noisy = () => identified({ toleranceMm: 0.5 }, { noiseMm: 0.1 });

  test("a standing piston's place is known to a quarter of the noise, and its speed reads under 4 mm/s", () => {
    const rig = noisy();
    const errorsMm = [];
    rig.run(2, () => {
      errorsMm.push(rig.servo.positionMm - rig.trueMm);
      expect(Math.abs(rig.servo.speedMmS)).toBeLessThan(4);
    });
    expect(rms(errorsMm)).toBeLessThan(0.025);
  });

  test("a moving piston's place is known better than the noise, and its speed to 2 %", () => {
    const rig = noisy();
    const [errorsMm, errorsMmS] = [[], []];
    rig.servo.move(order(450, { speedMmS: 500 }));
    rig.run(rig.servo.plannedS, () => {
      errorsMm.push(rig.servo.positionMm - rig.trueMm);
      errorsMmS.push(rig.servo.estimate.now.speedMmS - rig.cylinder.speedMmS);
    });
    expect(rms(errorsMm)).toBeLessThan(0.07);
    expect(rms(errorsMmS)).toBeLessThan(10);
  });
});

test("the prediction is where the piston will be when a command takes effect", () => {
  const rig = identified({}, { tubeLengthM: 2 });
  const [trueMm, aheadMm] = [[], []];
  rig.servo.move(order(450));
  rig.run(rig.servo.plannedS - 0.02, () => {
    trueMm.push(rig.trueMm);
    aheadMm.push(rig.servo.estimate.ahead.positionMm);
  });
  const scans = 1000 * rig.servo.estimate.leadS;
  const [whole, part] = [Math.floor(scans), scans % 1];
  const errorsMm = aheadMm
    .slice(0, -whole - 1)
    .map((mm, i) => mm - (1 - part) * trueMm[i + whole] - part * trueMm[i + whole + 1]);
  expect(scans).toBeGreaterThan(8);
  expect(rms(errorsMm)).toBeLessThan(0.15);
});

test.each([
  [15, 5],
  [10, 7.5],
  [5, 10],
  [5, 15],
])(
  "a load that goes from %i to %f kg is known to a quarter by the middle of its first move",
  (fromKg, toKg) => {
    const rig = identified({ massKg: fromKg });
    rig.cylinder.parameters.massKg = toKg;
    rig.servo.move(order(450));
    rig.run(rig.servo.plannedS / 2);
    expect(Math.abs(Math.log((rig.servo.estimate.loadFactor * fromKg) / toKg))).toBeLessThan(Math.log(1.25));
    rig.run(1.5, () => expect(rig.trueMm).toBeLessThan(451));
    expect(Math.abs(rig.trueMm - 450)).toBeLessThan(0.2);
  },
);

test("the estimate stays with the sensor when the piston strikes something that the model knows nothing of", () => {
  const rig = identified();
  rig.cylinder.obstacleMm = 300;
  rig.servo.move(order(450));
  while (rig.trueMm < 300) rig.run(0.001);
  rig.run(0.008);
  rig.run(0.2, () => expect(Math.abs(rig.servo.positionMm - 300)).toBeLessThan(0.2));
  expect(Math.abs(rig.servo.speedMmS)).toBeLessThan(4);
});

describe("at rest", () => {
  test.each([0.25, -0.25])(
    "a valve whose centre has shifted by %f V makes the piston slip at first, and then no more",
    (shiftVolts) => {
      const rig = identified({}, mpyeValve("current", 350));
      rig.cylinder.parameters.offsetVolts += shiftVolts;
      const slips = [0, 0, 0].map(() => {
        let [count, rested] = [0, false];
        rig.run(10, () => {
          if (rested && !rig.servo.resting) count++;
          rested = rig.servo.resting;
        });
        return count;
      });
      expect(Math.sign(rig.servo.estimate.driftOpening)).toBe(-Math.sign(shiftVolts));
      expect(slips[0]).toBeGreaterThan(0);
      expect(slips[2]).toBe(0);
    },
  );

  test("a piston that stands between its moves does not seem to gain friction", () => {
    const rig = identified({ massKg: 3 });
    for (let move = 0; move < 50; move++) rig.move(order(move % 2 ? 100 : 130), 2);
    expect(Math.abs(rig.servo.estimate.frictionFactor - 1)).toBeLessThan(0.15);
  });
});
