// A whole controller whose host and cylinder are behind a coupler, each in a process of its own.
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFailed, onTestFinished } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { CLK_SYNC_IN, ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { eventually, launch, MAIN, ROOT } from "../cli/spawn.ts";
import { LINE, serialCable } from "../remote-io/fixtures.ts";
import { AXIS, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";
import { startCoupler } from "./coupler.ts";

export const CLOSED = expect.closeTo(5, 2);

/**
 * READY = 1 at 150 mm, clear of the ends: a valve that stays as it is for 40 ms can throw the piston 60 mm.
 * `order` starts the move. `serial`: the test's context, to go over RTU.
 */
export async function readyCabinet({ percent = 5, serial = undefined, stallMs = 400, targetMm = 450 } = {}) {
  if (serial) need(serial, "socat");
  const coupler = await startCoupler({ startMm: 150, timeoutMs: 300 });
  const cable = serial && (await serialCable());
  if (cable) await coupler.serveRtu(cable.far);
  const wired = ({ host, port, ...entry }) => ({
    ...entry,
    ...(cable ? { path: cable.near, ...LINE } : { host, port }),
  });
  const folder = writeProject({
    A: `N000 G01 X${targetMm} FX${percent}`,
    stallMs,
    axes: { X: { ...AXIS, toleranceMm: 2, drive: wired(coupler.drive) } },
    io: [wired(coupler.io), { type: "modbus-server", port: 0, inputs: [] }],
  });
  const controller = launch(
    process.execPath,
    ["--single-threaded-gc", "--import", `${ROOT}test/hardware/sabotage.mjs`, MAIN, "run", folder],
    { env: { ...process.env, SABOTAGE_FOLDER: folder } },
  );
  onTestFailed(() => console.error(controller.seen.stdout, controller.seen.stderr));
  await coupler.setInputs(ENABLE | STOP);
  await eventually(async () => (await coupler.state()).outputs & READY).toBe(READY);
  return {
    ...controller,
    coupler,
    folder,
    order: () => coupler.setInputs(ENABLE | STOP | CLK_SYNC_IN.A),
    passes: (mm) => eventually(async () => (await coupler.state()).positionMm).toBeGreaterThan(mm),
    sabotage(thread, how) {
      writeFileSync(join(folder, "next"), String(how));
      renameSync(join(folder, "next"), join(folder, thread));
    },
    async plc() {
      const port = Number((await controller.printed(/server on 127.0.0.1:(\d+)/))[1]);
      const client = await ModbusClient.connect({ host: "127.0.0.1", port });
      onTestFinished(() => client.close());
      return client;
    },
  };
}

export async function inMidMove(options?) {
  const cabinet = await readyCabinet(options);
  await cabinet.order();
  await cabinet.passes(156);
  return cabinet;
}
