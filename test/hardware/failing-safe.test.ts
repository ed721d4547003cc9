// Each way in which a running controller can end, in mid-move, judged at the coupler's terminals.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { READY } from "../../spc200/signals.ts";
import { eventually, json, spc200, start } from "../cli/spawn.ts";
import { AXIS, writeProject } from "../rig.ts";
import { CLOSED, inMidMove, readyCabinet } from "./cabinet.ts";
import { startCoupler } from "./coupler.ts";

async function expectSafe(coupler) {
  const state = await coupler.state();
  expect(state).toMatchObject({ valveVolts: CLOSED, outputs: 0, impactMmS: 0 });
  expect(state.positionMm).toBeLessThan(440);
}

test("SIGTERM leaves the safe state, with status 0", async () => {
  const { child, ended, coupler } = await inMidMove();
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("valves at 5 V, READY = 0"),
  });
  await expectSafe(coupler);
});

test.each(["scan", "link", "io", "service"])(
  "an exception in the %s thread leaves the safe state",
  async (thread) => {
    const { ended, coupler, sabotage } = await inMidMove();
    sabotage(thread, "throw");
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Sabotage in the ${thread}`),
    });
    await expectSafe(coupler);
  },
);

test("a hung scan leaves the safe state", async () => {
  const { ended, coupler, sabotage } = await inMidMove();
  sabotage("scan", "hang");
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("The scan stood still") });
  await expectSafe(coupler);
});

test("while the link thread hangs its valve is closed for it, and then the controller ends in the safe state", async () => {
  const { ended, coupler, sabotage } = await inMidMove();
  sabotage("link", "hang");
  expect(await ended).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/valves were set to 5 V meanwhile[\s\S]*valves at 5 V, READY = 0/),
    stderr: expect.stringContaining("The link thread stood still"),
  });
  await expectSafe(coupler);
});

test("a serial line is taken over from a link thread that hangs", async (context) => {
  const { ended, coupler, sabotage } = await inMidMove({ serial: context });
  sabotage("link", "hang");
  expect(await ended).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("valves at 5 V, READY = 0"),
  });
  await expectSafe(coupler);
});

test("beside a hung I/O thread an RTU axis is braked, a slow disk gets the last save, and the process is killed", async (context) => {
  const { ended, printed, child, coupler, sabotage, folder } = await inMidMove({ serial: context });
  sabotage("io", "hang");
  sabotage("service", "hang");
  await printed(/Safe state written/);
  await printed(/Waiting up to 60 s for the disk/);
  await expectSafe(coupler);
  rmSync(join(folder, "service"));
  expect((await ended).stdout).toMatch(/The I\/O thread stood still/);
  expect(child.signalCode).toBe("SIGKILL");
  // The link was never lost.
  expect((await json("faults", folder)).faults).toEqual([]);
});

test("with the service thread held up, as by a disk, a shutdown makes the outputs safe and then waits for the last save", async () => {
  const { ended, printed, child, coupler, sabotage, folder, plc } = await inMidMove();
  sabotage("service", "hang");
  await printed(/service thread is struck/);
  await (await plc()).writeRegister(100, 4711);
  child.kill("SIGTERM");
  await printed(/Waiting up to 60 s for the disk/);
  await expectSafe(coupler);
  rmSync(join(folder, "service"));
  expect((await ended).status).toBe(0);
  expect((await spc200("state", "export", folder)).stdout).toContain("4711");
});

test("a signal does not end with status 0 if the coupler cannot confirm the safe state", async () => {
  const { ended, child, coupler } = await inMidMove();
  await coupler.cut();
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not confirmed[\s\S]*valve of axis X[\s\S]*outputs could not/),
  });
});

test("nor does --for, with a coupler that was never there", async () => {
  const coupler = await startCoupler();
  await coupler.cut();
  const folder = writeProject({ axes: { X: { ...AXIS, drive: coupler.drive } } });
  expect(await spc200("run", folder, "--for", "10ms")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not confirmed"),
  });
});

test("after kill -9 the outputs stand until safe-state, which refuses while the controller runs and minds no typo", async () => {
  const { ended, child, coupler, folder, order, passes } = await readyCabinet();
  writeFileSync(join(folder, "1.nc"), "N000 G0! X450");
  expect(await spc200("safe-state", folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Another spc200"),
  });
  await order();
  await passes(156);
  child.kill("SIGKILL");
  await ended;
  expect((await coupler.state()).outputs & READY).toBe(READY);
  expect((await spc200("safe-state", folder)).status).toBe(0);
  expect(await coupler.state()).toMatchObject({ outputs: 0, valveVolts: expect.closeTo(5, 2) });
});

test("status shows the scan's health, and only the scan and link threads have real-time priority", async () => {
  const coupler = await startCoupler();
  const axes = { X: { ...AXIS, drive: coupler.drive } };
  // A self-test that is shorter than the start-up has to wait for the link.
  const { printed, child } = start(
    "run",
    writeProject({ selfTestMs: 0, axes, io: [{ type: "modbus-server", port: 0 }] }),
  );
  const to = ["--to", (await printed(/server on (127.0.0.1:\d+)/))[1]];
  await printed(/Self-test passed/);
  const read = async () => (await json("status", ...to)).health;
  await eventually(async () => (await read()).workLongestUs).toBeGreaterThan(0);
  const { priority, periodUs, workMedianUs, workLongestUs } = await read();
  expect([periodUs, workMedianUs <= workLongestUs]).toEqual([1000, true]);
  expect((await spc200("status", ...to)).stdout).toMatch(/Overruns: \d+[\s\S]*Scan time[\s\S]*Lateness/);
  if (process.platform !== "linux") return;
  const tasks = `/proc/${child.pid}/task`;
  // Field 40 of a thread's stat is its real-time priority.
  const priorities = readdirSync(tasks).map((id) =>
    Number(readFileSync(`${tasks}/${id}/stat`, "utf8").split(") ")[1].split(" ")[37]),
  );
  expect(priorities.filter(Boolean).sort()).toEqual(priority ? [79, 80] : []);
});
