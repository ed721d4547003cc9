// A coupler with simulated cylinders on it, in real time. coupler.ts starts it and talks to it.
import crc16 from "modbus-serial/utils/crc16.js";
import { Hand } from "../../dist/controller/simulation/hand.js";
import { preferProcess, RealTime } from "../../dist/controller/threads/real-time/real-time.js";
import { openSerialLine } from "../../dist/io/modbus/protocol/serial-line.js";
import { nameplateCylinder } from "../../dist/io/simulated/cylinder.js";
import { couplerModel } from "../couplers/models.mjs";
import { CouplerDevice, refuse, toCount } from "./coupler-device.mjs";

const STEP_MS = 1;
/**
 * `rail`: a make of coupler and its terminals, in place of the plain device.
 * `relay`: it feeds the valves, which centre without it; { output, input, delayMs }.
 * `clampOutputs`: by cylinder.
 */
const {
  axis,
  otherAxes = [],
  startMm,
  rail,
  relay,
  clampOutputs = [],
  sensorVolts = [0, 10],
  hosesSwapped = false,
} = JSON.parse(process.argv[2]);
const cylinders = [axis, ...otherAxes].map((one, index) => nameplateCylinder(one, startMm, 7 + index));
const [cylinder] = cylinders;
cylinder.hosesSwapped = hosesSwapped;
let hand;
const device = rail ? couplerModel(rail) : new CouplerDevice();
const valveVolts = () => device.valveVolts(0);
let relayIsOn = !relay;
let relayAgreedAtMs = 0;
let plantMs = performance.now();
let valveWrites = [];
let highestOutputs = 0;
let cycles = { count: 0, requestCount: 0, longestMs: 0 };
/** What goes wrong from the moment that the piston passes `atMm`. */
let upset;
const outputs = () => device.outputs.slice(0, 16).reduce((word, level, bit) => word | (level << bit), 0);

// A coupler has a processor of its own, so other work on this computer should not hold it up.
// Start it with --single-threaded-gc, or it waits for helper threads of ordinary priority.
preferProcess();
new RealTime(85);

function catchUp() {
  const nowMs = performance.now();
  for (; plantMs + STEP_MS <= nowMs; plantMs += STEP_MS) {
    device.runUntil?.(plantMs);
    if (relay) switchRelay();
    if (hand && !hand.push(plantMs)) hand = undefined;
    if (upset && upset.sinceMs === undefined && cylinder.positionMm > upset.atMm) beginUpset();
    if (upset?.sinceMs && (isShut(valveVolts()) || !relayIsOn))
      upset.closedAfterMs ??= plantMs - upset.sinceMs;
    for (const [index, one] of cylinders.entries()) {
      if (clampOutputs[index]) one.setClamp(device.outputs[clampOutputs[index]] === 1);
      one.advance(relayIsOn ? device.valveVolts(index) : 5, STEP_MS / 1000);
    }
  }
  const [zeroVolts, strokeVolts] = sensorVolts;
  for (const [index, one] of cylinders.entries())
    device.setSensor(index, zeroVolts + ((strokeVolts - zeroVolts) * one.sensorVolts()) / 10);
}

const isShut = (volts) => Math.abs(volts - 5) < 0.003;

function switchRelay() {
  if (Boolean(device.outputs[relay.output]) === relayIsOn) relayAgreedAtMs = plantMs;
  else if (plantMs - relayAgreedAtMs > relay.delayMs) relayIsOn = !relayIsOn;
  device.inputs[relay.input] = Number(relayIsOn);
}

function beginUpset() {
  upset.sinceMs = plantMs;
  valveWrites = [];
  if (upset.pullsCable) device.silent = true;
}

if (!rail) device.tables["holding register"][0] = toCount(5);
device.before = ({ write }) => {
  catchUp();
  if (!write || !upset?.sinceMs || !upset.refusesMs) return;
  // Timed from a write to the valve: on a busy computer, so short a time could pass between two of them.
  if (write.table === "holding register") upset.refusingSinceMs ??= performance.now();
  if (performance.now() - upset.refusingSinceMs < upset.refusesMs) refuse();
};
device.lateMs = () =>
  upset?.lateMs && upset.sinceMs ? upset.lateMs[0] + Math.random() * (upset.lateMs[1] - upset.lateMs[0]) : 0;
device.after = ({ write }) => {
  highestOutputs |= outputs();
  cycles.requestCount++;
  if (write?.table !== "holding register") return;
  const atMs = performance.now();
  cycles = {
    ...cycles,
    count: cycles.count + 1,
    longestMs: Math.max(cycles.longestMs, atMs - (cycles.atMs ?? atMs)),
    atMs,
  };
  if (valveWrites.length < 10_000) valveWrites.push(valveVolts());
};
setInterval(catchUp, rail ? 2 : 50);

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
    for (let bit = 0; bit < 16; bit++) if (bit !== relay?.input) device.inputs[bit] = (word >> bit) & 1;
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
      relayIsOn,
      pistons: cylinders.map(({ positionMm, speedMmS, impactMmS }) => ({ positionMm, speedMmS, impactMmS })),
    };
  },
  push(share) {
    catchUp();
    hand = new Hand(cylinder, share, plantMs);
  },
  takeCycles() {
    const taken = cycles;
    cycles = { count: 0, requestCount: 0, longestMs: 0 };
    return taken;
  },
  upset(how) {
    upset = how;
  },
  setValve(volts) {
    device.tables["holding register"][0] = toCount(volts);
  },
  switchOffAndOn: () => device.switchOffAndOn(),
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
