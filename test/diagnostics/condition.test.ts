// The condition figures: what an axis measures of itself, when that is a warning, and what outlasts a restart.
import { describe, expect, test } from "vitest";
import { drawMoves } from "../../bench/motion/moves.ts";
import { physicsOf } from "../../bench/motion/plants/matrix.ts";
import { ordinaryPlant } from "../../bench/motion/plants/ordinary.ts";
import { Rig } from "../../bench/motion/rig.ts";
import { failureOf, live } from "../../bench/wear/trial.ts";
import {
  ConditionFile,
  DAY_LIMIT,
  readLearnt,
} from "../../controller/diagnostics/condition/condition-file.ts";
import { loadProject } from "../../controller/index.ts";
import { figuresOf } from "../../spc200/motion/condition/figures.ts";
import { SUM, SUM_COUNT } from "../../spc200/motion/condition/sums.ts";
import { JUDGED_PERIODS, WEAR_NAMES, WearWatch } from "../../spc200/motion/condition/wear-watch.ts";
import { Identification } from "../../spc200/motion/identify/identification.ts";
import { ready, writeProject } from "../rig.ts";
import { Cabinet, SOUND } from "./cabinet.ts";

const SHUTTLE = "N000 G01 X100 FX30\nN001 G01 X400 FX30\n";
const IDENTIFIED = { X: { frictionMmS2: 4000 } };

async function commissioned(options) {
  return new Cabinet(await loadProject(writeProject({ A: SHUTTLE }))).start(options).work(200);
}

const standing = ({ diagnostics }) => diagnostics.warnings.all.map(({ code, name }) => `${code} ${name}`);
const ofX = ({ diagnostics }) => diagnostics.condition.report().axes[0];

describe("on a simulated axis", () => {
  function shuttle(rig, moves) {
    const before = rig.device.image.conditionSums.slice(0, SUM_COUNT);
    for (let move = 0; move < moves; move++) rig.order("A", move % 2);
    return before.map((sum, at) => rig.device.image.conditionSums[at] - sum);
  }

  test("moves and distance are counted, and a move that is cut short adds only its distance", async () => {
    const rig = await ready({ A: SHUTTLE });
    const sums = shuttle(rig, 3);
    expect([sums[SUM.moves], Math.round(sums[SUM.distanceMm])]).toEqual([3, 750]);
    rig.clock("A", 1);
    rig.advance(200);
    rig.hold("STOP", false, 500);
    const { conditionSums } = rig.device.image;
    expect(conditionSums[SUM.moves]).toBe(3);
    expect(conditionSums[SUM.distanceMm]).toBeGreaterThan(780);
    rig.hold("ENABLE", false, 100);
    const regulatedS = conditionSums[SUM.regulatedS];
    rig.advance(1000);
    expect(conditionSums[SUM.regulatedS]).toBe(regulatedS);
  });

  test("the figures follow the plant's friction, valve, noise and hum", async () => {
    const rig = await ready({ A: SHUTTLE });
    rig.identify("X");
    shuttle(rig, 10);
    const before = figuresOf(shuttle(rig, 10));
    Object.assign(rig.plants.X.parameters, {
      slidingN: 30,
      breakawayN: 40,
      offsetVolts: 0.21,
      noiseMv: 0.6,
      humMv: 4,
    });
    shuttle(rig, 40);
    const after = figuresOf(shuttle(rig, 10));
    expect(Math.abs(before.frictionN - 20)).toBeLessThan(5);
    expect(after.frictionN / before.frictionN).toBeGreaterThan(1.25);
    expect(Math.abs(after.centreVolts - before.centreVolts - 0.15)).toBeLessThan(0.05);
    expect(after.noiseMm).toBeCloseTo(0.032, 2);
    expect(after.humMm).toBeCloseTo(0.2, 1);
  });

  test.each([
    { frictionFactor: 2, preslidingMm: 0.2, centreVolts: 0.25, overlapShare: 0.6 },
    { frictionFactor: 1e9, preslidingMm: -1, centreVolts: -9, overlapShare: -9 },
  ])("what was learnt on other parts, %j, moves nothing unasked and strikes no end", async (learnt) => {
    const rig = await ready({ A: "N000 G00 X3\nN001 G00 X497\n" });
    rig.identify("X");
    rig.hold("ENABLE", false, 500);
    rig.device.axes[0].servo.resume(learnt);
    expect(Math.abs(rig.device.axes[0].servo.estimate.centreVolts)).toBe(0.125);
    expect([rig.travelOver(200), rig.valveVolts("X")]).toEqual([0, 5]);
    rig.set("ENABLE", true);
    expect(rig.travelOver(2000)).toBeLessThan(1);
    shuttle(rig, 4);
    expect(rig.plants.X.impactMmS).toBe(0);
  });

  test.each([
    ["is still worn", 0.25],
    ["has been changed", 0],
  ])("after a restart no move fails, if a valve that was learnt to be off %s", (_, offVolts) => {
    const spec = ordinaryPlant(9, physicsOf(9));
    const identified = new Rig(spec);
    identified.run(0.1);
    identified.identify();
    const rig = new Rig(spec);
    rig.plant.parameters.offsetVolts += offVolts;
    const { servo } = rig.axis;
    servo.setMeasurements(identified.axis.servo.measurements);
    servo.resume({ frictionFactor: 1, preslidingMm: 0.03, centreVolts: 0.25, overlapShare: 0 });
    rig.run(1);
    const moves = drawMoves(spec.settings, rig.plant.positionMm, 20, 16);
    expect(moves).toHaveLength(20);
    expect(moves.map((order) => failureOf(rig, order)).filter(Boolean)).toEqual([]);
  });

  test("an identification that is broken off leaves what was learnt", () => {
    const spec = ordinaryPlant(1);
    const rig = new Rig(spec);
    const { servo } = rig.axis;
    const learnt = { frictionFactor: 1.5, preslidingMm: 0.05, centreVolts: 0.1, overlapShare: 0.2 };
    rig.run(0.1);
    servo.resume(learnt, 1);
    new Identification(servo, rig.axis.channel, spec.settings, 1).abort();
    for (const [name, value] of Object.entries(learnt)) expect(servo.estimate[name]).toBeCloseTo(value, 9);
  });

  test("a heavier load on a low supply, which reads as much more friction, raises no warning", () => {
    const spec = ordinaryPlant(4007, physicsOf(4007));
    const rig = new Rig(spec);
    rig.run(0.1);
    rig.identify();
    const watch = new WearWatch(spec.settings);
    for (const [move, order] of drawMoves(spec.settings, spec.truth.startMm, 900, 1).entries()) {
      if (move === 400)
        Object.assign(rig.plant.parameters, { massKg: 1.25 * spec.truth.massKg, supplyBar: 5.3 });
      const before = rig.axis.meter.sums.slice();
      failureOf(rig, order);
      watch.add(rig.axis.meter.sums.map((sum, at) => sum - before[at]));
    }
    expect(watch.figures.frictionN / watch.state.reference.frictionN).toBeGreaterThan(1.25);
    expect(watch.findings).toEqual([]);
  });

  test("a valve that drifts on an ordinary axis is named before a move fails", () => {
    const { warnings, failures } = live({ seed: 4, kind: "centre", moves: 1200 });
    expect([warnings.map(({ name }) => name), failures]).toEqual([["valve-drift"], []]);
  });
});

describe("warnings", () => {
  test.each([
    [{ frictionN: 25.5 }, "00010104 friction-high", 250, /from 20.0 N to 25.5 N, so the seals or the guide/],
    [{ centreVolts: 4.89 }, "00011104 valve-drift", 250, /from 5.00 V to 4.89 V, so the valve/],
    [{ centreVolts: 5.11 }, "00011104 valve-drift", 250, /to 5.11 V/],
    [
      { noiseMm: 0.035 },
      "00012104 sensor-noisy",
      150,
      /noise has grown from 0.020 mm to 0.035 mm, so the sensor/,
    ],
    [{ humMm: 0.2 }, "00012104 sensor-noisy", 150, /hum .* shield/],
  ])("%j raises %s once it has lasted for %i moves", async (figures, warning, moves, text) => {
    for (const soundMoves of [0, 500]) {
      const cabinet = (await commissioned()).work(soundMoves);
      expect(standing(cabinet.work(moves - 10, figures))).toEqual([]);
      expect(standing(cabinet.work(10, figures))).toEqual([warning]);
      expect(cabinet.work(200, figures).said).toEqual([expect.stringMatching(text)]);
      expect([...cabinet.diagnostics.image.axisWarnings].map(Boolean)).toEqual([true, false, false, false]);
    }
  });

  test("a short excursion, less friction and a noise that stays harmless raise none", async () => {
    const cabinet = (await commissioned())
      .work(200, { frictionN: 90 })
      .work(300, { frictionN: 10, settlingMs: 300 });
    const quiet = (moves, noiseMm) => cabinet.work(moves, { noiseMm }, { axis: "Y" });
    quiet(200, 0.006);
    expect(quiet(500, 0.019).said).toEqual([]);
  });

  test("friction may grow in step with the load, and a lighter load does not lower its limit", async () => {
    const cabinet = (await commissioned()).work(500, { frictionN: 29, loadKg: 6 });
    expect(ofX(cabinet).limits.frictionN).toEqual([30]);
    expect(cabinet.work(500, { frictionN: 24, loadKg: 3 }).said).toEqual([]);
    expect(standing(cabinet.work(250, { frictionN: 31, loadKg: 6 }))).toEqual(["00010104 friction-high"]);
  });

  test("a warning ends only well inside its limit, and the history has both", async () => {
    const cabinet = (await commissioned()).work(250, { frictionN: 26 });
    expect(standing(cabinet.work(500, { frictionN: 24 }))).toHaveLength(1);
    expect(standing(cabinet.work(250, { frictionN: 22 }))).toEqual([]);
    expect(cabinet.stop().kinds).toEqual(["start", "warning", "warning-over", "stop"]);
  });

  test("a warning outlasts a power cut, and a new identification ends it and keeps the totals", async () => {
    const cabinet = (await commissioned()).work(250, { frictionN: 30 }).pass(0.1, 0.025).reboot().start();
    expect(standing(cabinet)).toEqual(["00010104 friction-high"]);
    cabinet.report({ kind: "identified", axis: "X", measurements: IDENTIFIED.X });
    expect(standing(cabinet.pass(1))).toEqual([]);
    cabinet.work(400, { frictionN: 30 }).stop().start({ measurements: IDENTIFIED });
    expect(ofX(cabinet)).toMatchObject({ moves: 850, warnings: [], reference: { frictionN: 30 } });
  });

  test("a machine that is switched off after every 10 moves gets its warning too", async () => {
    const cabinet = await commissioned();
    for (let day = 0; day < 25; day++) cabinet.stop().reboot(86_400).start().work(10, { frictionN: 30 });
    expect(standing(cabinet)).toEqual(["00010104 friction-high"]);
  });
});

describe("what is retained", () => {
  test("each day has its own figures, across runs, and a power cut costs at most 5 minutes", async () => {
    const cabinet = (await commissioned()).stop().start().work(200, { frictionN: 22 });
    cabinet.stop().reboot(86_400).start().work(400).pass(0.1, 0.025).reboot().start();
    const { days, moves } = ofX(cabinet);
    expect(days).toMatchObject([
      { ...SOUND, moves: 400, distanceMm: 40_000, frictionN: 21 },
      { frictionN: 20 },
    ]);
    expect(moves).toBe(400 + days[1].moves);
    expect(days[1].moves).toBeGreaterThanOrEqual(400 - 150);
  });

  test("a working hour costs at most 24 pages more than an idle one", async () => {
    const cabinet = (await commissioned()).pass(500);
    cabinet.bytesWritten = 0;
    const pages = cabinet.work(1800, {}, { perTick: 1 }).bytesWritten / 4096;
    // The last save of two pages falls on the hour's end.
    expect(pages - 60).toBeOneOf([22, 23, 24]);
  });

  test("what adaptation has learnt is handed to the next run, unless the axis is another by then", async () => {
    const cabinet = await commissioned({ measurements: IDENTIFIED });
    const { project } = cabinet;
    cabinet.image.learnt.set([1.4, 0.05, -0.1, 0.2]);
    cabinet.work(10).stop();
    const learntBy = (changed, measurements) =>
      readLearnt(changed, { folder: project.stateDir, measurements }).X;
    expect(learntBy(project, IDENTIFIED)).toEqual({
      frictionFactor: 1.4,
      preslidingMm: 0.05,
      centreVolts: -0.1,
      overlapShare: 0.2,
    });
    cabinet.start({ measurements: IDENTIFIED }).image.learnt.set([1.2, 0.05, -0.05, 0.1]);
    cabinet.work(2).stop();
    expect(learntBy(project, IDENTIFIED).frictionFactor, "after a run that hardly moved").toBe(1.4);
    expect(learntBy(project, { X: { frictionMmS2: 4001 } })).toBeUndefined();
    expect(
      learntBy({ ...project, axes: { X: { ...project.axes.X, boreMm: 32 } } }, IDENTIFIED),
    ).toBeUndefined();
  });

  test("the data of an axis that the project lacks for a while stay", async () => {
    const cabinet = (await commissioned()).stop();
    cabinet.start({ project: { ...cabinet.project, axes: { Y: cabinet.project.axes.Y } } });
    cabinet.work(10, {}, { axis: "Y" }).stop().start();
    expect(ofX(cabinet)).toMatchObject({ moves: 200, days: [{ moves: 200 }], reference: SOUND });
  });

  test("an axis's longest numbers fit its sectors", () => {
    const file = new ConditionFile(undefined);
    const third = 1 / 3;
    const figures = {
      settlingMs: 1e5 / 3,
      frictionN: 1e4 / 3,
      centreVolts: 16 / 3,
      noiseMm: 4 / 3,
      humMm: 40 / 3,
      loadKg: 1e3 / 3,
    };
    const wear = {
      sums: Array(SUM_COUNT).fill(1e8 / 3),
      reference: figures,
      periods: Array(JUDGED_PERIODS).fill(figures),
      standing: [...WEAR_NAMES],
    };
    const learnt = {
      frictionFactor: third,
      preslidingMm: 0.01 / 3,
      centreVolts: -1e-5 / 3,
      overlapShare: -1e-5 / 3,
    };
    file.setAxis("U", "01234567", {
      work: { moves: 1e10, distanceMm: 1e13 / 3, regulatedS: 1e9 / 3 },
      learnt,
      wear,
    });
    expect(file.axis("U", "01234567").wear.periods).toHaveLength(JUDGED_PERIODS);
  });

  test("four busy axes fit a day's sector, and the oldest day makes room", () => {
    const file = new ConditionFile(undefined);
    const sums = Array.from({ length: SUM_COUNT }, (_, at) => (at === SUM.distanceMm ? 2e8 : 1e6) / 3);
    const dateOf = (day) => new Date(86_400_000 * day).toISOString().slice(0, 10);
    for (let day = 0; day <= DAY_LIMIT; day++)
      file.setDay({ date: dateOf(day), sums: { X: sums, Y: sums, Z: sums, U: sums } });
    const days = file.days();
    expect([days.length, days[0].date, days.at(-1).date]).toEqual([DAY_LIMIT, dateOf(1), dateOf(DAY_LIMIT)]);
  });
});
