// Each effect of a factory has its stated size, in both plant models.
import { describe, expect, test } from "vitest";
import { HARSH_CASES } from "../../bench/motion/plants/harsh.ts";
import { idealMeasurements } from "../../bench/motion/plants/ideal-measurements.ts";
import { Upsets } from "../../bench/motion/plants/later.ts";
import { buildPlant, PHYSICS, SETS, standardPlant } from "../../bench/motion/plants/matrix.ts";
import { ORDINARY_LINK, ordinaryPlant } from "../../bench/motion/plants/ordinary.ts";
import { EdgeCurve } from "../../bench/motion/plants/thermal-edge.ts";
import { Rig } from "../../bench/motion/rig.ts";
import { CENTRE_ENTRY, flowTable } from "../../io/simulated/flow-table.ts";
import { MPYE_CURVES, MPYE_PERCENT, MPYE_VOLTS } from "../../io/simulated/mpye.ts";

const MM_PER_VOLT = 50;
const AREA_MM2 = (Math.PI / 4) * 25 ** 2;
const EXACT = { startMm: 250, noiseMm: 0, sensorBits: 28, offsetVolts: 0, leakShare: 0 };
/** So heavy that it stays where it is. */
const HELD = { massKg: 1e7 };

const series = (count, next) => Array.from({ length: count }, (_, index) => next(index));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
const expectNear = (value, wanted, share) =>
  expect(Math.abs(value / wanted - 1), `${value}`).toBeLessThan(share);
/** Where a series passes upward through 0, in samples. */
const rises = (values) =>
  values.flatMap((value, at) =>
    values[at - 1] < 0 && value >= 0 ? at - value / (value - values[at - 1]) : [],
  );

describe.each(PHYSICS)("on the %s physics", (physics) => {
  const build = (changes = {}) =>
    buildPlant(physics, { ...standardPlant(physics).truth, ...EXACT, ...changes });
  const run = (plant, volts, count, read = () => 0, stepS = 0.001) =>
    series(count, () => {
      plant.advance(volts, stepS);
      return read();
    });
  const errorsMm = (plant, volts, count) =>
    run(plant, volts, count, () => MM_PER_VOLT * plant.sensorVolts() - plant.positionMm);
  const errorsMv = (changes, count) =>
    errorsMm(build({ ...HELD, ...changes }), 5, count).map((mm) => (1000 * mm) / MM_PER_VOLT);
  const agesMs = (changes) => {
    const plant = build({ startMm: 20, ...changes });
    run(plant, 5.8, 400);
    return run(
      plant,
      5.8,
      600,
      () => (1000 * (plant.positionMm - MM_PER_VOLT * plant.sensorVolts())) / plant.speedMmS,
    );
  };
  const ventingBar = (plant) => plant.upper.pressurePa / 1e5;
  /** How fast the upper chamber's pressure falls, as a share of itself, a second. */
  const ventingPerS = (changes, volts) => {
    const plant = build({ ...HELD, deadVolumeCm3: 20_000, ...changes });
    run(plant, volts, 30);
    const beforeBar = ventingBar(plant);
    run(plant, volts, 10);
    return Math.log(beforeBar / ventingBar(plant)) / 0.01;
  };

  test("noise is white and Gaussian, with its rms", () => {
    const noise = errorsMv({ noiseMv: 2 }, 20_000);
    expectNear(rms(noise), 2, 0.03);
    expect(Math.abs(mean(noise.slice(1).map((mv, at) => mv * noise[at]))) / 4).toBeLessThan(0.03);
    expectNear(mean(noise.map((mv) => (mv / 2) ** 4)), 3, 0.06);
  });

  test("hum has its amplitude, and drifts by up to 0.05 Hz about its frequency", () => {
    const hum = errorsMv({ humMv: 10, humHz: 59.8 }, 31_000);
    expectNear(rms(hum), 10 / Math.SQRT2, 0.01);
    const times = rises(hum);
    const offHz = series(30, (second) => 60_000 / (times[60 * second + 60] - times[60 * second]) - 59.8);
    expectNear(Math.max(...offHz.map(Math.abs)), 0.05, 0.1);
  });

  test("spikes have their height and rate, either sign, and one to three samples", () => {
    const levels = errorsMv({ spikeVolts: 0.3, spikesPerS: 10 }, 20_000).map((mv) => Math.round(mv) + 0);
    expect(new Set(levels)).toEqual(new Set([0, 300, -300]));
    const lengths = levels
      .map((mv) => (mv ? "x" : " "))
      .join("")
      .trim()
      .split(/ +/)
      .map((spike) => spike.length);
    expectNear(lengths.length, 200, 0.2);
    expectNear(mean(lengths), 2, 0.1);
    expect(lengths).toEqual(expect.arrayContaining([1, 2, 3]));
  });

  test("noise and hum do not depend on how often the sensor is read", () => {
    const [seldom, often] = series(2, () => build({ noiseMv: 1, humMv: 2, sensorUpdateS: 0.003 }));
    run(seldom, 6, 50);
    run(often, 6, 50, () => often.sensorVolts() + often.sensorVolts());
    expect(seldom.sensorVolts()).toBe(often.sensorVolts());
  });

  test.each([0.1, 5])("a lag of %s ms trails a steady move by that time", (lagMs) => {
    expectNear(mean(agesMs({ sensorLagS: lagMs / 1000 })), lagMs, 0.03);
  });

  test("a sensor's own update gives samples of every age up to its period", () => {
    const ages = agesMs({ sensorUpdateS: 0.003 });
    expect(Math.min(...ages)).toBeLessThan(0.3);
    expectNear(Math.max(...ages), 3, 0.1);
    expect(new Set(ages.map((ms) => ms.toFixed(1))).size).toBeGreaterThan(20);
  });

  test("noise is added after the sensor's hold", () => {
    expect(new Set(errorsMv({ sensorUpdateS: 0.003, noiseMv: 1 }, 30)).size).toBe(30);
  });

  test("ripple has its amplitude, and play its width", () => {
    const ripple = errorsMm(build({ rippleMm: 0.02 }), 5.8, 600);
    expectNear(Math.max(...ripple), 0.02, 0.02);
    expectNear(Math.min(...ripple), -0.02, 0.02);
    const loose = build({ playMm: 0.02 });
    expectNear(errorsMm(loose, 6, 150)[149], -0.01, 0.01);
    expectNear(errorsMm(loose, 4, 300)[299], 0.01, 0.01);
  });

  test("a tube delays the flow by 2.9 ms a metre, in parts of a scan too", () => {
    const openedMs = (tubeLengthM) => {
      const plant = build({ ...HELD, tubeLengthM, delayScans: 0, deadVolumeCm3: 20_000 });
      run(plant, 5, 20);
      const bars = run(plant, 6, 20, () => ventingBar(plant));
      return 20 - (bars[0] - bars[19]) / (bars[18] - bars[19]);
    };
    expectNear(openedMs(1.3) - openedMs(0), 1.3 * 2.9, 0.02);
  });

  test("a tube adds its volume, and throttles more the longer and thinner it is", () => {
    const tubeCm3 = (Math.PI / 4) * 0.6 ** 2 * 200;
    const small = { deadVolumeCm3: 20 };
    expectNear(
      ventingPerS({ ...small, tubeLengthM: 2 }, 5.6),
      ventingPerS({ deadVolumeCm3: 20 + tubeCm3 }, 5.6),
      0.02,
    );
    const passed = (tubeLengthM, tubeBoreMm) =>
      ventingPerS({ tubeLengthM, tubeBoreMm }, 10) / ventingPerS({}, 10);
    expectNear(passed(0.4, 6), 0.94, 0.03);
    expectNear(passed(2, 6), 0.88, 0.05);
    expectNear(passed(1, 4), 0.7, 0.08);
  });

  test("a sprung load rings at its frequency, with its damping, while the piston is held", () => {
    const plant = build({ sprungShare: 0.5, sprungHz: 25, sprungDamping: 0.03, viscousNsM: 0, startMm: 400 });
    // The end stop holds the piston.
    while (plant.impactMmS === 0) plant.advance(5.8, 0.001);
    run(plant, 10, 300);
    const swing = run(plant, 10, 400, () => (physics === "thermal" ? plant.sprungMS : plant.sprungMmS));
    const times = rises(swing);
    expectNear(8000 / (times[8] - times[0]), 25, 0.01);
    expectNear(Math.log(rms(swing.slice(0, 80)) / rms(swing.slice(320))) / (2 * Math.PI * 8), 0.03, 0.05);
  });

  /** With no friction and next to no air spring. */
  const FREE = { breakawayN: 1e-6, slidingN: 1e-6, viscousNsM: 0, conductanceM3SPa: 0, deadVolumeCm3: 1e9 };

  test("an outside force first moves only the rigid part of the load, then all of it", () => {
    const plant = build({ ...FREE, outsideForceN: 10, sprungShare: 0.5, sprungHz: 10, sprungDamping: 0.5 });
    const speeds = run(plant, 5, 300, () => plant.speedMmS);
    expectNear(speeds[0], 10 / 2.5, 0.05);
    expectNear(speeds[299], (300 * 10) / 5, 0.02);
  });

  test("a new load's weight comes on within 0.1 s", () => {
    // So light that it hardly presses on the thermal model's seal.
    const plant = build({ ...FREE, angleDeg: 90, massKg: 0.01 });
    plant.parameters.massKg = 0.02;
    const speeds = run(plant, 5, 150, () => plant.speedMmS);
    const fallingMS2 = (ms) => speeds[ms - 1] - speeds[ms];
    expect(fallingMS2(2)).toBeLessThan(0.3);
    expectNear(fallingMS2(50), 9.81 / 4, 0.1);
    expectNear(fallingMS2(140), 9.81 / 2, 0.05);
  });

  test("breakaway grows with the time at rest, up to its factor", () => {
    const breakawayN = (restMs, rampNMs) => {
      const plant = build({
        conductanceM3SPa: 0,
        deadVolumeCm3: 1e9,
        restedBreakawayFactor: restMs ? 3 : 1,
        outsideForceN: 120,
      });
      run(plant, 5, 30);
      plant.parameters.outsideForceN = 0;
      while (plant.speedMmS > 1) plant.advance(5, 0.001);
      run(plant, 5, restMs || 100);
      for (; plant.speedMmS < 20; plant.advance(5, 0.001)) plant.parameters.outsideForceN += rampNMs;
      return plant.parameters.outsideForceN;
    };
    // A slow ramp is itself a rest, and under a fast one the thermal model's seals give way early.
    expect(breakawayN(100, 0.5) / breakawayN(0, 0.5)).toBeLessThan(1.4);
    expectNear(breakawayN(8000, 0.05) / breakawayN(0, 0.05), 3, 0.15);
  });

  test("viscous friction sets the speed under a steady force", () => {
    const plant = build({ ...FREE, viscousNsM: 385, outsideForceN: 38.5 });
    expectNear(run(plant, 5, 200, () => plant.speedMmS)[199], 100, 0.01);
  });

  test.each(MPYE_CURVES)("the %s type's flow follows the catalogue", (valveCurve) => {
    const [one, two, four] = [6, 7, 9].map((volts) => ventingPerS({ valveCurve }, volts));
    const { above } = MPYE_PERCENT[valveCurve];
    // The thermal valve's edges are each ground a little differently.
    const share = physics === "thermal" ? 0.15 : 0.01;
    expectNear(one / four, above[3] / above[6], share);
    expectNear(two / four, above[4] / above[6], share);
  });

  test("hysteresis holds the spool back by half its width, and the centre shifts the curve", () => {
    const plain = ventingPerS({ hysteresisVolts: 1e-9 }, 6);
    expectNear(ventingPerS({ hysteresisVolts: 0.04 }, 6.02), plain, 0.001);
    expectNear(ventingPerS({ hysteresisVolts: 1e-9, offsetVolts: 0.12 }, 6.12), plain, 0.001);
  });

  test("a shut edge leaks its share", () => {
    const airless = { valveCurve: "current", supplyBar: 6 };
    const leakingPerS = (leakShare, volts) => {
      const plant = build({ ...HELD, ...airless, leakShare, deadVolumeCm3: 20_000 });
      // Both of a chamber's edges then lead outside.
      plant.parameters.supplyBar = 0;
      const bars = run(plant, volts, 40, () => ventingBar(plant));
      return Math.log(bars[29] / bars[39]);
    };
    expectNear(
      leakingPerS(0.015, 5) / leakingPerS(0, 10),
      (2 * 0.015) / 1.03,
      physics === "thermal" ? 0.2 : 0.01,
    );
  });

  test("the speed at which an end stop is struck is kept", () => {
    const plant = build();
    expectNear(Math.max(...run(plant, 10, 400, () => plant.speedMmS)), plant.impactMmS, 0.05);
  });

  test("the ideal measurements have a rising curve and the tube's volume and delay", () => {
    const [bare, tubed] = [standardPlant(physics), HARSH_CASES["Tubes of 2 m"](physics)].map((spec) =>
      idealMeasurements(spec),
    );
    expect(tubed.delayS - bare.delayS).toBeCloseTo(0.0058, 6);
    expect(tubed.deadLengthMm - bare.deadLengthMm).toBeCloseTo((2000 * 9 * Math.PI) / AREA_MM2, 6);
    for (const seed of SETS.tuning) {
      const { curveVolts } = idealMeasurements(ordinaryPlant(seed, physics));
      expect(curveVolts.every((volts, knot) => knot === 0 || volts > curveVolts[knot - 1])).toBe(true);
    }
  });
});

test.each(MPYE_CURVES)("both splines of the %s type rise through every point of the catalogue", (curve) => {
  for (const [side, sign] of [
    ["above", 1],
    ["below", -1],
  ]) {
    const percents = MPYE_PERCENT[curve][side];
    const edge = new EdgeCurve(percents);
    for (const shareAt of [
      (step) => sign * flowTable(curve)[CENTRE_ENTRY + sign * step],
      (step) => edge.shareAt(step / 100),
    ]) {
      for (const [knot, volts] of MPYE_VOLTS.entries())
        expect(100 * shareAt(100 * volts)).toBeCloseTo(percents[knot], 9);
      expect(series(500, (step) => shareAt(step + 1) > shareAt(step))).not.toContain(false);
    }
  }
});

describe("the benchmark", () => {
  test("spans the ordinary ranges", () => {
    const span = (value) => {
      const values = SETS.tuning.map((seed) => value(ordinaryPlant(seed)));
      return [Math.min(...values), Math.max(...values)].map((end) => Number(end.toFixed(3)));
    };
    expect(span(({ truth }) => truth.humMv)).toEqual([0, 2]);
    expect(span(({ truth }) => (1000 * truth.tubeLengthM) / truth.strokeMm)).toEqual([0.6, 1]);
    expect(span(({ truth, later }) => later.changes.massKg / truth.massKg)).toEqual([0.75, 1.3]);
    expect(span(({ later }) => later.changes.supplyBar)).toEqual([5.3, 6.5]);
    expect(span(({ settings }) => settings.toleranceMm)).toEqual([0.2, 0.333]);
  });

  test("dips the supply in mid-move, and steps the force in moves and in watches", () => {
    const plant = { positionMm: 0, parameters: { supplyBar: 6, outsideForceN: 0 } };
    const upsets = new Upsets({ dipBar: 4.5, forceStepN: 59 }, plant);
    const at = (timeS, positionMm, watchedShare) => {
      plant.positionMm = positionMm;
      upsets.step(timeS, watchedShare);
      return Object.values(plant.parameters);
    };
    upsets.prepare(0, 100);
    expect([at(0, 10, -1), at(0.1, 50, -1), at(0.2, 90, -1), at(1, 100, 0)]).toEqual([
      [6, 0],
      [6, 59],
      [4.5, 59],
      [6, 59],
    ]);
    upsets.prepare(6, 0);
    expect([at(2, 0, -1)[1], at(3, 0, 0.5)[1]]).toEqual([59, 0]);
  });

  test("has a free link whose samples come every 3 ms on average, and unevenly", () => {
    const rig = new Rig(standardPlant("built-in"), ORDINARY_LINK);
    const scans = series(900, (scan) => {
      rig.sense();
      return rig.axis.channel.sampleIsNew ? [scan] : [];
    }).flat();
    expectNear(scans.length, 300, 0.05);
    expect(new Set(scans.slice(1).map((scan, at) => scan - scans[at])).size).toBeGreaterThan(2);
  });
});
