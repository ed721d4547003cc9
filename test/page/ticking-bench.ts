// The stand-in controller on the real clock, for a view that needs no axis to move. It starts in no time.
import { onTestFinished } from "vitest";
import { openPanel } from "../panel/server-bench.ts";

export async function tickingBench(options) {
  const bench = await openPanel(options);
  const timer = setInterval(() => bench.tick(), 25);
  onTestFinished(() => clearInterval(timer));
  return Object.assign(bench, { url: `http://127.0.0.1:${bench.port}/` });
}
