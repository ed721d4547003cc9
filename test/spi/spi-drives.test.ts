import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { Device } from "../../controller/scan/device.ts";
import { RequestQueue } from "../../controller/scan/request-queue.ts";
import { CalibratedDrive } from "../../io/calibrated-drive.ts";
import { mayPowerValves } from "../../io/port.ts";
import { nameplateCylinder } from "../../io/simulated/cylinder.ts";
import { closeSpiValves, SpiDrives } from "../../io/spi/spi-drives.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { Rig, scratchFolder, writeProject } from "../rig.ts";
import { Board, SETTINGS } from "./chip-models.ts";

function bench(board = new Board(), axisCount = 1) {
  const drives = board.drives();
  const axes = Array.from({ length: axisCount }, (_, n) => ({
    drive: drives.add({ ...SETTINGS, sensorChannel: n, valveChannel: 3 - n }),
    channel: new AxisChannel(),
  }));
  const scan = (count = 1) => {
    for (let done = 0; done < count; done++) {
      for (const { drive, channel } of axes) drive.sense(channel);
      for (const { drive, channel } of axes) drive.actuate(channel);
    }
  };
  return { board, drives, scan, channels: axes.map(({ channel }) => channel), channel: axes[0].channel };
}

describe.each([true, false])("with LDAC low: %s", (ldacLow) => {
  test.each([100_000, 4_000_000, 17_000_000])(
    "at %i Hz, a cold chip's outputs go from 0 V straight to 5 V",
    (speedHz) => {
      const board = new Board({ ldacLow });
      board.drives().add({ ...SETTINGS, speedHz });
      expect(new Set(board.dac.history)).toEqual(new Set([0, 5]));
      expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
    },
  );

  test("after a crash, a restart takes a live output straight to 5 V, and powers none down", () => {
    const { board, channel, scan } = bench(new Board({ ldacLow }));
    channel.valveVolts = 7.5;
    scan();
    board.dac.history = [];
    bench(board);
    expect(new Set(board.dac.history)).toEqual(new Set([7.5, 5]));
    expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
  });

  test("a chip that was set up with CLR low gives 0 V until the first scan after CLR has risen", () => {
    const board = new Board({ ldacLow });
    board.dac.setClr(false);
    const { scan, channel } = bench(board);
    scan(2);
    board.dac.setClr(true);
    expect([board.dac.volts(3), channel.valveLost]).toEqual([0, false]);
    scan();
    expect(board.dac.volts(3)).toBe(5);
  });

  test("once the chip is set up, CLR low means 5 V, though 9 V is written", () => {
    const { board, channel, scan } = bench(new Board({ ldacLow }));
    channel.valveVolts = 9;
    scan();
    board.dac.setClr(false);
    scan();
    expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
  });
});

test("four axes share two devices, and each gets this scan's sample and its own output", () => {
  const { board, channels, scan } = bench(new Board(), 4);
  expect(board.openDevices).toBe(2);
  for (const base of [1, 5]) {
    channels.forEach((channel, n) => {
      board.adc.inputs[n] = () => base + n;
      channel.valveVolts = base + n + 0.5;
    });
    scan();
    channels.forEach((channel, n) => {
      expect(channel.sensorVolts).toBeCloseTo(base + n, 3);
      expect(board.dac.volts(3 - n)).toBeCloseTo(base + n + 0.5, 3);
    });
  }
});

test.each([
  [Number.NaN, 5],
  [-1, 0],
  [11, 10],
])("a demand of %s V gives %s V, and never wraps", (demand, volts) => {
  const { board, channel, scan } = bench();
  channel.valveVolts = demand;
  scan();
  expect(board.dac.volts(3)).toBeCloseTo(volts, 3);
});

test.each([
  ["adc", 0],
  ["adc", 0xff],
  ["dac", 0],
  ["dac", 0xff],
])("an absent %s, with MISO at %i, is named at the start", (chip, level) => {
  const board = new Board();
  board.faults[chip] = level;
  const drives = board.drives();
  expect(() => drives.add(SETTINGS)).toThrow(`${SETTINGS[chip]} does not answer. Check its supply`);
  if (chip === "adc") expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
  drives.close();
  expect(board.openDevices).toBe(0);
});

test("the error for a missing device says how to enable SPI", () => {
  expect(() => new SpiDrives().add({ ...SETTINGS, dac: "/dev/spidev9.9" })).toThrow(
    /spidev9.9: it does not exist.*dtparam=spi=on/,
  );
});

test("a reset ADC gives no reading rather than a wrong one, and is set up again", () => {
  const { board, channel, scan } = bench();
  board.adc.inputs[0] = () => 2;
  board.adc.powerCycle();
  scan();
  expect(channel.sensorVolts).toBeNaN();
  scan();
  expect(channel.sensorVolts).toBeCloseTo(2, 3);
});

test("a reset DAC is back at 5 V within the scan, and every axis learns of it", () => {
  const { board, channels, scan } = bench(new Board(), 4);
  for (const channel of channels) channel.valveVolts = 9;
  board.dac.powerCycle();
  board.dac.history = [];
  scan();
  expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
  scan();
  expect(channels.map(({ valveLost }) => valveLost)).toEqual([true, true, true, true]);
  expect(new Set(board.dac.history)).toEqual(new Set([0, 5]));
});

test.each([0, 0xff, "error"])("chips that fail in operation (%s) stay lost until they return", (fault) => {
  const { board, channel, scan } = bench();
  board.faults = { adc: fault, dac: fault };
  scan(100);
  expect(channel).toMatchObject({ sensorVolts: Number.NaN, valveLost: true, valveShorted: false });
  board.adc.powerCycle();
  board.dac.powerCycle();
  board.faults = {};
  scan(25);
  expect(channel).toMatchObject({ sensorVolts: 0, valveLost: false });
  expect(board.dac.allVolts).toEqual([5, 5, 5, 5]);
});

test.each([0, 1, 2, 3])("a short on output %i loses that valve alone, for as long as it lasts", (output) => {
  const { board, channels, scan } = bench(new Board(), 4);
  for (const channel of channels) channel.valveVolts = 7.5;
  const onlyThere = [3, 2, 1, 0].map((valveChannel) => valveChannel === output);
  board.dac.shorted.add(output);
  scan(2);
  expect(channels.map(({ valveLost }) => valveLost)).toEqual(onlyThere);
  expect(channels.map(({ valveShorted }) => valveShorted)).toEqual(onlyThere);
  expect(board.dac.allVolts.filter((volts) => volts === 7.5)).toHaveLength(3);
  board.dac.shorted.clear();
  scan(2);
  expect(channels.some(({ valveLost }) => valveLost)).toBe(false);
});

test.each([
  [0, "valve-self-test"],
  [80, "valve-lost"],
])("a short at %i ms is the fault %s, which says so", async (shortAtMs, name) => {
  const project = await loadProject(writeProject({ selfTestMs: 50 }));
  const board = new Board();
  board.adc.inputs.fill(() => 5);
  const drives = board.drives();
  const device = new Device(project, {
    requests: new RequestQueue(),
    portNames: [],
    driveOf: (axis) => drives.add({ ...SETTINGS, valveChannel: "XY".indexOf(axis) }),
    report: () => {},
  });
  for (let nowMs = 0; nowMs < 82; nowMs++) {
    if (nowMs === shortAtMs) board.dac.shorted.add(1);
    device.scan(nowMs);
  }
  expect(device.faults.current).toMatchObject({
    name,
    message: expect.stringMatching(/axis Y: the valve output is short-circuited.*shut off the air/),
  });
  expect(mayPowerValves({}, device.image), "the heartbeat may go on").toBe(false);
});

test("closing names a shorted output that has a valve, and no other", () => {
  const { board, drives } = bench();
  board.dac.shorted = new Set([0, 3]);
  expect(() => drives.close()).toThrow(
    /^Output 3 of .*spidev0.1 is short-circuited, [^.]*. Shut off the air.$/,
  );
});

test("closing names a DAC that it cannot reach, and still closes the devices", () => {
  const { board, drives } = bench();
  board.faults.dac = "error";
  expect(() => drives.close()).toThrow(/spidev0.1 did not confirm 5 V/);
  expect(board.openDevices).toBe(0);
});

test("closeSpiValves closes every valve, and the device", () => {
  const { board, channels, scan } = bench(new Board(), 4);
  for (const channel of channels) channel.valveVolts = 1;
  scan();
  closeSpiValves(SETTINGS, board.open);
  expect([board.dac.allVolts, board.openDevices]).toEqual([[5, 5, 5, 5], 2]);
});

test("closeSpiValves creates no file, and writes to none that is not an SPI device", () => {
  const dac = join(scratchFolder(), "dac");
  expect(() => closeSpiValves({ ...SETTINGS, dac })).toThrow(/does not exist/);
  expect(existsSync(dac)).toBe(false);
  writeFileSync(dac, "");
  expect(() => closeSpiValves({ ...SETTINGS, dac })).toThrow(/the kernel answered ENOTTY. Check its path/);
  expect(readFileSync(dac, "utf8")).toBe("");
});

test.each([
  { sensorVolts: [0, 10], invertValve: false },
  { sensorVolts: [9.5, 0.5], invertValve: true },
])("the controller positions a cylinder through the chips, wired as %j", async (calibration) => {
  const project = await loadProject(writeProject({ A: "N000 G00 X400\nN001 G00 X80" }));
  const cylinder = nameplateCylinder(project.axes.X, 250, 7);
  const board = new Board();
  const [zero, end] = calibration.sensorVolts;
  board.adc.inputs[0] = () => zero + ((end - zero) * cylinder.sensorVolts()) / 10;
  const drive = new CalibratedDrive(board.drives().add(SETTINGS), calibration);
  const channel = new AxisChannel();
  const throughTheChips = {
    advance(volts, seconds) {
      channel.valveVolts = volts;
      drive.actuate(channel);
      cylinder.advance(calibration.invertValve ? 10 - board.dac.volts(0) : board.dac.volts(0), seconds);
    },
    sensorVolts() {
      drive.sense(channel);
      return channel.sensorVolts;
    },
  };
  const rig = new Rig(project, { X: throughTheChips }).powerOn();
  for (const [record, mm] of [400, 80].entries()) {
    rig.order("A", record);
    expect(Math.abs(cylinder.positionMm - mm)).toBeLessThanOrEqual(0.2);
  }
});
