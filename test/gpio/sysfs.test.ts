// The real command line and the real onoff, on a fake sysfs tree in a private mount namespace.
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { findGpioChip } from "../../io/gpio/chip.ts";
import { eventually } from "../cli/spawn.ts";
import { startCoupler } from "../hardware/coupler.ts";
import { scratchFolder, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";
import { HEARTBEAT, PINS } from "./fake-header.ts";
import { FakeSysfs, LAYOUTS } from "./fake-sysfs.ts";

// Slow moves: a busy machine can hold the scan up, and at full speed that is a following error.
const A = "N000 G01 G90 X450 FX1\nN001 G01 G90 X220 FX1";
const ALL_PINS = [...Object.values(PINS), HEARTBEAT];

function cabinet(context, { model = "Pi 4", activeLow = false, exported = ALL_PINS, X = {} } = {}) {
  need(context, "mount-namespace");
  const sysfs = new FakeSysfs(LAYOUTS[model], exported);
  const folder = writeProject({ A, X, io: [{ type: "gpio", pins: PINS, activeLow, heartbeat: HEARTBEAT }] });
  const set = (name, level) => sysfs.set(PINS[name], level ^ activeLow);
  const get = (name) => sysfs.level(PINS[name]) ^ activeLow;
  const until = (name, level) => eventually(() => get(name)).toBe(level);
  const run = async () => {
    for (const name of Object.keys(PINS)) set(name, name === "ENABLE" || name === "STOP");
    const controller = sysfs.start("run", folder);
    context.onTestFailed(() => console.error(controller.seen.stdout, controller.seen.stderr));
    await controller.printed(/Self-test passed/);
    await until("READY", 1);
    return controller;
  };
  const clock = async (record) => {
    set("RECBIT1", record);
    set("CLK_A", 1);
    await until("ACK_A", 1);
    expect(get("RC_A")).toBe(0);
    set("CLK_A", 0);
    await until("ACK_A", 0);
  };
  return { sysfs, folder, get, until, run, clock };
}

test.each([
  ["Pi 3", "pinctrl-bcm2835", 0],
  ["Pi 4", "pinctrl-bcm2711", 512],
  ["Pi 5", "pinctrl-rp1", 571],
])("the header of a %s is found by its label", (model, label, base) => {
  expect(findGpioChip(new FakeSysfs(LAYOUTS[model]).folder)).toEqual({ label, base });
});

test("a computer without the header is told what it has, and what to do", () => {
  expect(() => findGpioChip(new FakeSysfs({ "INT34C6:00": 512 }).folder)).toThrow(/INT34C6:00.*Modbus/);
  expect(() => findGpioChip(join(scratchFolder(), "gpio"))).toThrow(/missing.*spc200 simulate/);
});

test.for([
  { model: "Pi 4", activeLow: false },
  { model: "Pi 5", activeLow: true },
])(
  "$model, activeLow $activeLow: an order completes, and SIGTERM in mid-move drops READY and stops the heartbeat",
  async (options, context) => {
    const { sysfs, get, until, run, clock } = cabinet(context, options);
    const controller = await run();
    await controller.printed(new RegExp(`base ${sysfs.base}`));
    expect(sysfs.text(PINS.READY, "direction")).toBe(options.activeLow ? "high" : "low");
    await clock(1);
    await until("RC_A", 1);
    await controller.printed(/N001/);
    for (const level of [1, 0, 1]) await eventually(() => sysfs.level(HEARTBEAT)).toBe(level);

    await clock(0);
    expect([get("READY"), get("RC_A")]).toEqual([1, 0]);
    controller.child.kill("SIGTERM");
    expect((await controller.ended).status).toBe(0);
    expect([get("READY"), get("RC_A"), get("ACK_A"), sysfs.level(HEARTBEAT)]).toEqual([0, 0, 0, 0]);
    expect(readFileSync(join(sysfs.folder, "unexport"), "utf8").trim()).toBe("");
  },
);

test("kill -9 leaves READY at 1, and safe-state then drops it", async (context) => {
  const { sysfs, folder, get, run, clock } = cabinet(context, { model: "Pi 5" });
  const controller = await run();
  await clock(0);
  controller.child.kill("SIGKILL");
  await controller.ended;
  expect(get("READY")).toBe(1);
  expect(await sysfs.start("safe-state", folder).ended).toMatchObject({ status: 0 });
  expect([get("READY"), get("RC_B"), sysfs.level(HEARTBEAT)]).toEqual([0, 0, 0]);
});

test("under --simulate READY and the heartbeat are up only while the real valve is confirmed at 5 V", async (context) => {
  const coupler = await startCoupler();
  await coupler.cut();
  const { sysfs, folder, get, until } = cabinet(context, { X: { drive: coupler.drive } });
  const staysDown = async () => {
    // Three of the heartbeat's toggles.
    for (let look = 0; look < 15; look++, await sleep(10))
      expect([get("READY"), get("RC_A"), sysfs.level(HEARTBEAT)]).toEqual([0, 0, 0]);
  };
  for (const name of ["ENABLE", "STOP"]) sysfs.set(PINS[name], 1);
  const controller = sysfs.start("run", folder, "--simulate");
  await controller.printed(/READY=1/);
  await staysDown();
  await coupler.restore();
  await until("READY", 1);
  await eventually(() => sysfs.level(HEARTBEAT)).toBe(1);
  await coupler.cut();
  await eventually(() => [get("READY"), get("RC_A"), sysfs.level(HEARTBEAT)]).toEqual([0, 0, 0]);
  await staysDown();
});

test("a pin is exported by its sysfs number, and udev's delay is waited out", async (context) => {
  const { sysfs, folder, until } = cabinet(context, { exported: Object.values(PINS) });
  for (const name of ["ENABLE", "STOP"]) sysfs.set(PINS[name], 1);
  sysfs.start("run", folder);
  await eventually(() => readFileSync(join(sysfs.folder, "export"), "utf8")).toBe("538");
  await sleep(300);
  sysfs.addPin(HEARTBEAT);
  await until("READY", 1);
});

test.for([
  ["export", /GPIO 26 \(heartbeat\).*EACCES.*usermod -aG gpio/],
  [`gpio${512 + PINS.STOP}/direction`, /GPIO 9 \(STOP\).*udev.*usermod -aG gpio/],
])("without the right to write %s, run refuses with the remedy", async ([file, message], context) => {
  const { sysfs, folder } = cabinet(context, {
    exported: file === "export" ? Object.values(PINS) : ALL_PINS,
  });
  chmodSync(join(sysfs.folder, file), 0o444);
  const { status, stderr } = await sysfs.start("run", folder).ended;
  expect(stderr).toMatch(message);
  expect(status).not.toBe(0);
});
