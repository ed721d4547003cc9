// Runs trials on two worker threads. This file is also each worker's entry.
import { once } from "node:events";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { tunePid } from "./pid-search.ts";
import { idealMeasurements } from "./plants/ideal-measurements.ts";
import type { PlantSpec } from "./plants/matrix.ts";
import { runTrial, type TrialOptions, type TrialResult } from "./trial.ts";

const WORKERS = 2;

export interface Job {
  readonly spec: PlantSpec;
  readonly options: Omit<TrialOptions, "onScan" | "pid">;
  /** Takes the measurements from the plant's truth, in place of an identification. */
  readonly ideal?: boolean;
  /** Tunes the PID baseline, and runs that. */
  readonly baseline?: boolean;
}

export interface JobResult extends TrialResult {
  readonly spec: PlantSpec;
}

function runJob({ spec, options, ideal, baseline }: Job): JobResult {
  if (ideal)
    return runJob({
      spec,
      options: { ...options, measurements: idealMeasurements(spec, options) },
      baseline,
    });
  if (!baseline) return { spec, ...runTrial(spec, options) };
  const { measurements, identificationFailure } = runTrial(spec, { ...options, moves: 0 });
  const pid = tunePid(spec, measurements);
  return {
    spec,
    ...runTrial(spec, { ...options, identify: false, measurements, pid }),
    identificationFailure,
  };
}

export class Workers {
  private readonly workers = Array.from({ length: WORKERS }, () => new Worker(new URL(import.meta.url)));

  /** Results are in the jobs' order. One call at a time. */
  async run(jobs: readonly Job[]): Promise<JobResult[]> {
    const results: JobResult[] = [];
    let next = 0;
    const work = async (worker: Worker): Promise<void> => {
      while (next < jobs.length) {
        const index = next++;
        worker.postMessage(jobs[index]);
        [results[index]] = await once(worker, "message");
      }
    };
    await Promise.all(this.workers.map(work));
    return results;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}

if (!isMainThread) parentPort?.on("message", (job: Job) => parentPort?.postMessage(runJob(job)));
