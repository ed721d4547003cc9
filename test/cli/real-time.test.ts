import { expect, test } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { writeProject } from "../rig.ts";
import { eventually, json, running, spc200, start } from "./spawn.ts";

const A = "N000 G01 G90 X100 FX0\nN001 G01 G90 X450 FX2\nN002 G00 G90 X@0";
const B = "N000 G00 G90 Y33.3";
const [CLK_A, STOP, RESET, ENABLE] = [0x40, 0x80, 0x100, 0x200];

test("order moves the axes, and status shows where they are", async () => {
  const { to } = await running({ A, B });
  const result = await json("order", "A0+B0", "A2", "--position", "X@0=321.45", ...to);
  expect(result.orders.map((order) => order.result.done)).toEqual([true, true, true]);
  const state = await json("status", ...to);
  expect(state).toMatchObject({
    ready: true,
    fault: null,
    axes: [{ commandedMm: 321.45 }, { commandedMm: 33.3 }],
  });
  expect(state.axes[0].measuredMm).toBeCloseTo(321.45, 0);
  expect((await spc200("status", ...to)).stdout).toMatch(/READY=1[\s\S]*program 1, N002/);
});

test("a fault stops order until --reset, and status explains it", async () => {
  const { to } = await running({ A });
  expect(await json("order", "A2", "A0", ...to)).toMatchObject({ ok: false, orders: [{ record: 2 }] });
  expect(await spc200("status", ...to)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/00003105.*@0/),
  });
  expect(await json("order", "A0", ...to)).toMatchObject({ ok: false, orders: [] });
  expect((await json("order", "A0", "--reset", ...to)).ok).toBe(true);
});

test("Ctrl+C on order stops the axis, and the next order is taken", async () => {
  const controller = await running({ A });
  const order = start("order", "A1", ...controller.to);
  await controller.printed(/ACK_A=0/);
  order.child.kill("SIGINT");
  expect((await order.ended).status).toBe(1);
  await controller.printed(/cut short/);
  expect((await json("order", "A0", ...controller.to)).ok).toBe(true);
});

test("a host that vanishes in mid-move is a fault: the move is cut, ENABLE stays, and order recovers", async () => {
  const controller = await running({ A, watchdogMs: 1000 });
  const order = start("order", "A1", ...controller.to);
  await controller.printed(/ACK_A=0/);
  order.child.kill("SIGKILL");
  await controller.printed(/cut short/);
  const state = await json("status", ...controller.to);
  expect([state.fault.name, state.inputs[0], state.ready]).toEqual(["host-lost", ENABLE, false]);
  expect((await json("order", "A0", ...controller.to)).ok).toBe(true);
});

test("a 1 in a host's first image, at start-up or after it was lost, is no edge", async () => {
  const controller = await running({ A, watchdogMs: 300 });
  const plc = await ModbusClient.connect({ host: "127.0.0.1", port: controller.port });
  await plc.writeRegister(0, ENABLE | STOP | CLK_A);
  await controller.printed(/already 1[\s\S]*host-lost/);
  await plc.writeRegister(0, ENABLE | STOP | CLK_A | RESET);
  await controller.printed(/host-lost[\s\S]*already 1/);
  expect(controller.seen.stdout).not.toMatch(/ACK_A=1|acknowledged/);
  await plc.close();
});

test("a read sees every write acknowledged before it", async () => {
  const { port } = await running({ A });
  const plc = await ModbusClient.connect({ host: "127.0.0.1", port });
  for (let value = 1; value <= 300; value++) {
    await plc.writeRegisters(100, [value, value + 1]);
    expect(await plc.readHoldingRegisters(100, 2)).toEqual([value, value + 1]);
  }
  await plc.close();
});

test("SIGTERM in mid-move cuts the move and ends with status 0", async () => {
  const controller = await running({ A });
  start("order", "A1", ...controller.to);
  await eventually(() => controller.seen.stdout).toContain("ACK_A=0");
  controller.child.kill("SIGTERM");
  const { status, stdout } = await controller.ended;
  expect([status, stdout]).toEqual([0, expect.stringMatching(/cut short[\s\S]*READY=0/)]);
});

test("a port that is taken, and a controller that is gone, are errors in plain words", async () => {
  const first = await running({ A });
  const second = await spc200("run", writeProject({ A, io: [{ type: "modbus-server", port: first.port }] }));
  expect([second.status, second.stderr]).toEqual([1, expect.stringContaining(String(first.port))]);
  first.child.kill();
  await first.ended;
  const { status, stderr } = await spc200("status", ...first.to);
  expect([status, /\n +at /.test(second.stderr + stderr)]).toEqual([1, false]);
});
