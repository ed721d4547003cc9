// The reference cabinet through pulled cables and restarts. COUPLER_TRIALS=10 runs all of it, and prints the figures.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { spc200 } from "../cli/spawn.ts";
import { referenceCabinet } from "./reference-cabinet.ts";

const TRIALS = Number(process.env.COUPLER_TRIALS ?? 0);
/** A fall to 0 V is full flow until K1 has dropped, which takes a fast one up to 2 ms here. */
const KICK_MM = 4;
const STATIONS_MM = [
  [50, 40],
  [250, 150],
  [420, 260],
];

const furthestMm = (before, after) =>
  Math.max(...after.map(({ positionMm }, index) => Math.abs(positionMm - before[index].positionMm)));

/** From the pistons' rest after a loss, through `mend` and the PLC's reset, until they have been held for a while. */
async function movementOnReturnMm(cabinet, mend) {
  const before = await cabinet.untilAtRest();
  await mend();
  await cabinet.recover();
  await sleep(300);
  return furthestMm(before, await cabinet.pistons());
}

async function pullCableInMove(cabinet, atMm) {
  await cabinet.call("upset", { atMm, pullsCable: true });
  await cabinet.clock(2);
  const [{ positionMm }] = await cabinet.untilAtRest();
  const { closedAfterMs } = await cabinet.call("state");
  await cabinet.call("upset");
  const movedMm = await movementOnReturnMm(cabinet, () => cabinet.call("silence", false));
  return { closedAfterMs, ranOnMm: positionMm - atMm, movedMm };
}

const impactMmS = async (cabinet) => Math.max(...(await cabinet.pistons()).map((piston) => piston.impactMmS));

test("the reference cabinet takes orders, and comes back from a cable pulled in mid-move without a move", async () => {
  const cabinet = await referenceCabinet("EK9000");
  const { movedMm } = await pullCableInMove(cabinet, 250);
  expect(movedMm).toBeLessThan(2);
  await cabinet.order(0, STATIONS_MM[0]);
  expect(await impactMmS(cabinet)).toBe(0);
});

describe.runIf(TRIALS > 0).each(["EK9000", "750-362"])("%s", { timeout: 60_000 * (1 + TRIALS) }, (model) => {
  const report = (what, figures) => console.log(`${model}, ${what}:`, JSON.stringify(figures));
  const worst = (trials) =>
    Object.fromEntries(
      Object.keys(trials[0]).map((key) => [
        key,
        Number(Math.max(...trials.map((trial) => trial[key])).toFixed(2)),
      ]),
    );

  test("every order is done, at two requests a cycle", async () => {
    const cabinet = await referenceCabinet(model);
    await cabinet.call("takeCycles");
    const startMs = performance.now();
    for (let order = 0; order < 3 * TRIALS; order++) await cabinet.order(order % 3, STATIONS_MM[order % 3]);
    const { count, requestCount, longestMs } = await cabinet.call("takeCycles");
    report(
      "orders",
      worst([
        { cycleMs: (performance.now() - startMs) / count, longestMs, requestsACycle: requestCount / count },
      ]),
    );
    expect(requestCount).toBeLessThanOrEqual(2 * count + 1);
  });

  test.each([
    [50, 450],
    [420, 480],
  ])(
    "a cable pulled anywhere in a rapid move from %i to %i mm sends no piston to an end stop",
    async (fromMm, toMm) => {
      const cabinet = await referenceCabinet(model, {
        programs: { "x.nc": `N000 G01 X${fromMm} FX50\nN002 G00 X${toMm}` },
        limitsMm: [45, 480],
      });
      const trials = [];
      for (let trial = 0; trial < TRIALS; trial++) {
        await cabinet.order(0, [fromMm, STATIONS_MM[0][1]]);
        trials.push(await pullCableInMove(cabinet, fromMm + ((toMm - fromMm) * (trial + 0.2)) / TRIALS));
      }
      report(`cable pulled on the way to ${toMm}`, {
        ...worst(trials),
        impactMmS: await impactMmS(cabinet),
      });
      expect(worst(trials).movedMm).toBeLessThan(2);
      expect(await impactMmS(cabinet)).toBe(0);
    },
  );

  test("a K1 that takes 15 ms lets a coupler's fall to 0 V throw the pistons", async () => {
    const cabinet = await referenceCabinet(model, { relayMs: 15 });
    await cabinet.order(1, STATIONS_MM[1]);
    const before = await cabinet.pistons();
    await (model === "EK9000" ? cabinet.call("switchOffAndOn") : cabinet.call("silence", true));
    const kickMm = furthestMm(before, await cabinet.untilAtRest());
    report("a slow K1", worst([{ kickMm }]));
    expect(kickMm).toBeGreaterThan(KICK_MM);
  });

  test.each([
    ["cable pulled", ({ call }) => call("silence", true), ({ call }) => call("silence", false)],
    ["coupler restarted", ({ call }) => call("switchOffAndOn"), () => {}],
    [
      "controller restarted",
      ({ controller }) => controller.child.kill("SIGTERM") && controller.ended,
      ({ start }) => start(),
    ],
    [
      "controller killed",
      ({ controller }) => controller.child.kill("SIGKILL") && controller.ended,
      ({ start }) => start(),
    ],
    [
      "controller killed, with the stop hook",
      ({ controller }) => controller.child.kill("SIGKILL") && controller.ended,
      async ({ folder, start }) => {
        expect(await spc200("safe-state", folder)).toMatchObject({ status: 0 });
        await start();
      },
    ],
  ])("at rest, %s: it comes back without a move", async (name, strike, mend) => {
    const cabinet = await referenceCabinet(model);
    const trials = [];
    for (let trial = 0; trial < Math.ceil(TRIALS / 3); trial++) {
      await cabinet.order(trial % 3, STATIONS_MM[trial % 3]);
      await sleep(300);
      const before = await cabinet.pistons();
      await strike(cabinet);
      const kickMm = furthestMm(before, await cabinet.untilAtRest());
      trials.push({ kickMm, movedMm: await movementOnReturnMm(cabinet, () => mend(cabinet)) });
    }
    report(name, { ...worst(trials), impactMmS: await impactMmS(cabinet) });
    expect(worst(trials).kickMm).toBeLessThan(KICK_MM);
    expect(worst(trials).movedMm).toBeLessThan(2);
    expect(await impactMmS(cabinet)).toBe(0);
  });
});
