// What goes wrong in mid-move without ending the controller, judged on the true piston.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RC_MC, READY } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { CLOSED, readyCabinet } from "./cabinet.ts";

/** With READY and RC at 0, short of the target. */
async function expectCutShort({ coupler }) {
  await eventually(async () => (await coupler.state()).outputs & (READY | RC_MC.A)).toBe(0);
  await eventually(async () => Math.abs((await coupler.state()).speedMmS)).toBeLessThan(1);
  const state = await coupler.state();
  expect(state.impactMmS).toBe(0);
  expect(state.positionMm).toBeLessThan(448);
  return state;
}

const openings = async (coupler) =>
  (await coupler.takeValveWrites()).filter((volts) => Math.abs(volts - 5) > 0.003);

test("a coupler that answers 30 to 50 ms late is a link fault, and the valve closes", async () => {
  const cabinet = await readyCabinet({ percent: 60 });
  await cabinet.coupler.upset({ atMm: 190, lateMs: [30, 50] });
  await cabinet.order();
  await cabinet.printed(/FAULT.*link-slow/);
  expect((await expectCutShort(cabinet)).valveVolts).toEqual(CLOSED);
  // One write may have been on its way, and one chosen, before anything was late.
  expect((await openings(cabinet.coupler)).length).toBeLessThanOrEqual(2);
});

test("a coupler that refuses writes for 8 ms is a link fault, and the first write that it takes is 5 V", async () => {
  const cabinet = await readyCabinet({ percent: 99 });
  await cabinet.coupler.upset({ atMm: 190, refusesMs: 8 });
  await cabinet.order();
  await cabinet.printed(/FAULT.*link-lost/);
  expect((await expectCutShort(cabinet)).valveVolts).toEqual(CLOSED);
  expect(await openings(cabinet.coupler)).toEqual([]);
});

test.each([60, 190])(
  "a scan that stalls for %i ms has its valve closed, and cuts the move with a fault",
  async (ms) => {
    const cabinet = await readyCabinet({ percent: 10 });
    await cabinet.order();
    await cabinet.passes(160);
    await cabinet.coupler.takeValveWrites();
    cabinet.sabotage("scan", ms);
    await cabinet.printed(/FAULT.*scan-stalled/);
    expect(await cabinet.coupler.takeValveWrites()).toContainEqual(CLOSED);
    await expectCutShort(cabinet);
  },
);

test("a move over RTU is done while the I/O thread hangs and disk work fills libuv's pool", async (context) => {
  const cabinet = await readyCabinet({ percent: 10, serial: context, stallMs: 60_000, targetMm: 220 });
  execFileSync("mkfifo", [join(cabinet.folder, "pool")]);
  await cabinet.printed(/pool is struck/);
  cabinet.sabotage("io", "hang");
  await cabinet.printed(/io thread is struck/);
  await cabinet.order();
  await cabinet.passes(200);
  await eventually(async () => (await cabinet.coupler.state()).outputs & (READY | RC_MC.A)).toBe(
    READY | RC_MC.A,
  );
  expect(Math.abs((await cabinet.coupler.state()).positionMm - 220)).toBeLessThanOrEqual(2);
});
