// Runs `spc200 run` and our host, with a link between them that keeps dropping, and gathers the records of both.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { loadProject } from "../../controller/project/load-project.ts";
import { readRetention, stateFolder } from "../../controller/retained/start-up.ts";
import type { RemoteHealth } from "../../io/modbus/client/remote-controller.ts";
import type { TimedEvent } from "../../spc200/events.ts";
import { Draws } from "../motion/plants/draws.ts";
import { residentMb, startController } from "../projects.ts";
import { Link } from "./link.ts";
import { type HostEntry, Plc } from "./plc.ts";
import { DroppingProxy } from "./proxy.ts";
import { soakProject } from "./work.ts";

const WATCHDOG_MS = 500;
const SAMPLES = 30;

export interface RealTimeRecords {
  readonly seconds: number;
  readonly entries: HostEntry[];
  /** On the host's clock. */
  readonly log: TimedEvent[];
  readonly drops: DroppingProxy["drops"];
  readonly connections: number;
  readonly health: RemoteHealth;
  readonly exitCode: number | null;
  readonly retainedFaults: number;
  readonly memory: Record<"residentMb" | "openFiles" | "ioKb" | "serviceKb", number[]>;
}

export async function soakInRealTime(seconds: number, seed: number): Promise<RealTimeRecords> {
  const folder = soakProject(true, { io: [{ type: "modbus-server", port: 0, watchdogMs: WATCHDOG_MS }] });
  const periodMs = (seconds * 1000) / SAMPLES;
  Object.assign(process.env, { HEAP_FOLDER: folder, HEAP_PERIOD_MS: periodMs });
  const preload = new URL("./watch-heap.js", import.meta.url).href;
  const { child, port } = await startController(folder, ["--import", preload], ["--json"]);
  const closed = once(child, "close");

  const log: TimedEvent[] = [];
  // The line that took the least time to arrive tells when the controller's clock began.
  let powerOnMs = Number.POSITIVE_INFINITY;
  createInterface(child.stdout as Readable).on("line", (line) => {
    const event: TimedEvent = JSON.parse(line);
    powerOnMs = Math.min(powerOnMs, performance.now() - event.timeMs);
    log.push(event);
  });
  const outside = { residentMb: [] as number[], openFiles: [] as number[] };
  const sampler = setInterval(() => {
    outside.residentMb.push(residentMb(child));
    outside.openFiles.push(readdirSync(`/proc/${child.pid}/fd`).length);
  }, periodMs);

  const proxy = new DroppingProxy(port);
  const link = new Link(await proxy.listen());
  const plc = new Plc(link, new Draws(seed));
  const endMs = performance.now() + seconds * 1000;
  const dropping = proxy.dropLinks(new Draws(seed + 1), WATCHDOG_MS, endMs);
  await plc.run(endMs);
  clearInterval(sampler);
  const health = await link.request((remote) => remote.readHealth());
  child.kill();
  const [exitCode] = await closed;
  await Promise.all([link.close(), dropping]);
  proxy.close();

  const heapKb = (thread: string): number[] =>
    readFileSync(join(folder, `${thread}.heap`), "utf8")
      .trim()
      .split("\n")
      .map(Number);
  const project = await loadProject(folder);
  return {
    seconds,
    entries: plc.entries,
    log: log.map((event) => ({ ...event, timeMs: event.timeMs + powerOnMs })),
    drops: proxy.drops,
    connections: link.connections,
    health,
    exitCode,
    retainedFaults: readRetention(project, stateFolder(project), false).data.faults.length,
    memory: { ...outside, ioKb: heapKb("io"), serviceKb: heapKb("service") },
  };
}
