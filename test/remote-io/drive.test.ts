import crc16 from "modbus-serial/utils/crc16.js";
import { expect, onTestFinished, test } from "vitest";
import { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { closeSerialLine, openSerialLine } from "../../io/modbus/protocol/serial-line.ts";
import { eventually } from "../cli/spawn.ts";
import { driveContract } from "../contracts/drive-contract.ts";
import { refuse } from "../hardware/coupler-device.mjs";
import { FakeLink } from "../modbus/fixtures.ts";
import { need } from "../system-programs.ts";
import { LINE, localCoupler, pumping, register, serialCable } from "./fixtures.ts";

driveContract(
  "modbus",
  async () => {
    const coupler = await localCoupler();
    const { device, tables } = coupler;
    const { pump, drives } = await pumping(coupler, {});
    return {
      drive: drives[0],
      setSensor: (volts) => tables["input register"].fill(Math.round(1000 * volts)),
      valveVolts: () => tables["holding register"][0] / 1000,
      cut: () => device.cut(),
      restore: () => device.listen(),
      close: () => pump.close(),
    };
  },
  { can: ["cut", "close"] },
);

const writtenBy = (requests) => new Set(requests.flatMap(({ write }) => write?.values ?? []));

async function openAt8Volts(settings = {}) {
  const coupler = await localCoupler();
  const rig = await pumping(coupler, settings);
  const valve = () => coupler.tables["holding register"][0];
  rig.channels[0].valveVolts = 8;
  await rig.scanning(valve).toBe(8000);
  return { ...coupler, ...rig, valve };
}

test.each([
  [{ counts: [-20_000, 20_000], signed: true }, [0xd8f0]],
  [{ counts: [60_000, 20_000] }, [50_000]],
  [{ counts: [0, 0xffff_fffc], bits: 32 }, [0x3fff, 0xffff]],
  [{ counts: [-200_000, 200_000], bits: 32, signed: true, wordOrder: "low-first" }, [0x7960, 0xfffe]],
])("with %j, 2.5 V is %j both ways", async (scaling, words) => {
  const coupler = await localCoupler();
  coupler.tables["input register"].splice(3, words.length, ...words);
  const { channels, scanning } = await pumping(coupler, {
    sensor: register(3, scaling),
    valve: register(5, scaling),
  });
  channels[0].valveVolts = 2.5;
  await scanning(() => coupler.tables["holding register"].slice(5, 5 + words.length)).toEqual(words);
  expect(channels[0].sensorVolts).toBe(2.5);
});

test("neighbouring registers share a request, and a gap is never touched", async () => {
  const coupler = await localCoupler();
  coupler.tables["input register"].splice(0, 3, 1000, 2000, 3000);
  const { channels, scanning } = await pumping(
    coupler,
    { valve: register(1) },
    { valve: register(0) },
    { valve: register(3) },
  );
  for (const [index, channel] of channels.entries()) channel.valveVolts = 6 + index;
  await scanning(() => coupler.tables["holding register"].slice(0, 4)).toEqual([7000, 6000, 0, 8000]);
  expect(channels.map(({ sensorVolts }) => sensorVolts)).toEqual([1, 2, 3]);
  const spans = coupler.requests.map(({ read, write }) =>
    read ? `read ${read.start}+${read.count}` : `write ${write.start}+${write.values.length}`,
  );
  expect(new Set(spans)).toEqual(new Set(["read 0+3", "write 0+2", "write 3+1"]));
});

test("a sample is new once, and turns to NaN if the pump stands still", async () => {
  const { scan, channels } = await openAt8Volts();
  scan();
  scan();
  expect(channels[0]).toMatchObject({ sampleIsNew: false, sensorVolts: 0, valveLost: false });
  expect(channels[0].linkCycleS).toBeGreaterThan(channels[0].linkDelayS);
  expect(channels[0].linkDelayS).toBeGreaterThan(0);
  channels[0].stepS = 5;
  scan();
  expect(channels[0]).toMatchObject({ sensorVolts: Number.NaN, valveLost: true, linkLost: true });
});

test("a command that the scan stops refreshing becomes 5 V", async () => {
  const { valve } = await openAt8Volts();
  await eventually(valve).toBe(5000);
});

test("the first request after a reconnect writes 5 V, though the scan asks for 8 V", async () => {
  const { device, requests, scanning, channels } = await openAt8Volts();
  await device.cut();
  await scanning(() => channels[0].valveLost).toBe(true);
  requests.length = 0;
  await device.listen();
  await scanning(() => requests[0]?.write?.values).toEqual([5000]);
});

test("a refused sensor closes the valve, and is named", async () => {
  const coupler = await localCoupler();
  const { log, scan, channels } = await pumping(coupler, { sensor: register(99) });
  scan();
  expect(coupler.tables["holding register"][0]).toBe(5000);
  expect(channels[0].sensorVolts).toBeNaN();
  expect(log).toEqual([expect.stringMatching(/read input register 99: exception 2/)]);
});

test("a loss that was over before the next scan is still seen by it, and that scan opens nothing", async () => {
  const { device, scan, scanning, channels, log, requests, valve } = await openAt8Volts();
  device.before = () => {
    device.before = () => {};
    refuse();
  };
  await eventually(() => log.at(-1)).toMatch(/answers now/);
  scan();
  expect(channels[0]).toMatchObject({ linkLost: true, sensorVolts: Number.NaN });
  requests.length = 0;
  await eventually(() => requests.length).toBeGreaterThan(3);
  expect(writtenBy(requests)).toEqual(new Set([5000]));
  await scanning(valve).toBe(8000);
  expect(channels[0].linkLost).toBe(false);
});

test("a refused 5 V is tried again and again, before anything is read", async () => {
  const { device, valve } = await openAt8Volts();
  const refused = [];
  device.before = (request) => {
    if ((refused.length > 0 || request.write) && refused.push(request) < 10) refuse();
  };
  await eventually(() => refused.length).toBeGreaterThan(9);
  expect(valve()).toBe(5000);
  expect(refused.slice(1, 10).map(({ write }) => write?.values)).toEqual(Array(9).fill([5000]));
});

test("a sample from before a stall of the link's own thread opens no valve", async () => {
  const { device, scan, scanning, channels, requests, valve } = await openAt8Volts();
  const scanner = setInterval(scan, 1);
  onTestFinished(() => clearInterval(scanner));
  device.after = (request) => {
    requests.push(request);
    if (!request.read || channels[0].valveVolts === 9) return;
    channels[0].valveVolts = 9;
    requests.length = 0;
    // Shorter than the life of the scan's command.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  };
  await scanning(valve).toBe(9000);
  expect(requests[0].write.values).toEqual([5000]);
});

test("on a slow link the scan's 5 V goes ahead of the next read, and of a port's requests", async () => {
  const rig = await openAt8Volts();
  const { device, scan, channels, requests, valve } = rig;
  const write = [{ table: "coils", address: 0, signals: ["Q0"] }];
  const port = new ModbusClientPort(
    { ...rig.server, pollMs: 1, read: [], write },
    "record-select",
    rig.buses,
  );
  onTestFinished(() => port.close());
  await port.open(new FakeLink());
  device.lateMs = () => 5;
  device.after = (request) => {
    requests.push(request);
    if (request.write?.values[0] !== 8000 || channels[0].valveVolts === 5) return;
    channels[0].valveVolts = 5;
    scan();
    requests.length = 0;
  };
  await rig.scanning(() => [channels[0].valveVolts, valve()]).toEqual([5, 5000]);
  expect(requests[0].write.values).toEqual([5000]);
});

test("closing gives up on a silent coupler, and names the valve", async () => {
  const { pump, device } = await openAt8Volts({ timeoutMs: 60_000 });
  device.silent = true;
  await expect(pump.close()).rejects.toThrow(/valve of axis X to 5 V: shut off the air/);
});

test("a dead unit on a serial line does not take its neighbour down", async (context) => {
  need(context, "socat");
  const coupler = await localCoupler();
  const cable = await serialCable();
  const line = await openSerialLine({ path: cable.far, ...LINE });
  onTestFinished(() => closeSerialLine(line));
  coupler.device.serveRtu(line, 1, crc16);
  const server = { path: cable.near, ...LINE, unitId: 1, timeoutMs: 2000 };
  const { pump, log } = await pumping({ ...coupler, server }, {}, { unitId: 2, timeoutMs: 50 });
  await eventually(() => coupler.requests.length).toBeGreaterThan(40);
  expect(log).toEqual([expect.stringMatching(/no answer within 50 ms from unit 2/)]);
  await expect(pump.close()).rejects.toThrow(/^Could not set the valve of axis Y[^\n]*$/);
});
