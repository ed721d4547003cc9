import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeProject } from "../rig.ts";
import { json, running, spc200, start } from "./spawn.ts";

const A = "G00 X100";

test("identify shows progress and a result, which is retained until the axis data change", {
  timeout: 120_000,
}, async () => {
  const folder = writeProject({ A, io: [{ type: "modbus-server", port: 0 }] });
  const { status, stdout } = await spc200("identify", "x", folder);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/checking direction[\s\S]*50 %[\s\S]*Dead zone, lower edge \(V\) +4\.[678]/),
  ]);
  const refitted = await spc200("fit", join(folder, "state", "identification-X.csv"));
  for (const text of [stdout, refitted.stdout])
    expect(text).toMatch(/Found:\n {2}Noise +0\.\d+ mV[\s\S]*Valve +Its centre is at 5\.0[\s\S]*should hold/);
  expect((await spc200("state", "export", folder)).stdout).toContain("lowerEdgeVolts");
  expect((await spc200("run", folder, "--for", "100ms")).stdout).not.toContain("dropped");
  const file = join(folder, "spc200.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace("massKg: 5", "massKg: 9"));
  expect((await spc200("run", folder, "--for", "100ms")).stdout).toContain("of X is dropped: massKg changed");
});

test("Ctrl+C aborts the identification of a running controller", async () => {
  const controller = await running({ A });
  const identify = start("identify", "X", ...controller.to);
  await controller.printed(/Identifying X/);
  identify.child.kill("SIGINT");
  expect(await identify.ended).toMatchObject({ status: 1, stderr: expect.stringContaining("cut short") });
  expect((await json("order", "A0", ...controller.to)).ok).toBe(true);
});

test("simulate --identify needs no orders, and gives the measurements", async () => {
  const folder = writeProject({ A });
  expect((await spc200("simulate", folder, "--identify")).stdout).toMatch(/Delay .*\(ms\) +2\.\d/);
  const { identified } = await json("simulate", folder, "--identify");
  const measurements = { upperEdgeVolts: expect.closeTo(5.39, 1) };
  expect(identified).toMatchObject([
    { axis: "X", measurements, assessment: { holdableToleranceMm: expect.any(Number) } },
    { axis: "Y", measurements },
  ]);
});
