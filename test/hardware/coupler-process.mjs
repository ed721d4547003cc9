// A coupler with a simulated cylinder on it, in real time. coupler.ts starts it and talks to it.
import crc16 from "modbus-serial/utils/crc16.js";
import { preferProcess, RealTime } from "../../dist/controller/threads/real-time.js";
import { openSerialLine } from "../../dist/io/modbus/protocol/serial-line.js";
import { nameplateCylinder } from "../../dist/io/simulated/cylinder.js";
import { CouplerDevice, refuse, toCount, toVolts } from "./coupler-device.mjs";

const STEP_MS = 1;
const { axis, startMm } = JSON.parse(process.argv[2]);
const cylinder = nameplateCylinder(axis, startMm, 7);
const device = new CouplerDevice();
const { tables } = device;
const valveVolts = () => toVolts(tables["holding register"][0]);
let plantMs = performance.now();
let valveWrites = [];
let highestOutputs = 0;
let cycles = { count: 0, longestMs: 0 };
/** What goes wrong from the moment that the piston passes `atMm`. */
let upset;
const outputs = () => tables.coil.slice(0, 16).reduce((word, level, bit) => word | (level << bit), 0);

// A coupler has a processor of its own, so other work on this computer should not hold it up.
// Start it with --single-threaded-gc, or it waits for helper threads of ordinary priority.
preferProcess();
new RealTime(85);

function catchUp() {
  const nowMs = performance.now();
  for (; plantMs + STEP_MS <= nowMs; plantMs += STEP_MS) cylinder.advance(valveVolts(), STEP_MS / 1000);
  tables["input register"][0] = toCount(cylinder.sensorVolts());
}

tables["holding register"][0] = toCount(5);
device.before = ({ write }) => {
  catchUp();
  if (upset && upset.sinceMs === undefined && cylinder.positionMm > upset.atMm) {
    upset.sinceMs = performance.now();
    valveWrites = [];
  }
  if (write && performance.now() - upset?.sinceMs < upset?.refusesMs) refuse();
};
device.lateMs = () =>
  upset?.lateMs && upset.sinceMs ? upset.lateMs[0] + Math.random() * (upset.lateMs[1] - upset.lateMs[0]) : 0;
device.after = ({ write }) => {
  highestOutputs |= outputs();
  if (write?.table !== "holding register") return;
  const atMs = performance.now();
  cycles = {
    count: cycles.count + 1,
    longestMs: Math.max(cycles.longestMs, atMs - (cycles.atMs ?? atMs)),
    atMs,
  };
  if (valveWrites.length < 10_000) valveWrites.push(valveVolts());
  if (upset?.sinceMs && Math.abs(valveVolts() - 5) < 0.003) upset.closedAfterMs ??= atMs - upset.sinceMs;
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
    const { positionMm, speedMmS, impactMmS } = cylinder;
    const closedAfterMs = upset?.closedAfterMs;
    return {
      valveVolts: valveVolts(),
      outputs: outputs(),
      highestOutputs,
      positionMm,
      speedMmS,
      impactMmS,
      closedAfterMs,
    };
  },
  takeCycles() {
    const taken = cycles;
    cycles = { count: 0, longestMs: 0 };
    return taken;
  },
  upset(how) {
    upset = how;
  },
  setValve(volts) {
    tables["holding register"][0] = toCount(volts);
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
