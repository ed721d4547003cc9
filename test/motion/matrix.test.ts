import { describe, expect, test } from "vitest";
import { nominalS } from "../../bench/motion/moves.ts";
import {
  drawPlant,
  PHYSICS,
  physicsOf,
  SETS,
  standardPlant,
  VALVE_CURVES,
} from "../../bench/motion/plants/matrix.ts";
import { ThermalCylinder } from "../../bench/motion/plants/thermal-cylinder.ts";
import * as targets from "../../bench/motion/report/targets.ts";
import { summarise } from "../../bench/motion/summary.ts";
import { runTrial } from "../../bench/motion/trial.ts";

describe.each(PHYSICS)("on the %s physics", (physics) => {
  test("a slice of the matrix meets each target figure", { timeout: 60_000 }, () => {
    // Each plant meets one of the two physics here, and both in `bench:motion`.
    const seeds = SETS.tuning.filter((seed) => physicsOf(seed) === physics);
    const trials = seeds.map((seed) => runTrial(drawPlant(seed, physics), { moves: 20 }));
    expect(trials.flatMap((trial) => trial.identificationFailure ?? [])).toEqual([]);
    const summary = summarise(trials.flatMap((trial) => trial.records));
    expect(trials.flatMap((trial) => trial.records).length).toBeGreaterThanOrEqual(20);
    const missed = targets.MATRIX_FIGURES.filter((figure) => !targets.meets(figure, summary));
    expect(missed.map((figure) => `${figure.name}: ${figure.show(figure.value(summary))}`)).toEqual([]);
  });

  test("95 % of moves meet a tolerance of 0.05 mm", () => {
    const { spec, options } = targets.fineToleranceJob(physics, 40);
    expect(summarise(runTrial(spec, options).records, 0.05).donePercent).toBeGreaterThanOrEqual(95);
  });
});

test.each(VALVE_CURVES.flatMap((curve) => PHYSICS.map((physics) => [curve, physics])))(
  "G00 takes the standard axis over 400 mm in 0.55 s: %s curve, %s physics",
  (curve, physics) => {
    const { spec, options } = targets.longMoveJob(physics, 2, curve);
    const records = runTrial(spec, options).records.slice(1);
    expect(summarise(records).donePercent).toBe(100);
    expect(Math.max(...records.map((record) => record.durationS))).toBeLessThanOrEqual(0.55);
  },
);

describe("adaptation", () => {
  const learned = (drift, moves = 120) => {
    let last = { centreVolts: 0, frictionFactor: 1 };
    runTrial(standardPlant("built-in"), {
      moves,
      watchS: 0.2,
      drift,
      onScan: (rig) => {
        last = rig.axis.servo.estimate;
      },
    });
    return last;
  };

  test("follows a drift of the valve's centre and of friction, either way", () => {
    const steady = learned(undefined);
    const up = learned({ centreVolts: 0.15, frictionFactor: 1.6 });
    const down = learned({ centreVolts: -0.15, frictionFactor: 0.6 });
    expect(Math.abs(steady.centreVolts)).toBeLessThan(0.03);
    expect(up.centreVolts).toBeGreaterThan(0.08);
    expect(down.centreVolts).toBeLessThan(-0.08);
    expect(up.frictionFactor / steady.frictionFactor).toBeGreaterThan(1.3);
    expect(down.frictionFactor / steady.frictionFactor).toBeLessThan(0.8);
  });

  test("stays within its bounds", () => {
    const { centreVolts, frictionFactor } = learned({ centreVolts: 0.6, frictionFactor: 3.5 }, 200);
    expect(centreVolts).toBeGreaterThan(0.2);
    expect(centreVolts).toBeLessThanOrEqual(0.25);
    expect(frictionFactor).toBeLessThanOrEqual(2);
  });
});

describe("the benchmark", () => {
  test.each(Object.entries(SETS))("spans the ranges with its %s set", (_, seeds) => {
    const span = (value) => {
      const values = seeds.map((seed) => value(drawPlant(seed).truth));
      return [Math.min(...values), Math.max(...values)].map((end) => Number(end.toFixed(6)));
    };
    expect(span((truth) => truth.boreMm)).toEqual([25, 40]);
    expect(span((truth) => truth.strokeMm)).toEqual([200, 1250]);
    expect(span((truth) => truth.overlapVolts)).toEqual([0.15, 0.5]);
    expect(span((truth) => truth.supplyBar)).toEqual([5, 7]);
    expect(span((truth) => truth.angleDeg)).toEqual([0, 90]);
  });

  test("times a move by its order, and only within the axis's ability", () => {
    const order = { targetMm: 0, shape: "trapezoid", speedMmS: 500, accelMmS2: 2000, decelMmS2: 2000 };
    const ability = { speedLimitMmS: 1000, accelLimitMmS2: 3000, decelLimitMmS2: 3000 };
    expect(nominalS(order, 250, ability)).toBeCloseTo(0.75);
    expect(nominalS(order, 20, ability)).toBeCloseTo(0.2);
    expect(nominalS({ ...order, shape: "sine" }, 250, ability)).toBeUndefined();
  });

  test("counts the moves of a valve that stays shut as faults", () => {
    const spec = drawPlant(1);
    const shut = { ...spec, truth: { ...spec.truth, conductanceM3SPa: 0 } };
    const { records } = runTrial(shut, { moves: 2, watchS: 0.1, identify: false });
    expect(summarise(records)).toMatchObject({ faults: 2, donePercent: 0, stayedPercent: 0 });
  });

  test("has a thermal plant whose path does not depend on the integration step", () => {
    const [coarse, fine] = [undefined, 0.00001].map((stepS) => {
      const plant = new ThermalCylinder({ ...drawPlant(3).truth, startMm: 50 }, stepS);
      for (let scan = 0; scan < 400; scan++) plant.advance(scan < 150 ? 7 : 5, 0.001);
      return plant.positionMm;
    });
    expect(fine).toBeGreaterThan(100);
    expect(Math.abs(coarse - fine)).toBeLessThan(0.3);
  });
});
