// Measures how punctually a thread wakes at the project's period and priority, and judges it.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { type CheckResult, ok, warning } from "./check-result.ts";
import { AS_THE_SERVICE } from "./system.ts";

interface Timing {
  readonly priority: number;
  readonly scanMs: number;
}

export interface JitterRequest extends Timing {
  readonly durationMs: number;
}

export interface Jitter {
  readonly granted: boolean;
  readonly problem: string | undefined;
  readonly medianUs: number;
  readonly percentile99Us: number;
  readonly longestUs: number;
}

const DURATION_MS = 2000;

export async function measureJitter({ priority, scanMs }: Timing): Promise<Jitter> {
  const workerData: JitterRequest = { priority, scanMs, durationMs: DURATION_MS };
  const [jitter] = await once(
    new Worker(new URL("./jitter-thread.js", import.meta.url), { workerData }),
    "message",
  );
  return jitter;
}

export function judgePriority({ priority }: Timing, { granted, problem }: Jitter): CheckResult {
  if (granted) return ok("Real time", `priority ${priority} is granted`);
  if (priority === 0)
    return warning("Real time", "the project asks for none", "For real axes, remove priority: 0.");
  // The service's user would miss the package too.
  const [, missing, remedy] = /^(.* needs the package .*?)\. (.*)$/.exec(problem ?? "") ?? [];
  if (missing) return warning("Real time", missing, remedy);
  return warning("Real time", problem ?? `priority ${priority} was refused`, AS_THE_SERVICE);
}

/** Never a failure: so short a sample shows a bad computer, but proves nothing. */
export function judgeJitter(
  { scanMs }: Timing,
  { medianUs, percentile99Us, longestUs }: Jitter,
): CheckResult {
  const [median, percentile99, longest] = [medianUs, percentile99Us, longestUs].map(Math.round);
  const message = `a ${scanMs} ms tick is late by ${median} µs (median), ${percentile99} µs (99 %), ${longest} µs (worst in ${DURATION_MS / 1000} s)`;
  const scanUs = 1000 * scanMs;
  if (percentile99Us <= scanUs / 2 && longestUs <= scanUs) return ok("Jitter", message);
  return warning(
    "Jitter",
    message,
    "99 % should be within half a period, and all within one. Mend the warnings above, stop other programs, or raise scanMs.",
  );
}
