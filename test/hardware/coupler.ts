// A Modbus coupler with 12-bit modules and a simulated cylinder, in a process of its own.
import { fork } from "node:child_process";
import { onTestFinished } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { writeProject } from "../rig.ts";

export const WAGO = { address: 0, counts: [0, 0x7ff8] };

/** Returns the way to give it the commands of coupler-process.mjs. */
export function forkCoupler(settings) {
  const script = new URL("coupler-process.mjs", import.meta.url);
  const child = fork(script, [JSON.stringify(settings)], { execArgv: ["--single-threaded-gc"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const waiting = [];
  child.on("message", ({ id, result }) => waiting[id](result));
  return (command, argument?) =>
    new Promise((resolve) => child.send({ id: waiting.push(resolve) - 1, command, argument }));
}

/**
 * The cylinder is that of AXIS in rig.ts, at `startMm`. For a whole controller:
 *   writeProject({ A, axes: { X: { ...AXIS, drive: coupler.drive } }, io: [coupler.io] })
 * Input and output words are those of module 0.
 */
export async function startCoupler({ startMm = 250, timeoutMs = 2000, ...wiring } = {}) {
  const { axes } = await loadProject(writeProject({ A: "N000 G00 X100" }));
  const call = forkCoupler({ axis: axes.X, startMm, ...wiring });
  const port = await call("listen");
  const server = { host: "127.0.0.1", port, timeoutMs };
  return {
    port,
    drive: { type: "modbus", ...server, sensor: WAGO, valve: WAGO },
    io: {
      type: "modbus-client",
      ...server,
      read: [{ address: 0, signals: ["I0"] }],
      write: [{ address: 0, signals: ["Q0"] }],
    },
    /** { valveVolts, outputs, highestOutputs, positionMm, speedMmS, impactMmS }: the truth. */
    state: () => call("state"),
    setInputs: (word) => call("setInputs", word),
    /** By hand, to this share of the stroke. */
    push: (share) => call("push", share),
    /** As a module's fallback would. */
    setValve: (volts) => call("setValve", volts),
    /** Once the piston has passed `atMm`: answers `lateMs: [least, most]` late, or refuses writes for `refusesMs`. */
    upset: (how) => call("upset", how),
    /** The voltages written since the last call, or since the upset began. */
    takeValveWrites: () => call("takeValveWrites"),
    /** Drops the connections and refuses new ones; the outputs keep their values. */
    cut: () => call("cut"),
    restore: () => call("listen"),
    /** As a pulled cable: requests vanish. */
    silence: (silent) => call("silence", silent),
    /** Also answers as unit 1 on this serial device, at 115200 8N1. */
    serveRtu: (path) => call("serveRtu", path),
  };
}
