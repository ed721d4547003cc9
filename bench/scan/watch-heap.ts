// Preloaded into a controller: counts every byte that its scan thread allocates, from the self-test's end to the shutdown.
import { writeFileSync } from "node:fs";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { workerData } from "node:worker_threads";
import { Supervisor } from "../../controller/scan/supervisor.ts";
import { ScanHealth } from "../../controller/threads/real-time/scan-health.ts";

export interface HeapOrder {
  readonly file: string;
  readonly scansPerStretch: number;
  readonly profile: boolean;
}

export interface HeapRecord {
  /** For each stretch of the run; the last may be short. */
  readonly allocatedBytes: number[];
  readonly collections: { readonly full: boolean; readonly pauseUs: number }[];
  /** Bytes by function, if profiled. */
  readonly sites: [string, number][];
}

async function watch({ file, scansPerStretch, profile }: HeapOrder): Promise<void> {
  const sampler = profile ? new (await import("./allocation-sites.ts")).AllocationSites() : undefined;
  const record: HeapRecord = { allocatedBytes: [], collections: [], sites: [] };
  const profiler = new GCProfiler();
  let usedBytes = 0;
  let nextScan = 1;
  /** The first to count; the others are the rehearsal's. */
  let real: ScanHealth | undefined;

  function beginStretch(): void {
    profiler.start();
    usedBytes = getHeapStatistics().used_heap_size;
  }

  /** What the heap has grown by, and what collections took out of it meanwhile. */
  function endStretch(): void {
    let bytes = getHeapStatistics().used_heap_size - usedBytes;
    for (const { gcType, cost, beforeGC, afterGC } of profiler.stop().statistics) {
      bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
      record.collections.push({ full: gcType !== "Scavenge", pauseUs: cost });
    }
    record.allocatedBytes.push(bytes);
  }

  const { count } = ScanHealth.prototype;
  ScanHealth.prototype.count = function (this: ScanHealth): void {
    real = this;
    ScanHealth.prototype.count = count;
    count.call(this);
  };

  // Not in each scan, whose compiled code must stay as it is without the benchmark.
  const { publish } = ScanHealth.prototype;
  ScanHealth.prototype.publish = function (this: ScanHealth): void {
    publish.call(this);
    if (this !== real || this.scans < nextScan) return;
    if (nextScan > 1) endStretch();
    else sampler?.start();
    nextScan += scansPerStretch;
    beginStretch();
  };

  const { shutDown } = Supervisor.prototype;
  Supervisor.prototype.shutDown = function (this: Supervisor): void {
    endStretch();
    record.sites.push(...(sampler?.stop() ?? []));
    writeFileSync(file, JSON.stringify(record));
    shutDown.call(this);
  };
}

if (workerData?.mailboxes) await watch(JSON.parse(process.env.HEAP_ORDER as string));
