// A coupler with a simulated cylinder on it, in real time. coupler.ts starts it and talks to it.
import crc16 from "modbus-serial/utils/crc16.js";
import { openSerialLine } from "../../dist/io/modbus/protocol/serial-line.js";
import { nameplateCylinder } from "../../dist/io/simulated/cylinder.js";
import { CouplerDevice, toCount, toVolts } from "./coupler-device.mjs";

const STEP_MS = 1;
const { axis, startMm } = JSON.parse(process.argv[2]);
const cylinder = nameplateCylinder(axis, startMm, 7);
const device = new CouplerDevice();
const { tables } = device;
const valveVolts = () => toVolts(tables["holding register"][0]);
let plantMs = performance.now();
let valveWrites = [];

function catchUp() {
  const nowMs = performance.now();
  for (; plantMs + STEP_MS <= nowMs; plantMs += STEP_MS) cylinder.advance(valveVolts(), STEP_MS / 1000);
  tables["input register"][0] = toCount(cylinder.sensorVolts());
}

tables["holding register"][0] = toCount(5);
device.before = catchUp;
device.after = ({ write }) => {
  if (write?.table === "holding register" && valveWrites.length < 10_000) valveWrites.push(valveVolts());
};
setInterval(catchUp, 50);

const COMMANDS = {
  async listen() {
    await device.listen();
    return device.port;
  },
  cut: () => device.cut(),
  silence(silent) {
    device.silent = silent;
  },
  async serveRtu(path) {
    const line = await openSerialLine({ path, baudRate: 115_200, parity: "none", stopBits: 1 });
    device.serveRtu(line, 1, crc16);
  },
  setInputs(word) {
    for (let bit = 0; bit < 16; bit++) tables["discrete input"][bit] = (word >> bit) & 1;
  },
  state() {
    catchUp();
    const outputs = tables.coil.slice(0, 16).reduce((word, level, bit) => word | (level << bit), 0);
    return {
      valveVolts: valveVolts(),
      outputs,
      positionMm: cylinder.positionMm,
      speedMmS: cylinder.speedMmS,
    };
  },
  takeValveWrites() {
    const taken = valveWrites;
    valveWrites = [];
    return taken;
  },
};

process.on("message", async ({ id, command, argument }) =>
  process.send({ id, result: await COMMANDS[command](argument) }),
);
process.on("disconnect", () => process.exit());
