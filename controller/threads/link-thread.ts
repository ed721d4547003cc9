// The link thread: the connections that carry a sensor or a valve. It takes its orders from shared memory alone,
// so that it closes its valves whichever other thread hangs.
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import type { PortLink } from "../../io/port.ts";
import { hardwareOf } from "../hardware/hardware.ts";
import { type Mailboxes, preloadLinks, ThreadIo } from "../hardware/thread-io.ts";
import { PortLinks, type Wired } from "./port-links.ts";
import { RealTime } from "./real-time/real-time.ts";
import { CONTROL, Shared, type SharedHandle } from "./shared-memory/shared.ts";

export interface LinkThreadData {
  readonly wired: Wired;
  readonly priority: number;
  readonly linkMailboxes: Mailboxes;
  readonly shared: SharedHandle;
}

export type LinkMessage =
  | { readonly kind: "note"; readonly level: "info" | "warning"; readonly message: string }
  | { readonly kind: "opened"; readonly problem?: string }
  | { readonly kind: "closed"; readonly problems: string[] };

const BEAT_MS = 2;

const { wired, priority, linkMailboxes, shared: handle } = workerData as LinkThreadData;
const shared = new Shared(handle);
const { control } = shared;
const post = (message: LinkMessage): void => parentPort?.postMessage(message);
const log: PortLink["log"] = (level, message) => post({ kind: "note", level, message });

const hardware = hardwareOf(wired);
await preloadLinks(hardware);
// Just below the scan, whose answer it waits for. The scan reports a refusal for both.
new RealTime(priority > 1 ? priority - 1 : priority);

const io = new ThreadIo(hardware, linkMailboxes);
const links = new PortLinks(wired, shared, shared.linkRequests, log);
let isOpen = false;
io.open((index) => links.linkFor(index), log).then(
  () => {
    isOpen = true;
    post({ kind: "opened" });
  },
  (error: Error) => post({ kind: "opened", problem: error.message }),
);

while (Atomics.load(control, CONTROL.scanEnded) + Atomics.load(control, CONTROL.outputsOff) === 0) {
  await sleep(BEAT_MS);
  // Not before: loading a native package may block for long.
  if (isOpen) Atomics.store(control, CONTROL.linkBeat, (Atomics.load(control, CONTROL.linkBeat) + 2) | 1);
}
Atomics.store(control, CONTROL.linkBeat, 0);
post({ kind: "closed", problems: await io.close() });
Atomics.store(control, CONTROL.linkEnded, 1);
Atomics.notify(control, CONTROL.linkEnded);
