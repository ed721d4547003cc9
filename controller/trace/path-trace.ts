// A recording of ISO paths: what was programmed, and where the axes were while they followed it.
import type { Segment } from "../../spc200/iso/action.ts";
import { AXIS_NAMES, TASK_NAMES } from "../../spc200/names.ts";
import type { Device } from "../scan/device.ts";

/** Of segments, and of samples. */
export const PATH_TRACE_LIMIT = 600_000;

/** One scan in which an axis followed a path. */
export interface PathSample {
  readonly line: number;
  /** By axis index, as measured. */
  readonly positionMm: readonly number[];
  /** By axis index. For an axis that is no part of this path: how far it is from its own reference. */
  readonly asideMm: readonly (number | undefined)[];
  /** Something else moved an axis since the sample before. */
  readonly afterGap: boolean;
}

export class PathTrace {
  readonly segments: Segment[] = [];
  readonly samples: PathSample[] = [];
  private readonly device: Device;
  private afterGap = true;

  constructor(device: Device) {
    this.device = device;
    device.onSegment = (segment) => {
      if (!this.isFull) this.segments.push(segment);
    };
  }

  get isFull(): boolean {
    return Math.max(this.segments.length, this.samples.length) >= PATH_TRACE_LIMIT;
  }

  /** Call it after each scan. */
  sample(): void {
    const { axes, image } = this.device;
    const interpolated = axes.filter(({ move }) => move?.setpoint);
    const task = interpolated[0]?.move?.place?.task;
    if (!task || this.isFull) {
      this.afterGap ||= axes.some(({ move }) => move);
      return;
    }
    this.samples.push({
      line: image.lines[TASK_NAMES.indexOf(task)],
      positionMm: [...image.measuredMm],
      asideMm: AXIS_NAMES.map((_, axis) =>
        interpolated.some(({ index }) => index === axis)
          ? undefined
          : image.measuredMm[axis] - image.referenceMm[axis],
      ),
      afterGap: this.afterGap,
    });
    this.afterGap = false;
  }
}
