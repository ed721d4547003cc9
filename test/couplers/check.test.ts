// What `check` says about a coupler's list of terminals.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { wiresOf } from "../../controller/hardware/wires.ts";
import { findSignal } from "../../spc200/signals.ts";
import { ROOT } from "../cli/spawn.ts";
import { errorsOf, load, only } from "../project/project-folder.ts";

const read = (name) => readFileSync(`${ROOT}examples/cabinet-beckhoff/${name}`, "utf8");
const REFERENCE = read("spc200.yaml");
const FILES = { "x.nc": read("x.nc"), "z.nc": read("z.nc") };
const WAGO = [
  ["EK9000", "750-362"],
  ["EL3162", "750-468"],
  ["EL4102", "750-562"],
  ["EL1809", "750-1405"],
  ["EL2008", "750-530"],
  ["EL9011", "750-600"],
];

function edited(...changes) {
  return changes.reduce((text, [from, to]) => {
    expect(text).toContain(from);
    return text.replace(from, to);
  }, REFERENCE);
}

test.each([
  [[["EK9000", "EK1100"]], /no profile for "EK1100", only for EK9000, 750-362, 750-352/],
  [[["EL3162", "EL3126"]], /terminals\[0\].model: "EL3126" is not one of .* Did you mean EL316/],
  [[["EL3162", "750-468"]], /not one of the terminals that the EK9000's profile knows/],
  [[["EL3162", "constructor"]], /not one of the terminals/],
  [[["EL3162, channels: [X, Z]", "EL3162, channels: [X, Z, unused]"]], /EL3162 has 2 channels, not 3/],
  [[["EL4102, channels: [X, Z]", "EL4102, channels: [X]"]], /axes.Z.drive: no coupler .* has both/],
  [[["EL4102, channels: [X, Z]", "EL4104, channels: [X, Z, X]"]], /valve of X is already at/],
  [[["EL4102, channels: [X, Z]", "EL4104, channels: [X, Z, Y]"]], /there is no axis Y with/],
  [
    [["EL3162, channels: [X, Z]", "EL3164, channels: [X, Z, STOP]"]],
    /"STOP" is not an axis, and EL3164 carries sensors/,
  ],
  [[["RESET, ENABLE", "RESET, ENABEL"]], /terminals\[2\].channels\[9\]: .*Did you mean ENABLE/],
  [[["I2.0]", "I2.0, I0.7]"]], /I0.7 is on two channels/],
  [[["I2.0]", "I2.0, I4]"]], /I4 is a whole module/],
  [[["Q2.0, unused", "Q2.0, STOP"]], /"STOP" is an input. Put it on an input terminal/],
  [[["Q2.0, unused", "Q2.0, VALVEPOWER"]], /Did you mean VALVE_POWER/],
  [
    [["[VALVE_POWER,", "[unused,"]],
    /no output is VALVE_POWER.* 0 V, which is full flow, from power-on until/,
  ],
  [[...WAGO, ["    terminals:", "    watchdogMs: 150\n    terminals:"]], /steps of 100 ms.* Write 200/],
  [
    [
      [
        "\n# On the Pi",
        "  - { type: modbus-client, host: 192.0.2.10, read: [{ address: 15, signals: [I4.0] }] }\n#",
      ],
    ],
    /io\[2\] names this coupler too/,
  ],
])("mistake %# is refused once", async (changes, message) => {
  expect(await errorsOf(edited(...changes), FILES)).toEqual(only(message));
});

test("models are read as catalogues print them, and channels in lower case too", async () => {
  const yaml = edited(
    ...WAGO,
    ["750-362", "WAGO 750–362"],
    ["750-468, channels: [X, Z]", "wago 750-468, channels: [x, z]"],
  );
  expect((await load(yaml, FILES)).warnings).toEqual([]);
});

test("a 12-bit terminal is too coarse for the default tolerance on 500 mm", async () => {
  const { warnings } = await load(edited(...WAGO, ["    toleranceMm: 0.5\n", ""]), FILES);
  expect(warnings.map(({ message }) => message)).toEqual(only(/axes.X.toleranceMm: .*2.4 mV is 0.14 mm/));
});

test("a slow watchdog is warned of, with how far a piston would run", async () => {
  const { warnings } = await load(edited(["    terminals:", "    watchdogMs: 1000\n    terminals:"]), FILES);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/axes.X.limitsMm: .*1000 ms, so within 233 mm of an end/),
    expect.stringMatching(/axes.Z.limitsMm: .*within 143 mm of an end/),
    expect.stringMatching(/watchdogMs: .* is 1000 mm/),
  ]);
});

test.each([
  ["no limits", [["    limitsMm: [45, 455]", "    #"]], /50 ms, so within 32 mm .* Write \[32, 468\]/],
  ["one limit", [...WAGO, ["[45, 455]", "[100, 480]"]], /100 ms, so within 43 mm .* Write \[100, 457\]/],
  ["a project zero", [["limitsMm: [45, 455]", "zeroMm: 10.1"]], /Write \[21.9, 457.9\]/],
  ["a valve that is too large", [["valveLpm: 350 #", "valveLpm: 3000 #"]], /a smaller valve/],
])("too little room for a pulled cable is warned of: %s", async (_, changes, message) => {
  const { warnings } = await load(edited(...changes), FILES);
  expect(warnings.map((warning) => warning.message)).toEqual(only(message));
});

test("a signal's wire is named by its terminal and channel", async () => {
  const { io, mode } = await load(REFERENCE, FILES);
  expect(wiresOf(io, mode, findSignal(mode, "STOP"))).toEqual(["terminal 3 (EL1809), channel 8"]);
});
