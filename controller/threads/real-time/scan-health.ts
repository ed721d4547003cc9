// Keeps the scan's timing, and puts it in the process image.
import { HEALTH } from "../../../spc200/process-image.ts";
import type { Device } from "../../scan/device.ts";
import { Histogram } from "./histogram.ts";

const SCANS_PER_UPDATE = 200;

/** Counts from the end of the self-test: until then the code is still being compiled, and nothing moves. */
export class ScanHealth {
  // Set before each `count`.
  lateMs = 0;
  workMs = 0;
  missedScans = 0;

  private readonly device: Device;
  private readonly lateness = new Histogram();
  private readonly work = new Histogram();

  constructor(device: Device, priority: number) {
    this.device = device;
    device.image.health[HEALTH.periodUs] = 1000 * device.settings.scanMs;
    device.image.health[HEALTH.priority] = priority;
  }

  get scans(): number {
    return this.work.count;
  }

  count(): void {
    if (this.device.supervisor.outputs.selfTest) return;
    const { health } = this.device.image;
    this.lateness.add(1000 * this.lateMs);
    this.work.add(1000 * this.workMs);
    health[HEALTH.overruns] = Math.min(health[HEALTH.overruns] + this.missedScans, 0x7fff_ffff);
    if (this.work.count % SCANS_PER_UPDATE === 1) this.publish();
  }

  publish(): void {
    const { work, lateness } = this;
    const { health, linkCycleUs, linkDelayUs } = this.device.image;
    health[HEALTH.workMedianUs] = work.percentileUs(50);
    health[HEALTH.workP99Us] = work.percentileUs(99);
    health[HEALTH.workLongestUs] = Math.round(work.longestUs);
    health[HEALTH.lateMedianUs] = lateness.percentileUs(50);
    health[HEALTH.lateP99Us] = lateness.percentileUs(99);
    health[HEALTH.lateLongestUs] = Math.round(lateness.longestUs);
    for (let i = 0; i < this.device.axes.length; i++) {
      const { index, channel } = this.device.axes[i];
      linkCycleUs[index] = 1e6 * channel.linkCycleS;
      linkDelayUs[index] = 1e6 * channel.linkDelayS;
    }
  }
}
