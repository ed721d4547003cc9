// The settings for a device that has no profile: its functions, its floats, its watchdog and its health.
import { expect, onTestFinished, test } from "vitest";
import { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { ACK_SYNC_OUT, RC_MC, READY, STOP } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { refuse } from "../hardware/coupler-device.mjs";
import { FakeLink } from "../modbus/fixtures.ts";
import { localCoupler, pumping, register } from "./fixtures.ts";

const FLOAT = { float: true, counts: [0, 10] };
const HOLDING = { table: "holding-registers" };
const functionsOf = (requests) =>
  [...new Set(requests.map(({ functionCode }) => functionCode))].sort((a, b) => a - b);

async function polling({ server, buses }, settings) {
  const port = new ModbusClientPort(
    { ...server, pollMs: 1, read: [], write: [], ...settings },
    "record-select",
    buses,
  );
  const link = new FakeLink();
  onTestFinished(() => port.close().catch(() => {}));
  await port.open(link);
  return { port, link };
}

function takesOnlySingleWrites({ device }) {
  device.before = ({ functionCode }) => functionCode > 6 && refuse(1);
}

/** Four axes whose sensors have a status word between them. Resolves to the requests of some cycles. */
async function fourAxes(settings, sensor = {}) {
  const coupler = await localCoupler();
  const table = coupler.tables[sensor.table ? "holding register" : "input register"];
  table.splice(0, 8, 99, 1000, 99, 2000, 99, 3000, 99, 4000);
  const axes = [0, 1, 2, 3].map((axis) => ({
    ...settings,
    sensor: register(1 + 2 * axis, sensor),
    valve: register(16 + axis),
  }));
  const { channels, scanning } = await pumping(coupler, ...axes);
  for (const [index, channel] of channels.entries()) channel.valveVolts = 6 + index;
  await scanning(() => coupler.tables["holding register"].slice(16, 20)).toEqual([6000, 7000, 8000, 9000]);
  expect(channels.map(({ sensorVolts }) => sensorVolts)).toEqual([1, 2, 3, 4]);
  // If this process is held up, the pump rightly closes the valves, by a write that is no part of a cycle.
  const sinceClosing = () =>
    coupler.requests.slice(coupler.requests.findLastIndex(({ write }) => write?.values.includes(5000)) + 1);
  await scanning(() => sinceClosing().length).toBeGreaterThan(8);
  return sinceClosing();
}

test("with maxGap, four axes take one read and one write", async () => {
  const spans = (await fourAxes({ maxGap: 1 })).map(({ read, write }) => read?.count ?? write.values.length);
  expect(new Set(spans)).toEqual(new Set([7, 4]));
});

test("with function 23 as well, they take one request", async () => {
  expect(functionsOf(await fourAxes({ maxGap: 1, writeFunction: 23 }, HOLDING))).toEqual([23]);
});

test("with function 23 and no maxGap, the other sensors are read by themselves", async () => {
  expect(functionsOf(await fourAxes({ writeFunction: 23 }, HOLDING))).toEqual([3, 23]);
});

test("with function 6, neighbouring valves are written one by one", async () => {
  expect(functionsOf(await fourAxes({ maxGap: 1, writeFunction: 6 }))).toEqual([4, 6]);
});

test.each([
  ["high-first", [0x4020, 0]],
  ["low-first", [0, 0x4020]],
])("a float of 2.5 V, %s, is %j both ways", async (wordOrder, words) => {
  const coupler = await localCoupler();
  coupler.tables["input register"].splice(0, 2, ...words);
  const float = register(0, { ...FLOAT, wordOrder });
  const { channels, scanning } = await pumping(coupler, { sensor: float, valve: float });
  channels[0].valveVolts = 2.5;
  await scanning(() => coupler.tables["holding register"].slice(0, 2)).toEqual(words);
  expect(channels[0].sensorVolts).toBe(2.5);
});

test("a float that is no number is no reading, not 0 V", async () => {
  const coupler = await localCoupler();
  coupler.tables["input register"][0] = 0x7fc0;
  const { channels, scanning } = await pumping(coupler, { sensor: register(0, FLOAT) });
  await scanning(() => [channels[0].linkLost, channels[0].sensorVolts]).toEqual([false, Number.NaN]);
});

test("a device that refuses function 15 or 16 is answered with the setting that suits it", async () => {
  const coupler = await localCoupler();
  takesOnlySingleWrites(coupler);
  const { link } = await polling(coupler, { write: [{ ...HOLDING, address: 1, signals: ["Q0"] }] });
  expect(link.warnings).toEqual([expect.stringMatching(/illegal function 16.* set writeFunction: 6/)]);
});

test("with functions 5 and 6, RC falls before ACK rises, and an output that the device dropped returns", async () => {
  const coupler = await localCoupler();
  const { coil, "holding register": holding } = coupler.tables;
  takesOnlySingleWrites(coupler);
  const write = [
    { table: "coils", address: 0, signals: ["ACK_A", "RC_A", "unused"] },
    { ...HOLDING, address: 4, signals: ["Q2", "READY"] },
  ];
  const { link } = await polling(coupler, { writeFunction: 6, write });
  const seen = new Set();
  coupler.device.after = () => seen.add(`ACK ${coil[0]} RC ${coil[1]}`);
  link.image.outputs[0] = READY | RC_MC.A;
  await eventually(() => [coil[1], holding[5]]).toEqual([1, 1]);
  link.image.outputs[0] = READY | ACK_SYNC_OUT.A;
  await eventually(() => seen.has("ACK 1 RC 0")).toBe(true);
  holding[5] = 0;
  await eventually(() => holding[5]).toBe(1);
  expect([seen.has("ACK 1 RC 1"), link.warnings]).toEqual([false, []]);
});

test("a port with function 23 polls in one request", async () => {
  const coupler = await localCoupler();
  const holding = coupler.tables["holding register"];
  holding[0] = STOP;
  const [read, write] = [
    [{ ...HOLDING, address: 0, signals: ["I0"] }],
    [{ ...HOLDING, address: 1, signals: ["Q0"] }],
  ];
  const { link } = await polling(coupler, { writeFunction: 23, read, write });
  coupler.requests.length = 0;
  link.image.outputs[0] = READY;
  await eventually(() => holding[1]).toBe(READY);
  expect([link.inputWrites[0][0], functionsOf(coupler.requests)]).toEqual([STOP, [23]]);
});

test("the writes on connecting follow the 5 V, and get a watchdog that has run out going again", async () => {
  const coupler = await localCoupler();
  const onConnect = [0xbecf, 0xaffe].map((value) => ({ ...HOLDING, address: 40, value }));
  const { channels, scanning, pump } = await pumping(coupler, { onConnect });
  expect(coupler.requests.slice(0, 3).map(({ write }) => write.values[0])).toEqual([5000, 0xbecf, 0xaffe]);
  let isLatched = true;
  coupler.device.before = ({ write }) => {
    if (write?.start !== 40 && isLatched) refuse(4);
    if (write?.values[0] === 0xaffe) isLatched = false;
  };
  await scanning(() => channels[0].linkLost).toBe(true);
  await scanning(() => channels[0].linkLost).toBe(false);
  isLatched = true;
  coupler.tables["holding register"][0] = 0;
  await pump.close();
  expect(coupler.tables["holding register"][0]).toBe(5000);
});

test("a write on connecting that the tripped device refuses does not keep the reset from it", async () => {
  const coupler = await localCoupler();
  let isLatched = true;
  coupler.device.before = ({ write }) => {
    if (write?.start === 40) isLatched = false;
    if (isLatched) refuse(4);
  };
  const onConnect = [
    { table: "coils", address: 0, value: 0 },
    { ...HOLDING, address: 40, value: 1 },
  ];
  expect((await pumping(coupler, { onConnect })).log).toEqual([]);
  expect(coupler.tables["holding register"][0]).toBe(5000);
});

test("a health register that turns bad shuts the valve, and is named, until it is good again", async () => {
  const coupler = await localCoupler();
  const { "input register": inputs, "holding register": holding } = coupler.tables;
  inputs[9] = 0x0f01;
  const health = { table: "input-registers", address: 9, mask: 0x00ff, equals: 1 };
  const { channels, scanning, log } = await pumping(coupler, { health });
  channels[0].valveVolts = 8;
  await scanning(() => holding[0]).toBe(8000);
  inputs[9] = 0x0f02;
  await scanning(() => [channels[0].linkLost, holding[0]]).toEqual([true, 5000]);
  expect(log).toEqual([
    expect.stringMatching(/health register 9 reads 0x0F02, not 0x0001 under the mask 0x00FF/),
  ]);
  inputs[9] = 1;
  await scanning(() => channels[0].linkLost).toBe(false);
});

test("VALVE_POWER is 1 only while the scan has every valve within reach, and outputs are allowed", async () => {
  const coupler = await localCoupler();
  const { link } = await polling(coupler, {
    write: [{ table: "coils", address: 0, signals: ["VALVE_POWER"] }],
  });
  const power = () => coupler.tables.coil[0];
  expect(power()).toBe(0);
  link.image.status[STATUS.scanCount] = 1;
  for (const bar of [
    (on) => link.image.status.set([Number(on)], STATUS.valveLost),
    (on) => Object.assign(link, { outputsBarred: on }),
  ]) {
    await eventually(power).toBe(1);
    bar(true);
    await eventually(power).toBe(0);
    bar(false);
  }
});

test("slow first cycles are not taken for the link's own time", async () => {
  const coupler = await localCoupler();
  coupler.device.lateMs = () => (coupler.requests.length < 8 ? 25 : 0);
  const { channels, scan } = await pumping(coupler, {});
  const scanner = setInterval(scan, 1);
  onTestFinished(() => clearInterval(scanner));
  await eventually(() => coupler.requests.length).toBeGreaterThan(20);
  expect(channels[0].linkCycleS).toBeLessThan(0.01);
});
