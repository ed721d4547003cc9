// Axes as a factory has them. These are slices, too small for the targets' percentages: `bench:motion` judges those.
import { expect, test } from "vitest";
import { measureMargins } from "../../bench/motion/margins.ts";
import { HARSH_CASES } from "../../bench/motion/plants/harsh.ts";
import { idealMeasurements } from "../../bench/motion/plants/ideal-measurements.ts";
import { physicsOf, SETS, standardPlant } from "../../bench/motion/plants/matrix.ts";
import {
  linkedPlant,
  ORDINARY_LINK,
  ordinaryPlant,
  ordinaryStandardPlant,
} from "../../bench/motion/plants/ordinary.ts";
import { runTrial, summarise } from "../../bench/motion/trial.ts";
import { TUNING } from "../../spc200/motion/tuning.ts";

const faultsOf = (records) => records.flatMap(({ fault }) => fault ?? []);

test("ordinary axes are identified, and end their moves within the tolerance", () => {
  const trials = SETS.tuning
    .slice(0, 12)
    .map((seed) => runTrial(ordinaryPlant(seed, physicsOf(seed)), { moves: 10 }));
  const records = trials.flatMap((trial) => trial.records);
  const { donePercent, stayedPercent, restingVoltsS } = summarise(records);
  expect([trials.flatMap((trial) => trial.identificationFailure ?? []), faultsOf(records)]).toEqual([[], []]);
  expect(donePercent).toBeGreaterThan(99);
  expect(stayedPercent).toBeGreaterThan(95);
  expect(restingVoltsS.median).toBeLessThan(20);
});

test("ordinary axes end their moves over a link that is out of step with the scan", () => {
  const records = [1, 2, 3, 4].flatMap((seed) => {
    const spec = linkedPlant(seed, physicsOf(seed));
    const measurements = idealMeasurements(spec, ORDINARY_LINK);
    return runTrial(spec, { ...ORDINARY_LINK, measurements, moves: 10, watchS: 0.3 }).records;
  });
  expect(summarise(records).donePercent).toBe(100);
});

test("over a link, spikes that a piston could have reached do not kick a short axis", () => {
  const standard = ordinaryStandardPlant("built-in", { strokeMm: 250, limitsMm: [0, 250], toleranceMm: 0.5 });
  const spec = { ...standard, truth: { ...standard.truth, spikesPerS: 3, spikeVolts: 0.07 } };
  const measurements = idealMeasurements(spec, ORDINARY_LINK);
  const { records } = runTrial(spec, { ...ORDINARY_LINK, measurements, moves: 20, watchS: 0.3 });
  expect(summarise(records)).toMatchObject({ donePercent: 100, endStops: 0 });
  expect(summarise(records).overshootMm.worst).toBeLessThan(1.5);
});

test.each(Object.keys(HARSH_CASES))("every move is done, and no end stop is touched: %s", (name) => {
  const spec = HARSH_CASES[name]("built-in");
  const { records } = runTrial(spec, { measurements: idealMeasurements(spec), moves: 10, watchS: 0.5 });
  expect(summarise(records)).toMatchObject({ donePercent: 100, endStops: 0 });
});

test("a loop that rings with a resonance that it was not told of slows itself, and a calm one does not", () => {
  function run(sprungShare) {
    const standard = standardPlant("built-in", {
      strokeMm: 800,
      limitsMm: [0, 800],
      massKg: 18,
      valveLpm: 700,
    });
    const spec = {
      ...standard,
      truth: { ...standard.truth, sprungShare, sprungHz: 30, sprungDamping: 0.02 },
    };
    let noiseFactor = 0;
    const { records } = runTrial(spec, {
      measurements: idealMeasurements(standard),
      moves: 20,
      watchS: 0.3,
      onScan: ({ axis }) => {
        noiseFactor = axis.servo.estimate.noiseFactor;
      },
    });
    return { noiseFactor, ...summarise(records.slice(10)) };
  }
  const [calm, ringing] = [run(0), run(0.25)];
  expect(calm.noiseFactor).toBeLessThan(1.05);
  expect(ringing.noiseFactor).toBeGreaterThan(1.3);
  expect(ringing.donePercent).toBe(100);
});

test("no corner of gain, damping and filter from 0.5 to 2 makes an ordinary axis fault", () => {
  const corners = [0.5, 2].flatMap((gain) =>
    [0.5, 2].flatMap((damping) => [0.5, 2].map((filter) => ({ gain, damping, filter }))),
  );
  const records = corners.flatMap((factors) => {
    const spec = ordinaryStandardPlant("built-in", factors);
    return runTrial(spec, { measurements: idealMeasurements(spec), moves: 5, watchS: 0.3 }).records;
  });
  expect(records).toHaveLength(5 * corners.length);
  expect(faultsOf(records)).toEqual([]);
});

test("the standard axis's loop has its margins, which a faster table takes away", () => {
  const spec = standardPlant("built-in");
  const found = idealMeasurements(spec);
  const { gainUp, gainDown, phaseDeg } = measureMargins(spec, found);
  expect(Math.min(gainUp, gainDown)).toBeGreaterThan(1.45);
  expect(phaseDeg).toBeGreaterThan(18);
  const faster = { ...TUNING, delayProduct: 2 * TUNING.delayProduct, noiseRadS: 2 * TUNING.noiseRadS };
  expect(measureMargins(spec, found, faster).gainUp).toBeLessThan(gainUp - 0.1);
});
