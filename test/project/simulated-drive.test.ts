// The simulated drive's keys reach its cylinder, and most of them leave an identification alone.
import { expect, test } from "vitest";
import { toRetained } from "../../controller/retained/identification.ts";
import { simulatedCylinder } from "../../controller/simulation/simulated-axis.ts";
import { nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { BASE, errorsOf, load, only } from "./project-folder.ts";

const yamlWith = (keys) => BASE.replace("type: simulated", `type: simulated, ${keys}`);
const cylinderWith = async (keys) => simulatedCylinder(await load(yamlWith(keys)), "X");
const fingerprint = async (yaml) => toRetained({}, (await load(yaml)).axes.X, 1);

test("without keys, or with conditions: clean, the cylinder is the nameplate's", async () => {
  const project = await load(BASE);
  const nameplate = nameplateParameters(project.axes.X, 250, 1);
  expect(simulatedCylinder(project, "X").parameters).toEqual(nameplate);
  expect((await cylinderWith("conditions: clean")).parameters).toEqual(nameplate);
});

test("a key overrides one of the ordinary conditions, also with 0", async () => {
  const { parameters } = await cylinderWith("conditions: ordinary, humMv: 0, valveCurve: straight");
  expect(parameters).toMatchObject({
    humMv: 0,
    valveCurve: "straight",
    criticalRatio: 0.3,
    noiseMv: 0.5,
    tubeLengthM: 0.4,
  });
});

test.each([
  ["noiseMv: 2, humMv: 3, humHz: 60", { noiseMm: 0, noiseMv: 2, humMv: 3, humHz: 60 }],
  ["spikeVolts: 0.3, spikesPerS: 1", { spikeVolts: 0.3, spikesPerS: 1 }],
  ["sensorLagMs: 5, sensorUpdateMs: 3", { sensorLagS: 0.005, sensorUpdateS: 0.003 }],
  ["rippleMm: 0.02, playMm: 0.01", { rippleMm: 0.02, playMm: 0.01 }],
  ["tubeLengthMm: 1500, tubeBoreMm: 4", { tubeLengthM: 1.5, tubeBoreMm: 4 }],
  ["sprungPercent: 50, sprungHz: 25", { sprungShare: 0.5, sprungHz: 25 }],
  ["restedBreakawayFactor: 3, viscousNsM: 385", { restedBreakawayFactor: 3, viscousNsM: 385 }],
  [
    "valveCurve: current, valveCentreVolts: 5.25",
    { valveCurve: "current", criticalRatio: 0.23, offsetVolts: 0.25 },
  ],
  ["hysteresisMv: 40, leakPercent: 1.5", { hysteresisVolts: 0.04, leakShare: 0.015 }],
  [
    "trueMassKg: 15, trueSupplyBar: 5, trueValveLpm: 700",
    { massKg: 15, supplyBar: 5, conductanceM3SPa: expect.closeTo(2.76e-8, 12) },
  ],
])("%s reach the cylinder", async (keys, parameters) => {
  expect((await cylinderWith(keys)).parameters).toMatchObject(parameters);
});

test("the supply dips, and the outside force comes and goes, every upsetEveryS", async () => {
  const cylinder = await cylinderWith("supplyDipBar: 1.5, outsideForceN: -10, upsetEveryS: 1");
  const seen = [0.9, 0.3, 0.6, 0.4].map((seconds) => {
    cylinder.advance(5, seconds);
    return [cylinder.parameters.supplyBar, cylinder.parameters.outsideForceN];
  });
  expect(seen).toEqual([
    [6, 0],
    [4.5, -10],
    [6, -10],
    [4.5, 0],
  ]);
});

test("an identification outlasts a change of load, noise, hum or supply, but not of the axis's build", async () => {
  const plain = await fingerprint(BASE);
  const kept = "conditions: clean, trueMassKg: 10, noiseMv: 1, humMv: 5, trueSupplyBar: 5, outsideForceN: 50";
  expect(await fingerprint(yamlWith(kept))).toEqual(plain);
  for (const rebuilt of ["conditions: ordinary", "valveCurve: current", "tubeLengthMm: 2000"])
    expect(await fingerprint(yamlWith(rebuilt))).not.toEqual(plain);
});

test("a wrong value is refused, and a key that would do nothing draws a warning", async () => {
  expect(await errorsOf(yamlWith("conditions: harsh"))).toEqual(only(/conditions.*clean or ordinary/));
  expect(await errorsOf(yamlWith("humMv: -1"))).toEqual(only(/humMv.*0 to 1000 mV/));
  expect(JSON.stringify((await load(yamlWith("humHz: 60"))).warnings)).toMatch(/no effect without humMv/);
  expect((await load(yamlWith("conditions: ordinary, humHz: 60"))).warnings).toEqual([]);
});
