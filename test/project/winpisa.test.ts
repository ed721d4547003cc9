// The keys that take the values of a WinPISA printout as they stand.
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { check } from "../../controller/cli/check.ts";
import { driveKind } from "../../controller/hardware/kinds.ts";
import { Simulation } from "../../controller/index.ts";
import { loadHardware } from "../../controller/project/load-hardware.ts";
import { fromRetained, toRetained } from "../../controller/retained/identification.ts";
import { DriveMailbox, SLOT } from "../../io/modbus/drive/drive-mailbox.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { ready } from "../rig.ts";
import { BASE, errorsOf, folderWith, load, only } from "./project-folder.ts";

/** The first key is on line 12. */
const withKeys = (keys, drive = "type: simulated") =>
  BASE.replace("type: simulated", drive) + keys.map((key) => `    ${key}\n`).join("");
const axisWith = async (keys, drive?) => (await load(withKeys(keys, drive))).axes.X;

/** Without those about the cabinet, which these projects lack. */
async function warningsOf(keys, drive?) {
  const { warnings } = await load(withKeys(keys, drive));
  return warnings.map(({ message }) => message).filter((message) => /^axes\.X\.(?!drive:)/.test(message));
}

const SPI = "type: spi, sensorChannel: 0, valveChannel: 0";
const REGISTER = "{ address: 0, counts: [0, 32767] }";
const MODBUS = `type: modbus, host: 192.0.2.10, sensor: ${REGISTER}, valve: ${REGISTER}`;

describe("valveType", () => {
  test.each([
    ["MPYE-5-M5-010-B", 100],
    ["MPYE-5-1/8-LF", 350],
    ["MPYE-5-1/8-HF-010-B", 700],
    ["MPYE-5-1/4-010B", 1400],
    ["MPYE-5-3/8-B", 2000],
    ["mpye 5 1/8 hf 010B", 700],
    ["Festo MPYE–5–⅛–HF–010–B", 700],
    ["MPYE-5-¼", 1400],
    ["MPYE-5-G3/8-...-B", 2000],
  ])("%s has %d l/min", async (type, lpm) => {
    expect((await axisWith([`valveType: ${type}`])).valveLpm).toBe(lpm);
  });

  test.each([
    [["valveType: MPYE-5-1/4-420-B"], /^12:16 axes.X.valveType: .*4 to 20 mA.*-010-B.*"valveLpm: 1400"/],
    [["valveType: MPYE-5-1/8-010-B"], /^12:16 .*"MPYE-5-1\/8-010-B" is unknown.*1\/8-LF, MPYE-5-1\/8-HF/],
    [["valveType: VPWP-4"], /^12:16 .*"VPWP-4" is unknown.*as valveLpm/],
    [["valveType: MPYE-5-1/8-LF", "valveLpm: 350"], /^12:16 .*valveLpm is given too.*Remove one/],
  ])("%j is refused", async (keys, message) => {
    expect(await errorsOf(withKeys(keys))).toEqual(only(message));
  });
});

describe("endPositionsMm", () => {
  test.each([
    [[], [10, 390]],
    [["zeroMm: 100"], [-90, 290]],
    [["zeroMm: -20.1"], [30.1, 410.1]],
    [
      ["zeroMm: 100", "fittingOffsetMm: 12"],
      [-90, 290],
    ],
  ])("[10, 390] with %j are %j from the project zero", async (keys, limitsMm) => {
    expect((await axisWith(["endPositionsMm: [10, 390]", ...keys])).limitsMm).toEqual(limitsMm);
  });

  test.each([
    [["endPositionsMm: [-90, 290]", "zeroMm: 100"], /^12:22 axes.X.endPositionsMm\[0\]: -90 .*0 to 500 mm/],
    [["endPositionsMm: [10, 510]", "zeroMm: -50"], /^12:26 axes.X.endPositionsMm\[1\]: 510 .*axis zero/],
    [["endPositionsMm: [390, 10]", "zeroMm: 100"], /^12:21 .*lower limit, 390, must be less than .* 10/],
    [["endPositionsMm: [10, 390]", "limitsMm: [10, 390]"], /^12:21 .*limitsMm is given too.*Remove one/],
    [["endPositionsMm: [10, 150]", "zeroMm: 100"], /^1:6 .*-90 to 50 mm.*"endPositionsMm"/],
  ])("%j is refused", async (keys, message) => {
    expect(await errorsOf(withKeys(keys))).toEqual(only(message));
  });

  test.each([
    [290, 290.01],
    [-90, -90.01],
  ])("the axis goes to %d, its end position, and not to %d", async (endMm, beyondMm) => {
    const rig = await ready({
      A: "N000 G01 X@0 FX50\nN001 G01 X@1 FX50",
      X: { zeroMm: 100, endPositionsMm: [10, 390] },
      positions: { X: { 0: endMm, 1: beyondMm } },
    });
    rig.order("A", 0);
    rig.expectAt("X", endMm + 100);
    rig.setPositionRegister("X", 0, endMm + Math.sign(endMm) * 90);
    for (const record of [1, 0]) {
      rig.clock("A", record);
      expect(rig.fault?.name).toBe("target-beyond-limits");
      expect(rig.travelOver(200)).toBeLessThan(0.2);
      rig.reset();
    }
  });

  test("the room for a pulled cable goes by them and by the valve's type, and is given in their counting", async () => {
    const drive = `${MODBUS}, sensorVolts: [0.5, 9.5], watchdogMs: 50`;
    const keys = ["toleranceMm: 1", "zeroMm: 100"];
    expect(await warningsOf([...keys, "endPositionsMm: [32, 468]"], drive)).toEqual([]);
    expect(await warningsOf([...keys, "endPositionsMm: [10, 390]"], drive)).toEqual(
      only(/^axes.X.endPositionsMm: .*within 32 mm .*Write \[32, 390\]/),
    );
    const [byType, byFlow] = ["valveType: MPYE-5-1/8-HF", "valveLpm: 700"].map((valve) =>
      warningsOf([...keys, "endPositionsMm: [32, 468]", valve], drive),
    );
    expect(await byType).toEqual(only(/a pulled cable/));
    expect(await byType).toEqual(await byFlow);
  });
});

describe("end positions that were copied into limitsMm", () => {
  test("are refused with the right key, where they leave the stroke", async () => {
    expect(await errorsOf(withKeys(["zeroMm: 100", "limitsMm: [10, 490]"]))).toEqual(
      only(/^13:20 .*490 is off the stroke.*rename the key to endPositionsMm/),
    );
  });

  test.each([
    [["limitsMm: [10, 390]"], /110 to 490 mm.*rename the key.*"endPositionsMm: \[110, 490\]"/],
    [["limitsMm: [0, 390]", "valveType: MPYE-5-1/8-LF"], /100 to 490 mm/],
    [["limitsMm: [0, 390]", "fittingOffsetMm: 0"], /100 to 490 mm/],
  ])("are warned of in %j, with a project zero of 100", async (keys, message) => {
    expect(await warningsOf(["zeroMm: 100", ...keys])).toEqual(only(message));
  });

  test.each([
    [["zeroMm: 100", "limitsMm: [0, 390]"]],
    [["zeroMm: 100", "limitsMm: [-90, 290]", "valveType: MPYE-5-1/8-LF"]],
    [["limitsMm: [10, 390]", "valveType: MPYE-5-1/8-LF"]],
  ])("are not suspected in %j", async (keys) => {
    expect(await warningsOf(keys)).toEqual([]);
  });
});

describe("fittingOffsetMm", () => {
  const ENDS = "endPositionsMm: [50, 450]";

  test.each([
    [12, "[0.5, 9.5]", 0.716, 0],
    [12, "[0.5, 9.5]", 5, 238],
    [12, "[9.5, 0.5]", 9.284, 0],
    [-12, "[0, 10]", 5, 262],
  ])("with %d and sensorVolts %s, a real drive reads %d V as %d mm from the axis zero", async (...row) => {
    const [offsetMm, sensorVolts, wireVolts, mm] = row;
    const axis = await axisWith(
      [`fittingOffsetMm: ${offsetMm}`, ENDS],
      `${MODBUS}, sensorVolts: ${sensorVolts}`,
    );
    const { buffer, slots } = new DriveMailbox();
    const { drive } = driveKind("modbus").open(axis.drive, { mailbox: buffer });
    slots[SLOT.linkUp] = slots[SLOT.sampleNumber] = 1;
    slots[SLOT.sensorMicrovolts] = Math.round(wireVolts * 1e6);
    const channel = new AxisChannel();
    drive.sense(channel);
    expect(channel.sensorVolts * 50).toBeCloseTo(mm, 2);
  });

  test("a coupler's drive has it too", async () => {
    const read = (name) => readFileSync(`examples/cabinet-beckhoff/${name}`, "utf8");
    const yaml = read("spc200.yaml").replace("massKg: 8", "massKg: 8\n    fittingOffsetMm: 10");
    const { axes } = await load(yaml, { "x.nc": read("x.nc"), "z.nc": read("z.nc") });
    expect(axes.X.drive.sensorVolts).toEqual([0.68, 9.68]);
  });

  test("it is taken off a plant's reading, and leaves the built-in cylinder where it starts", async () => {
    const keys = ["fittingOffsetMm: 12", "zeroMm: 100"];
    const project = await load(withKeys(keys, "type: simulated, startMm: 30"));
    const positions = [{ X: { advance() {}, sensorVolts: () => 5 } }, {}].map((plants) => {
      const simulation = new Simulation(project, { plants });
      simulation.advance(100);
      return simulation.position("X");
    });
    expect(positions).toEqual([expect.closeTo(250 - 12 - 100, 1), expect.closeTo(30, 1)]);
  });

  test.each([
    [["fittingOffsetMm: -12"], undefined, /covers only 12 to 500 mm.*"limitsMm: \[17, 500\]"/],
    [["fittingOffsetMm: -12", "zeroMm: 100"], SPI, /covers only 12 to 500 mm.*"limitsMm: \[-83, 400\]"/],
    [["fittingOffsetMm: 12"], SPI, /covers only 0 to 488 mm.*"limitsMm: \[0, 483\]"/],
    [["fittingOffsetMm: 60", ENDS], MODBUS, /only 0 to 440 mm.*50 to 450 mm.*"endPositionsMm: \[50, 435\]"/],
    [["fittingOffsetMm: 90", ENDS], `${MODBUS}, sensorVolts: [9, 0.5]`, /covers only 0 to 439.41 mm/],
    [
      ["fittingOffsetMm: -600", ENDS],
      undefined,
      /covers none of the stroke.*Check the value and its sign\.$/,
    ],
  ])("limits where the sensor is blind are refused: %j", async (keys, drive, message) => {
    const errors = await errorsOf(withKeys(keys, drive));
    expect(errors).toEqual(only(message));
    expect(errors).toEqual(only(/^12:22 axes.X.fittingOffsetMm: /));
  });

  test("a limit at the edge of what the sensor covers is warned of", async () => {
    expect(await warningsOf(["fittingOffsetMm: -50", ENDS])).toEqual(only(/overshoot.*\[55, 450\]/));
    expect(await warningsOf(["fittingOffsetMm: -45", ENDS])).toEqual([]);
  });

  test("broken wires are judged by the voltages at the end stops", async () => {
    expect(await warningsOf(["fittingOffsetMm: 40"], `${SPI}, sensorVolts: [0, 8]`)).toEqual([]);
    expect(await warningsOf(["fittingOffsetMm: -20", ENDS], `${SPI}, sensorVolts: [0.5, 9.5]`)).toEqual(
      only(/with 0.14 V and 9.14 V at the ends.*remove fittingOffsetMm/),
    );
  });
});

test("no mistake in these keys keeps a valve from being closed", async () => {
  const yaml = withKeys(["fittingOffsetMm: 900", "valveType: none", "endPositionsMm: [9, 1]"], SPI);
  const { hardware, mistakes } = await loadHardware(`${folderWith(yaml)}/spc200.yaml`);
  expect([hardware.drives.length, mistakes]).toEqual([1, []]);
});

test("an identification outlasts the same axis in WinPISA's terms, but not another valve or offset", async () => {
  const drive = `${SPI}, sensorVolts: [0.5, 9.5]`;
  const stored = toRetained({}, await axisWith(["valveLpm: 700", "limitsMm: [10, 390]"], drive), 1);
  const same = ["valveType: MPYE-5-1/8-HF", "endPositionsMm: [10, 390]", "fittingOffsetMm: 0"];
  expect(toRetained({}, await axisWith(same, drive), 1)).toEqual(stored);
  expect(fromRetained(stored, await axisWith(["valveType: MPYE-5-1/4"], drive), 1)).toBe("valveType changed");
  expect(fromRetained(stored, await axisWith(["valveLpm: 700", "fittingOffsetMm: 5"], drive), 1)).toBe(
    "drive or fittingOffsetMm changed",
  );
});

test("the page's example has no warning, and check says of it what the page shows", async () => {
  const page = readFileSync("docs/reference/winpisa.md", "utf8");
  const [yaml, shown] = ["yaml", "text"].map((kind) => page.split(`\`\`\`${kind}\n`)[1].split("```")[0]);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await check(folderWith(yaml), {});
  const printed = log.mock.calls.join("\n");
  expect(printed).toMatch(/is OK\.\n/);
  expect(printed).toContain(shown);
});
