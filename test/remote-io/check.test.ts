import { expect, test } from "vitest";
import { BASE, errorsOf, load, only } from "../project/project-folder.ts";

const REGISTER = "{ address: 0, counts: [0, 32767] }";
const drive = (server, valve = REGISTER) =>
  `{ type: modbus, ${server}, sensor: ${REGISTER}, valve: ${valve} }`;
const withDrive = (...args) => BASE.replace("{ type: simulated }", drive(...args));
const axisY = (server) => `  Y: { strokeMm: 500, boreMm: 25, massKg: 5, drive: ${drive(server)} }\n`;
const port = (settings) => `io:\n  - { type: modbus-client, ${settings} }\n`;
const writes = (blocks) => BASE + port(`host: plc, write: [${blocks}]`);
const READY = "write: [{ address: 0, signals: [READY] }]";

test.each([
  [withDrive("unitId: 1"), /either host.*or path/],
  [withDrive("host: plc, path: /dev/ttyUSB0"), /not both/],
  [withDrive("host: 'a b'"), /drive.host/],
  [withDrive("host: plc", "{ address: 0, counts: [-1, 100] }"), /-1 does not fit 16 unsigned bits/],
  [withDrive("host: plc", "{ address: 0, counts: [0, 32768], signed: true }"), /32768 does not fit/],
  [withDrive("host: plc", "{ address: 0, counts: [7, 7] }"), /both are 7/],
  [withDrive("host: plc", "{ address: 65535, counts: [0, 7], bits: 32 }"), /reaches 65536/],
  [withDrive("host: plc") + axisY("host: PLC"), /register 0 is already written by axes.X.drive.valve/],
  [
    withDrive("host: plc") +
      port("host: plc, write: [{ table: holding-registers, address: 0, signals: [Q0] }]"),
    /already written by axes.X/,
  ],
  [writes("{ address: 0, signals: [REDY] }"), /not an output.*Did you mean READY/],
  [writes("{ address: 0, signals: [STOP] }"), /is an input/],
  [writes("{ address: 0, signals: [] }"), /empty/],
  [writes("{ address: 65530, signals: [Q0] }"), /reaches 65545/],
  [writes(`{ address: 0, signals: [${Array(124).fill("Q1")}] }`), /1984 bits do not fit one request/],
  [writes("{ address: 0, signals: [Q0] }, { address: 15, signals: [Q2] }"), /coil 15 is already written/],
  [BASE + port("host: plc, read: [{ address: 0, signals: [I0, STOP] }]"), /"STOP" is read twice/],
  [BASE + port(`path: /dev/ttyUSB0, unitId: 0, ${READY}`), /no unit answers to 0/],
  [
    withDrive("path: /dev/ttyUSB0") + port(`path: /dev/ttyUSB0, parity: odd, ${READY}`),
    /odd differs from even/,
  ],
  [`${withDrive("path: /dev/ttyUSB0")}io: [{ type: modbus-rtu-server, path: /dev/ttyUSB0 }]`, /one master/],
  [withDrive("host: plc, writeFunction: 23"), /function 23 reads holding registers/],
  [BASE + port(`host: plc, writeFunction: 23, ${READY}`), /function 23 needs the first read block/],
  [
    withDrive("host: plc, writeFunction: 6", "{ address: 0, counts: [0, 10], float: true }"),
    /half of the valve's two/,
  ],
  [withDrive("host: plc", "{ address: 0, counts: [0, 10], float: true, bits: 16 }"), /a float has 32 bits/],
  [
    withDrive("host: plc, onConnect: [{ address: 0x0, value: 0 }]"),
    /register 0 is a valve's, and 0 there is 0.00 V/,
  ],
  [
    withDrive("host: plc") + port(`host: PLC, onConnect: [{ address: 0, value: 0 }], ${READY}`),
    /register 0 is a valve's, and 0 there is 0.00 V/,
  ],
  [withDrive("host: plc, watchdogMs: 0"), /watchdogMs: .*1 to 5000/],
  [withDrive("host: plc, onConnect: [{ table: coils, address: 0, value: 2 }]"), /a coil cannot take 2/],
  [withDrive("host: plc, onConnect: [{ address: 0x10000, value: 1 }]"), /0x10000/],
  [
    withDrive("host: plc, health: { address: 9, mask: 0xFF, equals: 0x100 }"),
    /0x0100 has bits outside the mask/,
  ],
  [
    withDrive("host: plc, maxGap: 1", "{ address: 1, counts: [0, 7] }") + axisY("host: plc"),
    /axes.Y.drive.maxGap: differs from that of axes.X.drive/,
  ],
  [
    BASE + port(`host: plc, onConnect: [{ table: coils, address: 0, value: 1 }], ${READY}`),
    /would raise an output of io\[0\].write/,
  ],
])("mistake %# is refused once", async (yaml, pattern) => {
  expect(await errorsOf(yaml)).toEqual(only(pattern));
});

test("addresses and words are read in hexadecimal too", async () => {
  const { axes } = await load(withDrive("host: plc, onConnect: [{ address: 0x1121, value: 16#BECF }]"));
  expect(axes.X.drive.onConnect).toEqual([{ table: "holding-registers", address: 4385, value: 48_847 }]);
});

test("one address on two units is no overlap", async () => {
  const { axes } = await load(withDrive("host: plc") + axisY("host: plc, unitId: 2"));
  expect(Object.keys(axes)).toEqual(["X", "Y"]);
});

test("a drive on a slow serial line is warned of, and one on a fast line is not", async () => {
  const warningsAt = async (baudRate) =>
    (await load(withDrive(`path: /dev/ttyUSB0, baudRate: ${baudRate}`))).warnings
      .map(({ message }) => message)
      .join();
  expect(await warningsAt(19_200)).toMatch(/at least 26 ms/);
  expect(await warningsAt(115_200)).not.toMatch(/baud/);
});

test("no parity with the default of one stop bit is warned of, once a line, and not if stopBits is written", async () => {
  const warningsOf = async (yaml) =>
    (await load(yaml)).warnings.map(({ message }) => message).filter((text) => /stop bit/.test(text));
  const line = "path: /dev/ttyUSB0, baudRate: 921600, parity: none";
  expect(
    await warningsOf(
      `${BASE + port(`${line}, ${READY}`)}  - { type: modbus-client, ${line}, unitId: 2, ${READY} }\n`,
    ),
  ).toEqual(only(/io\[0\].parity.*two stop bits/));
  expect(await warningsOf(`${BASE}io: [{ type: modbus-rtu-server, ${line} }]`)).toEqual(
    only(/two stop bits/),
  );
  expect(await warningsOf(withDrive(`${line}, stopBits: 1`))).toEqual([]);
});

test("a device's watchdog asks for room at the ends", async () => {
  const { warnings } = await load(withDrive("host: plc, watchdogMs: 100"));
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringMatching(/Write \[43, 457\]/));
});
