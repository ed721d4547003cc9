// The kernel's own lateness, from rt-tests' cyclictest.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { Histogram } from "../../controller/threads/real-time/histogram.ts";

const WIDEST_US = 20_000;

/** Every millisecond, and sorted into the same bins as the scan's lateness. `stop` ends it early. */
export async function cyclictest(priority: number, seconds: number, stop: AbortSignal): Promise<Histogram> {
  const policy = priority > 0 ? `--priority=${priority}` : "--policy=other";
  // Without --default-system it would forbid the processors' sleep states, which is for the controller to do.
  const flags = ["-q", "-m", "--default-system", "-i1000", `-D${seconds}`, `-h${WIDEST_US}`, policy];
  const running = promisify(execFile)("cyclictest", flags);
  // On this signal it still prints what it has.
  stop.addEventListener("abort", () => running.child.kill("SIGINT"));
  const { stdout } = await running.catch((error) => {
    throw error.code === "ENOENT"
      ? new Error("This benchmark needs cyclictest: apt-get install rt-tests")
      : error;
  });
  const lateness = new Histogram();
  for (const [, us, count] of stdout.matchAll(/^(\d+)\s+(\d+)$/gm)) {
    for (let i = 0; i < Number(count); i++) lateness.add(Number(us));
  }
  return lateness;
}
