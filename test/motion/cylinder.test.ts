// The simulated cylinder against values that can be worked out by hand.
import { describe, expect, it } from "vitest";
import { nameplateCylinder, PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { DEFAULT_AXIS } from "./rig.ts";

const AREA_M2 = (Math.PI / 4) * 0.025 ** 2;
const ATMOSPHERE_BAR = 1.01325;
const CHOKED_M3_S = 1.38e-8 * 1.185 * 287 * 293.15;
const TIGHT = { leakShare: 0, offsetVolts: 0 };
const CLAMPED = { ...TIGHT, breakawayN: 1e6, slidingN: 1e6 };

const cylinder = (changes = {}) =>
  new PneumaticCylinder({ ...nameplateParameters(DEFAULT_AXIS, 250, 1), ...changes });

function run(plant, volts, milliseconds) {
  for (let scan = 0; scan < milliseconds; scan++) plant.advance(volts, 0.001);
}

describe("air", () => {
  it("leaves a choked chamber exponentially, at n·C·ρ·R·T / V", () => {
    const plant = cylinder(CLAMPED);
    run(plant, 10, 20);
    const beforeBar = plant.upperChamberBar + ATMOSPHERE_BAR;
    run(plant, 10, 10);
    const ratePerS = Math.log(beforeBar / (plant.upperChamberBar + ATMOSPHERE_BAR)) / 0.01;
    expect(ratePerS / ((1.2 * CHOKED_M3_S) / (AREA_M2 * 0.25 + 20e-6))).toBeCloseTo(1, 2);
  });

  it("fills to the supply and vents to the atmosphere, and no further", () => {
    const plant = cylinder(CLAMPED);
    run(plant, 10, 2000);
    expect(plant.lowerChamberBar).toBeCloseTo(6, 6);
    expect(plant.upperChamberBar).toBeCloseTo(0, 6);
  });

  it("is a spring of 2·n·p·A² / V", () => {
    const plant = cylinder({ ...TIGHT, breakawayN: 0, slidingN: 0, viscousNsM: 0 });
    const pressurePa = (plant.lowerChamberBar + ATMOSPHERE_BAR) * 1e5;
    const rate = Math.sqrt((2 * 1.2 * pressurePa * AREA_M2 ** 2) / (AREA_M2 * 0.25 + 20e-6) / 5);
    plant.speedMmS = 20;
    run(plant, 5, Math.round((1000 * Math.PI) / 2 / rate));
    expect(plant.positionMm - 250).toBeCloseTo(20 / rate, 2);
  });

  it("settles at the speed that the exhaust path allows", () => {
    const plant = cylinder({ ...TIGHT, strokeMm: 1250, startMm: 0, viscousNsM: 100 });
    run(plant, 5 + 0.33 + 0.1 * 4.67, 3500);
    expect(plant.speedMmS / ((1000 * 0.1 * CHOKED_M3_S) / AREA_M2)).toBeCloseTo(1, 1);
  });
});

describe("valve", () => {
  it.each([
    [5.38, 0],
    [5.41, 1],
    [4.74, 0],
    [4.71, -1],
  ])("has its dead zone off centre: %f V gives direction %i", (volts, direction) => {
    const plant = cylinder({ ...CLAMPED, offsetVolts: 0.06 });
    run(plant, volts, 200);
    expect(Math.round(Math.tanh((plant.lowerChamberBar - plant.upperChamberBar) * 100)) + 0).toBe(direction);
  });

  it("acts one scan late", () => {
    const plant = cylinder(CLAMPED);
    const restingBar = plant.lowerChamberBar;
    plant.advance(10, 0.005);
    expect(plant.lowerChamberBar).toBe(restingBar);
    plant.advance(5, 0.005);
    expect(plant.lowerChamberBar).toBeGreaterThan(restingBar);
  });
});

describe("piston", () => {
  it("does not move at all below the breakaway force", () => {
    const plant = cylinder(TIGHT);
    while (plant.positionMm === 250) plant.advance(5.4, 0.001);
    expect((plant.lowerChamberBar - plant.upperChamberBar) * 1e5 * AREA_M2).toBeCloseTo(27, 0);
  });

  it.each([{ angleDeg: 90 }, { angleDeg: -90 }, { rodMm: 10 }, { angleDeg: 90, rodMm: 10 }])(
    "starts in balance, and gives way to its load only as the shut valve leaks: %o",
    (axis) => {
      const plant = nameplateCylinder({ ...DEFAULT_AXIS, ...axis, zeroMm: 50 }, 200, 1);
      run(plant, 5, 2000);
      expect(plant.positionMm).toBe(250);
    },
  );

  it("sinks under a load that nothing holds", () => {
    const plant = nameplateCylinder({ ...DEFAULT_AXIS, angleDeg: 90 }, 250, 1);
    run(plant, 5, 10_000);
    expect(plant.positionMm).toBeLessThan(240);
  });

  it.each([0, 1e-6, 0.001, 0.03, 0.7])("stays physical with steps of %f s", (stepS) => {
    const plant = cylinder({ deadVolumeCm3: 1, massKg: 0.5 });
    for (let step = 0; step < 40; step++) {
      plant.advance(step % 6 < 3 ? 10 : 0, stepS);
      expect(Math.abs(plant.positionMm - 250)).toBeLessThanOrEqual(250);
      expect(plant.lowerChamberBar).toBeGreaterThan(-ATMOSPHERE_BAR);
      expect(plant.lowerChamberBar).toBeLessThan(20);
    }
  });
});

describe("sensor", () => {
  const samples = (seed) => {
    const plant = cylinder({ seed });
    return Array.from({ length: 4000 }, () => plant.sensorVolts());
  };

  it("gives 16-bit steps with 0.01 mm of noise", () => {
    const volts = samples(1);
    expect(volts.every((v) => Math.abs(v * 6553.5 - Math.round(v * 6553.5)) < 1e-6)).toBe(true);
    const variance = volts.reduce((sum, v) => sum + (v * 50 - 250) ** 2, 0) / volts.length;
    expect(Math.sqrt(variance)).toBeCloseTo(0.01, 3);
  });

  it("repeats for a seed, and differs between seeds", () => {
    expect(samples(1)).toEqual(samples(1));
    expect(samples(1)).not.toEqual(samples(2));
  });
});

describe("faults", () => {
  it("an obstacle blocks one way only", () => {
    const plant = cylinder();
    plant.obstacleMm = 300;
    run(plant, 8, 1000);
    expect(plant.positionMm).toBe(300);
    run(plant, 2, 2000);
    expect(plant.positionMm).toBe(0);
  });

  it("without air the chambers empty through the open valve", () => {
    const plant = cylinder(CLAMPED);
    plant.airLost = true;
    run(plant, 10, 2000);
    expect(plant.lowerChamberBar).toBeCloseTo(0, 3);
  });

  it("swapped hoses reverse the motion", () => {
    const plant = cylinder();
    plant.hosesSwapped = true;
    run(plant, 7, 100);
    expect(plant.positionMm).toBeLessThan(240);
  });

  it("a broken wire gives no sample", () => {
    const plant = cylinder();
    plant.sensorWireBroken = true;
    expect(plant.sensorVolts()).toBeNaN();
  });
});
