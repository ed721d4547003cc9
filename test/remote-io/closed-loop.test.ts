// The real controller in real time, with its host and its cylinder behind a coupler in another process.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ACK_SYNC_OUT, CLK_SYNC_IN, ENABLE, RC_MC, READY, RESET_START, STOP } from "../../spc200/signals.ts";
import { eventually, start } from "../cli/spawn.ts";
import { startCoupler } from "../hardware/coupler.ts";
import { AXIS, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";
import { LINE, serialCable } from "./fixtures.ts";

const A = "N000 G01 G90 X450 FX2\nN001 G01 G90 X200 FX20";

async function cabinet(coupler, drive = coupler.drive) {
  const X = { ...AXIS, toleranceMm: 1, drive };
  const controller = start(
    "run",
    writeProject({ A, axes: { X }, io: [coupler.io], stallMs: 10_000, selfTestMs: 1000 }),
  );
  const outputs = async () => (await coupler.state()).outputs;
  const shows = (mask, levels) =>
    eventually(async () => (await outputs()) & mask)
      .toBe(levels)
      .catch((error) => expect.fail(`${error.message}\n${controller.seen.stdout}${controller.seen.stderr}`));
  const hold = async (word) => {
    await coupler.setInputs(word);
    await sleep(150);
  };
  const order = async (record) => {
    await hold(ENABLE | STOP | record);
    await coupler.setInputs(ENABLE | STOP | record | CLK_SYNC_IN.A);
    await shows(ACK_SYNC_OUT.A | RC_MC.A, ACK_SYNC_OUT.A);
    await coupler.setInputs(ENABLE | STOP | record);
  };
  const arrives = async (mm) => {
    await shows(RC_MC.A | READY, RC_MC.A | READY);
    await eventually(async () => Math.abs((await coupler.state()).positionMm - mm)).toBeLessThanOrEqual(1);
  };
  await coupler.setInputs(ENABLE | STOP);
  await shows(READY, READY);
  return { controller, shows, hold, order, arrives };
}

/** `cut` and `mend` break the drive's link in mid-move. */
async function losesLinkInMidMove(coupler, drive, cut, mend) {
  const { controller, shows, hold, order, arrives } = await cabinet(coupler, drive);
  await order(0);
  await eventually(async () => (await coupler.state()).positionMm).toBeGreaterThan(260);
  await cut();
  await controller.printed(/FAULT.*link-lost/);
  await coupler.takeValveWrites();
  await mend();
  await controller.printed(/answers now/);
  await shows(READY, 0);
  await eventually(async () => (await coupler.state()).speedMmS).toBe(0);
  await sleep(300);
  const writes = await coupler.takeValveWrites();
  expect(writes.length).toBeGreaterThan(0);
  expect(writes.filter((volts) => Math.abs(volts - 5) > 0.003)).toEqual([]);

  const { positionMm } = await coupler.state();
  for (const word of [ENABLE, ENABLE | RESET_START, ENABLE, ENABLE | STOP]) await hold(word);
  await shows(READY, READY);
  await sleep(300);
  expect(Math.abs((await coupler.state()).positionMm - positionMm)).toBeLessThan(2);
  await order(1);
  await arrives(200);
}

test("an order through remote I/O moves the axis, and a shutdown leaves 5 V and outputs 0", async () => {
  const coupler = await startCoupler();
  const { controller, order, arrives } = await cabinet(coupler);
  await order(1);
  await arrives(200);
  controller.child.kill("SIGTERM");
  expect((await controller.ended).status).toBe(0);
  expect(await coupler.state()).toMatchObject({ valveVolts: expect.closeTo(5, 2), outputs: 0 });
});

test("after a broken connection in mid-move, nothing moves until a reset and a new order", async () => {
  const coupler = await startCoupler();
  await losesLinkInMidMove(coupler, coupler.drive, coupler.cut, coupler.restore);
});

test("after a serial device vanished in mid-move, nothing moves until a reset and a new order", async (context) => {
  need(context, "socat");
  const coupler = await startCoupler();
  const cable = await serialCable();
  await coupler.serveRtu(cable.far);
  const { host: _host, port: _port, ...drive } = coupler.drive;
  await losesLinkInMidMove(coupler, { ...drive, path: cable.near, ...LINE }, cable.unplug, async () => {
    await cable.plug();
    await coupler.serveRtu(cable.far);
  });
});
