// Sleeps as the scan thread does, and reports how late it woke.
import { parentPort, workerData } from "node:worker_threads";
import { Histogram } from "../threads/real-time/histogram.ts";
import { monotonicMs } from "../threads/real-time/monotonic.ts";
import { RealTime } from "../threads/real-time/real-time.ts";
import type { Jitter, JitterRequest } from "./jitter.ts";

/** The first calls compile code. */
const WARM_UP_MS = 100;

const { priority, scanMs, durationMs }: JitterRequest = workerData;
const realTime = new RealTime(priority);
const lateness = new Histogram();
const startMs = monotonicMs() + WARM_UP_MS;

for (let dueMs = startMs - WARM_UP_MS; dueMs < startMs + durationMs; dueMs += scanMs) {
  realTime.deadlineMs = dueMs;
  realTime.sleep();
  const lateMs = realTime.nowMs - dueMs;
  if (dueMs + lateMs >= startMs) lateness.add(1000 * lateMs);
  // As in the scan, missed ticks are not made up for.
  dueMs += scanMs * Math.floor(lateMs / scanMs);
}

parentPort?.postMessage({
  granted: realTime.granted,
  problem: realTime.problem,
  medianUs: lateness.percentileUs(50),
  percentile99Us: lateness.percentileUs(99),
  longestUs: lateness.longestUs,
} satisfies Jitter);
