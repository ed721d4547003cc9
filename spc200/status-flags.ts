// The read-only flags F64–F89, through which a program sees the axes and the tasks.
import type { Axis } from "./motion/axis/axis.ts";

const [REFERENCED, MOVE_DONE, IN_TOLERANCE, MOVING, TASK_RUNNING] = [64, 72, 80, 84, 88];
const AXIS_GROUPS = [REFERENCED, MOVE_DONE, IN_TOLERANCE, MOVING];
export const LAST_STATUS_FLAG = 89;
const MOVING_MM_S = 4;

export class StatusFlags {
  /** By axis index. */
  private readonly axes: (Axis | undefined)[] = [];
  private readonly isRunning: (task: number) => boolean;

  constructor(axes: readonly Axis[], isRunning: (task: number) => boolean) {
    for (const axis of axes) this.axes[axis.index] = axis;
    this.isRunning = isRunning;
  }

  /** F64 is the lowest bit of the first word. */
  show(words: Uint16Array): void {
    let bits = 0;
    for (let axis = 0; axis < this.axes.length; axis++) {
      if (!this.axes[axis]) continue;
      for (let i = 0; i < AXIS_GROUPS.length; i++) bits |= this.bit(AXIS_GROUPS[i] + axis);
    }
    bits |= this.bit(TASK_RUNNING) | this.bit(TASK_RUNNING + 1);
    words[0] = bits;
    words[1] = bits >> 16;
  }

  /** The flags of an axis that is not configured are 0. */
  read(flag: number): boolean {
    const axis = this.axes[flag & 3];
    const group = flag & ~3;
    if (group === TASK_RUNNING) return this.isRunning(flag & 3);
    if (!axis) return false;
    const { servo } = axis;
    if (group === REFERENCED) return servo.sensing;
    if (group === MOVE_DONE) return axis.move === undefined && axis.wasLeft !== "cut";
    if (group === IN_TOLERANCE)
      return Math.abs(servo.positionMm - servo.commandedMm) <= axis.settings.toleranceMm;
    return group === MOVING && Math.abs(servo.speedMmS) > MOVING_MM_S;
  }

  private bit(flag: number): number {
    return this.read(flag) ? 1 << (flag - REFERENCED) : 0;
  }
}
