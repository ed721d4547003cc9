// One run on an axis with a factory's effects: what it finds, what it says, and the file that it leaves.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { errorsOf } from "../../bench/identification/errors.ts";
import { keepRun } from "../../controller/identification/keep-run.ts";
import { parseRun, readRunFile } from "../../controller/identification/read-run.ts";
import { formatReport, reportOn } from "../../controller/identification/report.ts";
import { formatRun, runFileIn } from "../../controller/identification/run-file.ts";
import { ordinaryConditions } from "../../io/simulated/conditions.ts";
import { fitAgain } from "../../spc200/motion/identify/raw-run.ts";
import { flatten, measurementsFrom } from "../../spc200/motion/measurement-table.ts";
import { IdentifyRig } from "./rig.ts";

const rig = new IdentifyRig({
  axis: { maxSpeedMmS: 3000, maxAccelMmS2: 30_000 },
  plant: { ...ordinaryConditions(500, 350), valveCurve: "current", humMv: 3, sprungHz: 35 },
});
const { measurements: found } = rig.identify();
const run = { ...rig.identification.raw, axis: "X", ended: "measured" };

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "spc200-run-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test.each([
  ["loop gain at 1.5 % (%)", 15],
  ["loop gain at 5 % (%)", 15],
  ["loop gain at 30 % (%)", 15],
  ["full flow (%)", 15],
  ["centre (mV)", 30],
  ["knots at 5 % (mV)", 50],
  ["delay (ms)", 1],
  ["dead length (%)", 20],
  ["resonance (%)", 3],
  ["its share (points)", 5],
])("the error in %s is below %d", (label, most) => {
  const errors = errorsOf(found, rig.truth())[label];
  expect(errors.length).toBeGreaterThan(0);
  for (const error of errors) expect(Math.abs(error)).toBeLessThan(most);
});

describe("the report", () => {
  const report = (changes = {}, nameplate = {}) =>
    reportOn("X", { ...found, ...changes }, { ...run.nameplate, toleranceMm: 5, ...nameplate });
  const advised = (...args) =>
    report(...args).remarks.flatMap(({ topic, advice }) => (advice ? [topic] : []));

  test("names the hum, the smooth valve, the tubes and the resonance", () => {
    expect(formatReport(report())).toMatch(
      /(3|2\.9|3\.1) mV of 50 Hz hum[\s\S]*0\.[345] m of 6 mm[\s\S]*opens smoothly[\s\S]*rings at 39 Hz[\s\S]*To do:\n +Hum +Check the shield/,
    );
  });

  test.each([
    [[], {}],
    [["noise"], { noiseMm: 0.1 }],
    [["spikes"], { spikesPerS: 1 }],
    [["sampling"], { sampleCycleS: 0.003 }],
    [[], { sampleCycleS: 0.003, linkDelayS: 0.002 }],
    [["lag"], { delayS: 0.009 }],
    [["lag"], { delayS: 0.009, deadLengthMm: 155 }],
    [["valve"], { curveVolts: found.curveVolts.map((volts) => volts + 0.4) }],
    [["resonance"], { resonantShare: 0.5 }],
    [["friction"], { viscousPerS: 77 }],
    [["friction"], { breakawayMmS2: 16_000 }],
    [["mass"], { springFactor: 2.5 }],
  ])("advises on %j for %j", (topics, changes) => {
    expect(advised({ humMm: 0, ...changes })).toEqual(topics);
  });

  test("warns of a tolerance that is finer than the axis can hold, and of no other", () => {
    const { holdableToleranceMm: toleranceMm } = report().assessment;
    expect(advised({}, { toleranceMm })).not.toContain("tolerance");
    expect(advised({ sensorStepMm: 0.3 }, { toleranceMm })).toContain("tolerance");
  });
});

test("stored values come back whole, and wrong ones are refused by name", () => {
  const stored = flatten(found);
  const { curveVolts3: _, ...withoutKnot } = stored;
  const { resonantShare: __, ...withoutShare } = stored;
  expect(measurementsFrom({ ...stored, for_massKg: 5 })).toEqual(found);
  expect(
    [
      { ...stored, curveVolts9: stored.curveVolts8 },
      { ...stored, resonanceHz: 0 },
      withoutKnot,
      withoutShare,
    ].map(measurementsFrom),
  ).toEqual([
    "the valve's curve does not rise at curveVolts9",
    "resonanceHz is missing or out of range",
    "curveVolts3 is missing or out of range",
    "resonantShare is missing or out of range",
  ]);
});

describe("the kept run", () => {
  const short = { ...run, scans: 20, ended: 'a "fault", of sorts' };
  const text = formatRun(short);

  test("is fitted again to the same result, within 0.5 %", async () => {
    const folder = join(scratchFolder(), "state");
    expect(keepRun(folder, run)[0]).toBe("info");
    expect(readdirSync(folder)).toEqual(["identification-X.csv"]);
    const again = flatten(fitAgain(await readRunFile(runFileIn(folder, "X"))).measurements);
    expect(Object.keys(again)).toEqual(Object.keys(flatten(found)));
    for (const [name, value] of Object.entries(flatten(found)))
      expect(Math.abs(again[name] - value), name).toBeLessThanOrEqual(0.005 * Math.abs(value));
  });

  test("that ended early is not fitted", () => {
    expect(fitAgain(parseRun("run.csv", text))).toMatchObject({
      detail: expect.stringContaining("ended before"),
    });
  });

  test("that cannot be written is a warning", () => {
    const file = join(scratchFolder(), "file");
    writeFileSync(file, "");
    expect(keepRun(file, short)).toEqual(["warning", expect.stringContaining("in the folder's place")]);
  });

  const rows = text.split("\n").filter((row) => !row.startsWith("ended"));
  test.each([
    ["a byte-order mark and CRLF", `\ufeff${rows.join("\r\n")}`],
    ["semicolons and decimal commas", rows.join("\n").replaceAll(",", ";").replaceAll(".", ",")],
    ["tabs, in UTF-16", Buffer.from(`\ufeff${rows.join("\n").replaceAll(",", "\t")}`, "utf16le")],
    [
      "quotes, a title and padded rows",
      ["Axis X", ...rows].map((row) => `"${row.replaceAll(",", '","')}",,`).join("\n"),
    ],
  ])("reads the same with %s", async (_, bytes) => {
    const file = join(scratchFolder(), "run.csv");
    writeFileSync(file, bytes);
    expect(await readRunFile(file)).toEqual({ ...parseRun(file, text), ended: "" });
  });

  test.each([
    ["spc200RunVersion,1", "spc200RunVersion,2", /:1:18: .*format 2.*Upgrade/],
    ["spc200RunVersion", "time", /not an identification run/],
    ["boreMm,25", "boreMm,2500", /:5:8: .*boreMm is "2500".* from 6 to 320/],
    ["massKg,5", "massKg,5,5", /:7:10: .*split over two cells/],
    ["strokeMm,500", 'strokeMm,"1,250"', /strokeMm is "1,250".*like 1234.5/],
    ["massKg,5\n", "", /massKg is missing/],
    ["scans,20", "scans,21", /20 rows, and scans says 21/],
    ["scans,20", "scans,19", /:36:1: .*goes on after the 19 rows/],
    ["scans,20", "scans,1e9", /from 1 to 300000/],
    ["valve_V", "valve", /column valve_V is missing/],
    ["\n0.003,", "\n0.002,", /:19:1: .*must rise/],
    [",none,", ",nine,", /:17:\d+: .*part is "nine"/],
  ])("with %j turned into %j is refused at its place", (before, after, message) => {
    expect(() => parseRun("run.csv", text.replace(before, after))).toThrow(message);
  });
});
