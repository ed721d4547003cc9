import { readFileSync } from "node:fs";
import { join } from "node:path";
import ModbusRTU from "modbus-serial";
import { expect, onTestFinished, test } from "vitest";
import { READY } from "../../spc200/signals.ts";
import { eventually, running } from "../cli/spawn.ts";
import { JOG, openPage, PROGRAM } from "./server-bench.ts";

test("in a real run, a dropped page stops its jog, and another takes over, edits and releases", async () => {
  const controller = await running({ A: PROGRAM, panel: { port: 0 } });
  const port = Number((await controller.printed(/Panel on http:\/\/127.0.0.1:(\d+)/))[1]);
  const plc = new ModbusRTU();
  await plc.connectTCP("127.0.0.1", { port: controller.port });
  onTestFinished(() => plc.destroy(() => {}));
  await plc.writeCoils(7, [true, false, true]);
  const [first, second] = [await openPage(port), await openPage(port)];
  const live = () => second.last("live");
  await eventually(() => live()?.outputs[0] & READY).toBe(READY);
  expect((await first.ask({ kind: "take" })).refusal).toBeUndefined();
  expect((await second.ask(JOG)).refusal).toMatch(/Take control/);

  // On a busy computer a lease can run out; then the button is pressed again.
  let press = 1;
  await eventually(async () => {
    if ((await first.ask({ ...JOG, press })).refusal) press++;
    return live().axes[0].positionMm;
  }).toBeGreaterThan(255);
  first.socket.terminate();
  await eventually(() => live().master).toBe("vacant");
  const { timeMs, axes } = live();
  await eventually(() => live().timeMs).toBeGreaterThan(timeMs + 1000);
  // Had it gone on, it would be 20 mm further.
  expect(live().axes[0].positionMm - axes[0].positionMm).toBeLessThan(6);
  expect(live().outputs[0] & READY).toBe(0);

  await second.ask({ kind: "take" });
  await eventually(async () => (await second.save("N000 G00 X300\n")).refusal).toBeUndefined();
  expect(readFileSync(join(controller.folder, "1.nc"), "utf8")).toBe("N000 G00 X300\n");
  await eventually(async () => {
    const { plan } = await second.ask({ kind: "plan-record", program: 1, record: 0 });
    return (await second.ask({ kind: "record", program: 1, record: 0, plan: plan.id })).refusal;
  }).toBeUndefined();
  await eventually(() => live().axes[0].positionMm).toBeCloseTo(300, 0);
  await second.ask({ kind: "release" });
  await eventually(() => live().outputs[0] & READY).toBe(READY);

  controller.child.kill("SIGTERM");
  expect((await controller.ended).status).toBe(0);
});
