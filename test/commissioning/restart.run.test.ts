import { expect, test } from "vitest";
import { ENABLE, STOP } from "../../spc200/signals.ts";
import { eventually, start } from "../cli/spawn.ts";
import { openPage } from "../panel/server-bench.ts";
import { AXIS, writeProject } from "../rig.ts";
import { atPanel } from "../settings/running.ts";

test("a loop that a nudge found reversed is still barred after a restart, and a lost page lets ENABLE go", async () => {
  const axes = { X: { ...AXIS, strokeMm: 300, drive: { type: "simulated", startMm: 0 } } };
  const folder = writeProject({ A: "N000 G00 X100", axes, panel: { port: 0 } });
  const desk = await atPanel(start("run", "--sandbox", folder), folder);
  const done = (request) =>
    eventually(async () => (await desk.page.ask({ axis: "X", ...request })).refusal).toBeUndefined();
  const wiring = () => desk.live().axes[0].wiring;
  await desk.take();
  await done({ kind: "regulators", on: false });
  await done({ kind: "enable", on: true });
  await done({ kind: "teach-end", end: "lower" });
  for (const [share, request] of [
    [1, { kind: "teach-end", end: "upper" }],
    [0.5, { kind: "nudge" }],
  ]) {
    await done({ kind: "push", share });
    await eventually(() => wiring().sensorVolts).toBeCloseTo(10 * share, 1);
    await done({ kind: "inject", fault: "hoses-swapped", on: true });
    await done(request);
  }
  await eventually(() => wiring().nudge).toBe("reversed");

  await desk.through(() => desk.save([["axes", "X", "massKg"], "6"]));
  await desk.take();
  expect(desk.live().wiringCheck).toBe(true);
  for (const request of [{ kind: "regulators", on: true }, { kind: "release" }])
    expect((await desk.page.ask(request)).refusal).toMatch(/against its sensor/);

  await done({ kind: "enable", on: true });
  const watcher = await openPage(desk.port);
  await eventually(() => watcher.last("live")?.inputs[0]).toBe(ENABLE | STOP);
  desk.page.socket.terminate();
  await eventually(() => watcher.last("live")).toMatchObject({
    master: "vacant",
    wiringCheck: true,
    sources: { enable: "nobody" },
  });
  expect(watcher.last("live").inputs[0]).toBe(0);
});
