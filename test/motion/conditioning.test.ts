// The sensor's conditioning alone, on made-up signals.
import { describe, expect, test } from "vitest";
import { Noise } from "../../io/simulated/noise.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { Conditioner } from "../../spc200/motion/conditioning/conditioner.ts";

const MM_PER_MV = 0.05;
const standing = () => 250;
/** To and fro over 300 mm, at up to 940 mm/s. */
const shuttling = (timeS) => 250 - 150 * Math.cos(2 * Math.PI * timeS);
const hum =
  (mv, hz, driftHzS = 0) =>
  (timeS) =>
    mv * MM_PER_MV * Math.sin(2 * Math.PI * (hz + (driftHzS * timeS) / 2) * timeS);
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

class Bench {
  channel = Object.assign(new AxisChannel(), { stepS: 0.001, valveVolts: 6 });
  conditioner = new Conditioner(500, this.channel);
  sample = this.conditioner.sample;
  noise = new Noise(1);
  noiseMm = 0.01;
  timeS = 0;

  /** Gives the errors of the samples that passed. */
  run(seconds, trueMm, addedMm = (_) => 0) {
    const errorsMm = [];
    for (let scan = 0; scan < Math.round(seconds / this.channel.stepS); scan++) {
      this.timeS += this.channel.stepS;
      this.noise.draw();
      this.channel.sensorVolts =
        (trueMm(this.timeS) + addedMm(this.timeS) + this.noiseMm * this.noise.value) / 50;
      this.conditioner.update();
      if (this.sample.isNew) errorsMm.push(this.sample.mm - trueMm(this.timeS));
    }
    return errorsMm;
  }
}

describe("hum", () => {
  test.each([
    [1, 50],
    [10, 50.3],
    [10, 59.7],
    [2, 60.2],
  ])("of %i mV at %f Hz is measured, and cancelled down to the noise", (mv, hz) => {
    const bench = new Bench();
    bench.run(2, standing, hum(mv, hz));
    expect(rms(bench.run(1, standing, hum(mv, hz)))).toBeLessThan(0.011);
    expect(bench.sample.humMm / MM_PER_MV).toBeCloseTo(mv, 0);
    expect(Math.abs(bench.sample.humHz - hz)).toBeLessThan(0.1);
  });

  test("stays cancelled on the move, while its frequency drifts", () => {
    const bench = new Bench();
    const drifting = hum(10, 49.8, 0.04);
    bench.run(2, shuttling, drifting);
    expect(rms(bench.run(8, shuttling, drifting))).toBeLessThan(0.015);
  });

  test("that begins later is down to a tenth in 0.4 s", () => {
    const bench = new Bench();
    bench.run(2, standing);
    bench.run(0.4, standing, hum(10, 60.2));
    expect(rms(bench.run(0.1, standing, hum(10, 60.2)))).toBeLessThan((0.1 * 10 * MM_PER_MV) / Math.SQRT2);
  });

  test("is cancelled in samples that come every 2 to 4 ms", () => {
    const bench = new Bench();
    const errorsMm = Array.from({ length: 2000 }, (_, index) => {
      bench.channel.stepS = 0.002 + 0.001 * ((index * 7) % 3);
      return bench.run(bench.channel.stepS, standing, hum(5, 50.1));
    });
    expect(rms(errorsMm.slice(1000).flat())).toBeLessThan(0.012);
  });

  test.each([5, 15, 25])("is cancelled without changing a motion at %i Hz by 5 %, or 3°", (hz) => {
    const bench = new Bench();
    bench.noiseMm = 0;
    const swinging = (timeS) => 250 + 0.5 * Math.sin(2 * Math.PI * hz * timeS);
    bench.run(2, swinging, hum(10, 50));
    expect(rms(bench.run(1, swinging, hum(10, 50)))).toBeLessThan((0.05 * 0.5) / Math.SQRT2);
  });
});

describe.each([
  ["at rest", standing],
  ["on the move", shuttling],
])("%s", (_, trueMm) => {
  test.each([1, 2, 3])("spikes of 0.1 V and %i samples are left out, and counted", (samples) => {
    const bench = new Bench();
    bench.run(1, trueMm);
    const spiking = (timeS) => {
      const scan = Math.round(1000 * timeS);
      return scan % 97 < samples ? (scan % 194 < 97 ? 5 : -5) : 0;
    };
    const errorsMm = bench.run(0.97, trueMm, spiking);
    expect(Math.max(...errorsMm.map(Math.abs))).toBeLessThan(0.05);
    expect([errorsMm.length, bench.sample.spikes]).toEqual([970 - 10 * samples, 10]);
  });

  test("a step of 10 mm passes once it has outlasted two spikes", () => {
    const bench = new Bench();
    bench.run(1.2, trueMm);
    expect(bench.run(0.006, trueMm, () => 10)).toEqual([]);
    expect(bench.run(0.003, trueMm, () => 10).map(Math.round)).toEqual([10, 10, 10]);
  });

  test("two opposite spikes of just under 2 mm, one after the other, are both left out", () => {
    const bench = new Bench();
    bench.run(1.2, trueMm);
    expect([1.9, -1.9].flatMap((spikeMm) => bench.run(0.003, trueMm, () => spikeMm))).toEqual([]);
    expect(bench.run(0.005, trueMm).map((errorMm) => Math.abs(errorMm) < 0.1)).toEqual(Array(5).fill(true));
  });

  test("the noise is measured, also when it grows", () => {
    const bench = new Bench();
    for (const noiseMm of [0.02, 0.1]) {
      bench.noiseMm = noiseMm;
      bench.run(10, trueMm);
      expect(Math.abs(bench.sample.noiseMm / noiseMm - 1)).toBeLessThan(0.2);
    }
  });
});

test("a spike that points back to where the piston was three samples ago is no dead stop", () => {
  const bench = new Bench();
  const running = (timeS) => 50 + 1000 * timeS;
  bench.run(0.2, running);
  expect(bench.run(0.003, running, () => -3)).toEqual([]);
  expect(bench.run(0.005, running)).toHaveLength(5);
});

test.each([10, 30])("a loop that rings at %i Hz by 50 times the noise is not taken for noise", (hz) => {
  const bench = new Bench();
  bench.run(3, (timeS) => 250 + 0.5 * Math.sin(2 * Math.PI * hz * timeS));
  expect(bench.sample.noiseMm).toBeLessThan(0.013);
});

describe("a sensor with a clock of its own", () => {
  const heldFor = (periodS) => (timeS) => shuttling(periodS * Math.floor(timeS / periodS)) - shuttling(timeS);

  test("has its repeats left out, so that a sample is at most one scan old", () => {
    const bench = new Bench();
    bench.run(2.15, shuttling, heldFor(0.00307));
    const errorsMm = bench.run(0.2, shuttling, heldFor(0.00307));
    expect(errorsMm.length).toBeCloseTo(200 / 3.07, -0.5);
    expect(Math.max(...errorsMm.map(Math.abs))).toBeLessThan(1);
  });

  test("has the doubt about its instants measured, apart from its noise", () => {
    const bench = new Bench();
    bench.run(5, shuttling, heldFor(0.00073));
    expect(bench.sample.jitterS / (0.00073 / Math.sqrt(12))).toBeCloseTo(1, 0);
    expect(bench.sample.noiseMm).toBeLessThan(0.015);
  });
});

describe("noise that is not white is measured near the loop's frequencies", () => {
  function measured(addedMm) {
    const bench = new Bench();
    bench.run(3, standing, addedMm);
    return bench.sample.noiseMm;
  }

  test("a sensor that holds its noise for 3 ms, under hum", () => {
    const noise = new Noise(2);
    const held = (timeS) => {
      if (Math.round(1000 * timeS) % 3 === 0) noise.draw();
      return 0.04 * noise.value + hum(2, 50)(timeS);
    };
    expect(measured(held)).toBeGreaterThan(0.04);
  });

  test("the hum's third harmonic", () => {
    expect(measured(hum(2, 150))).toBeGreaterThan((2 * MM_PER_MV) / Math.SQRT2);
  });
});

test("with the valve shut, a spike of 5 mV is left out too", () => {
  const bench = new Bench();
  bench.channel.valveVolts = 5;
  bench.run(1, standing);
  expect(bench.run(0.002, standing, () => 5 * MM_PER_MV)).toEqual([]);
});
