// A controller, the tests' coupler with its simulated cylinder, and our host as the PLC: three processes on loopback.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { parseOrders } from "../../controller/cli/arguments.ts";
import { RemoteHost } from "../../controller/cli/remote/remote-host.ts";
import { faultOf } from "../../controller/cli/remote/status.ts";
import { takeOver } from "../../controller/cli/remote/take-over.ts";
import { loadProject } from "../../controller/project/load-project.ts";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { Host } from "../../statecharts/host/host.ts";
import { benchProject, DEFAULT_AXIS, startController } from "../projects.ts";

const COUPLER = new URL("../../../test/hardware/coupler-process.mjs", import.meta.url);
const REGISTER = { address: 0, counts: [0, 0x7ff8] };
const START_MM = 50;
const RECOVERY_MS = 500;

export interface Truth {
  readonly positionMm: number;
  readonly impactMmS: number;
  /** From the start of an upset to the first 5 V at the terminals. */
  readonly closedAfterMs?: number;
}

class Coupler {
  private readonly child: ChildProcess;

  constructor(axis: unknown) {
    this.child = fork(COUPLER, [JSON.stringify({ axis, startMm: START_MM })], {
      execArgv: ["--single-threaded-gc"],
    });
  }

  /** One at a time. */
  async call<Result>(command: string, argument?: unknown): Promise<Result> {
    this.child.send({ command, argument });
    return (await once(this.child, "message"))[0].result;
  }

  close(): void {
    this.child.kill();
  }
}

export interface Cabinet {
  readonly coupler: Coupler;
  /** Of the controller's own Modbus server. */
  readonly port: number;
  /** The name of each, in turn. */
  readonly faults: string[];
  /** For each poll of the outputs. */
  readonly plcWaitsMs: number[];
  /** Resolves to whether it was done. After a failure it resets the controller. */
  order(record: number, beforeReset?: () => Promise<unknown>): Promise<boolean>;
  pause(ms: number): Promise<void>;
  close(): Promise<void>;
}

/** The default axis, not identified, with a port that polls the same coupler. */
export async function openCabinet(program: string): Promise<Cabinet> {
  const coupler = new Coupler((await loadProject(benchProject([program]))).axes.X);
  const server = { host: "127.0.0.1", port: await coupler.call<number>("listen") };
  const drive = { type: "modbus", ...server, sensor: REGISTER, valve: REGISTER };
  const remoteIo = { type: "modbus-client", ...server, read: [{ address: 0, signals: ["I2"] }] };
  const { child, port } = await startController(
    benchProject([program], {
      selfTestMs: 3000,
      axes: { X: { ...DEFAULT_AXIS, toleranceMm: 1, drive } },
      io: [
        { ...remoteIo, write: [{ address: 0, signals: ["Q0"] }] },
        { type: "modbus-server", port: 0 },
      ],
    }),
  );
  const exited = once(child, "exit");
  child.on("exit", () => {
    if (!child.killed) throw new Error("The controller ended by itself.");
  });
  const remote = await RemoteController.connect({ host: "127.0.0.1", port });
  const plcWaitsMs: number[] = [];
  const readOutputs = remote.readOutputs.bind(remote);
  remote.readOutputs = () => {
    const startMs = performance.now();
    return readOutputs().finally(() => plcWaitsMs.push(performance.now() - startMs));
  };
  const host = new Host();
  const plc = new RemoteHost(remote, host);
  await takeOver(remote, host, plc, { say: () => {} });
  const faults: string[] = [];
  return {
    coupler,
    port,
    faults,
    plcWaitsMs,
    async order(record, beforeReset) {
      const [{ result }] = await plc.order(parseOrders(`A${record}`)[0]);
      if (result?.done) return true;
      faults.push(faultOf(await remote.readStatus())?.name ?? "failed without a fault");
      await plc.pause(RECOVERY_MS);
      await beforeReset?.();
      await plc.pause(RECOVERY_MS);
      await takeOver(remote, host, plc, { reset: true, say: () => {} });
      return false;
    },
    pause: (ms) => plc.pause(ms),
    async close() {
      await remote.close();
      child.kill();
      await exited;
      coupler.close();
    },
  };
}
