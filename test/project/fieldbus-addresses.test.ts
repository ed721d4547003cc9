// Wherever a signal can be named, an address of the SPC200's fieldbus is answered with its replacement.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { simulate } from "../../controller/cli/simulating/simulate.ts";
import { Simulation } from "../../controller/index.ts";
import { problems, records } from "../language/reading.ts";
import { BASE, errorsOf, folderWith, load, only } from "./project-folder.ts";

const INPUT = /I10\.8 belongs to .*fieldbus.* I2\.0, which a PLC writes .* bit 0 of holding register 2/;
const OUTPUT = /Q12\.9 belongs to .*fieldbus.* Q3\.9, which a PLC reads .* bit 9 of input register 3/;
const CLIENT = "type: modbus-client, host: 192.0.2.10";
const COUPLER = "type: coupler, model: EK9000, host: 192.0.2.10";

test.each([
  ["#TI10.8 0", INPUT],
  ["#tni 10,08 0", INPUT],
  ["#SQ12.9", OUTPUT],
  ["#TI10.1 0", /control signals are .*STOP I0.7, START I0.8, ENABLE I0.9 .*holding register 0/],
  ["#TQ10.0 0", /control signals are .*MC_A Q0.4.*READY Q0.7 .*input register 0/],
  ["#TI14.0 0", /there is no input "I14.0": the modules are 0 to 5/],
  ["#TI13.16 0", /there is no input "I13.16"/],
])("a program's %s is refused with its remedy", (record, message) => {
  expect(problems(`${record}\nM30`)).toEqual(only(message));
});

test.each([
  ["I", (address) => `#T${address} 0`],
  ["Q", (address) => `#S${address}`],
])("each free %s address is sent to a pin of its own, the one in the page's table", (letter, recordOf) => {
  const rows = readFileSync("docs/reference/winpisa.md", "utf8").matchAll(
    /^\| (1\d)\.(\d+)–1\d\.(\d+) \| (\d)\.(\d+)–/gm,
  );
  const pairs = [...rows].flatMap(([, from, first, last, to, toFirst]) =>
    Array.from({ length: last - first + 1 }, (_, n) => [
      `${letter}${from}.${+first + n}`,
      `${letter}${to}.${+toFirst + n}`,
    ]),
  );
  expect(new Set(pairs.map(([, ours]) => ours)).size).toBe(56);
  for (const [old, ours] of pairs) {
    expect(problems(`${recordOf(old)}\nM30`)).toEqual([expect.stringContaining(` ${ours}, `)]);
    expect(records(`${recordOf(ours)}\nM30`)).toHaveLength(2);
  }
});

test.each([
  ["valveSupply: I10.8", INPUT],
  ["    clamp: { input: i10.8 }", INPUT],
  ["    clamp: { output: Q12.9 }", OUTPUT],
  ["iso: { outputs: { M8: { Q12.9: 1 } } }", OUTPUT],
  ["io: [{ type: modbus-server, inputs: [I10.8] }]", INPUT],
  ["io: [{ type: modbus-server, inputs: [I10.2] }]", /RECBIT1 I0.0.*CLK_A I0.6.*RESET I0.8/],
  ["io: [{ type: modbus-server, inputs: [I11] }]", /use I1, .*holding register 1\.$/],
  ["io: [{ type: modbus-server, inputs: [I13] }]", /use I4 and I5,/],
  ["io: [{ type: gpio, pins: { I10.8: 17 } }]", INPUT],
  [`io: [{ ${CLIENT}, read: [{ address: 0, signals: [I10.8] }] }]`, INPUT],
  [`io: [{ ${CLIENT}, write: [{ address: 0, signals: [Q12.9] }] }]`, OUTPUT],
  [`io: [{ ${COUPLER}, terminals: [{ model: EL1008, channels: [I10.8] }] }]`, INPUT],
  [`io: [{ ${COUPLER}, terminals: [{ model: EL2008, channels: [Q12.9] }] }]`, OUTPUT],
])("a project file's %s is refused with its replacement", async (line, message) => {
  expect(await errorsOf(`${BASE}${line}\n`)).toEqual(only(message));
});

test("simulate --set and the library name the replacement too", async () => {
  const set = [{ afterMs: 0, input: "I10.8", level: true }];
  await expect(simulate(folderWith(BASE), { for: 10, set })).rejects.toThrow(INPUT);
  const simulation = new Simulation(await load(BASE));
  expect(() => simulation.get("Q12.9")).toThrow(OUTPUT);
});
