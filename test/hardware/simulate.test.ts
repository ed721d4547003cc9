// `run --simulate` behind real ports: no output may let air onto a valve that is not known to be closed.
import { expect, onTestFinished, test } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { eventually, json, runningIn, spc200 } from "../cli/spawn.ts";
import { AXIS, writeProject } from "../rig.ts";
import { CLOSED } from "./cabinet.ts";
import { startCoupler } from "./coupler.ts";

const LOCAL_SERVER = { type: "modbus-server", port: 0, watchdogMs: 0 };

test("remote outputs are up only while the real valve is held at 5 V, and a real clamp stays shut", async () => {
  const [valves, signals] = await Promise.all([startCoupler(), startCoupler()]);
  await valves.cut();
  await signals.setInputs(ENABLE | STOP);
  const X = { ...AXIS, clamp: { output: "Q2.0" }, drive: valves.drive };
  const write = [{ address: 0, signals: ["READY", "Q2.0"] }];
  const folder = writeProject({
    axes: { X },
    io: [
      { ...signals.io, write },
      { ...LOCAL_SERVER, inputs: [] },
    ],
  });
  const { printed, port, child, ended } = await runningIn(folder, "--simulate");
  const outputs = async () => (await signals.state()).outputs;
  await printed(/valve of X is not confirmed at 5 V, so the real outputs stay 0/);
  await printed(/Q2.0=1/);
  expect(await spc200("run", folder)).toMatchObject({ stderr: expect.stringContaining("Another spc200") });
  expect((await signals.state()).highestOutputs).toBe(0);

  await valves.setValve(0);
  await valves.restore();
  await eventually(outputs).toBe(0b01);
  expect((await valves.state()).valveVolts).toEqual(CLOSED);
  await valves.setValve(0);
  await eventually(async () => (await valves.state()).valveVolts).toEqual(CLOSED);
  const client = await ModbusClient.connect({ host: "127.0.0.1", port });
  onTestFinished(() => client.close());
  const [module0, , module2] = await client.readInputRegisters(0, 3);
  expect([module0 & READY, module2]).toEqual([READY, 0]);

  await valves.cut();
  await eventually(outputs).toBe(0);
  expect((await signals.state()).highestOutputs).toBe(0b01);
  child.kill();
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("not confirmed") });
});

test("with its SPI devices and its coupler missing a project runs all the same, and takes orders over loopback", async () => {
  const coupler = await startCoupler();
  await coupler.cut();
  const drive = {
    type: "spi",
    adc: "/dev/spidev9.0",
    dac: "/dev/spidev9.1",
    sensorChannel: 0,
    valveChannel: 0,
  };
  const io = [LOCAL_SERVER];
  const folder = writeProject({ A: "N000 G00 X200", X: { drive }, Y: { drive: coupler.drive }, io });
  const real = await spc200("run", folder, "--for", "1s");
  expect(real).toMatchObject({ status: 1, stderr: expect.stringContaining("/dev/spidev9") });
  expect(real.stderr).not.toContain("    at ");

  const { to, child, ended } = await runningIn(folder, "--simulate");
  expect((await json("order", "A0", ...to)).ok).toBe(true);
  child.kill();
  expect(await ended).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/real outputs stay 0.*\/dev\/spidev9/),
  });
});
